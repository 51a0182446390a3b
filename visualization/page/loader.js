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

export default {
  async render({ model, el }) {
    const urls = new Map();
    const { mount } = await import(link(model.get("entry"), model.get("scripts"), urls));
    urls.forEach((url) => URL.revokeObjectURL(url));
    return mount(model, el);
  },
};
