// A widget is sent as one module, so this one links the others: each becomes a blob, and its
// imports are pointed at their blobs.

function link(name, scripts, urls) {
  if (!urls.has(name)) {
    const source = scripts[name].replace(
      /from "\.\/([\w.]+)"/g,
      (_, other) => `from "${link(other, scripts, urls)}"`,
    );
    const named = `${source}\n//# sourceURL=epichoice/${name}`;
    urls.set(name, URL.createObjectURL(new Blob([named], { type: "text/javascript" })));
  }
  return urls.get(name);
}

/**
 * anywidget drops every message to a widget that took over two seconds to load, as one may on a
 * slow computer. So Python is greeted first, and is asked for a new widget if no answer comes.
 */
function greet(model) {
  const attempt = model.get("attempt");
  const timer = setTimeout(
    () => {
      model.set("attempt", attempt + 1);
      model.save_changes();
    },
    2000 * 1.5 ** attempt,
  );
  return new Promise((done) => {
    const hear = () => done([clearTimeout(timer), model.off("msg:custom", hear)]);
    model.on("msg:custom", hear);
    model.send({ name: "hello" });
  });
}

export default {
  async render({ model, el }) {
    if (model.send) await greet(model); // a replay has no Python
    const urls = new Map();
    const { mount } = await import(link(model.get("entry"), model.get("scripts"), urls));
    urls.forEach((url) => URL.revokeObjectURL(url));
    return mount(model, el);
  },
};
