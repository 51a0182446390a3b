// Choosing a file of contacts, and saying how to read it where that is in doubt.

import { fill, h } from "./dom.js";

export class Upload {
  #file = null;
  #options = {};

  constructor(change, onError) {
    Object.assign(this, { change, onError });
    const picker = h("input", { type: "file", hidden: true, "aria-label": "Network file" });
    picker.onchange = () => {
      [this.#file] = picker.files;
      this.#options = {};
      picker.value = ""; // so that the same file can be chosen again once it is mended
      if (this.#file) this.#send();
    };
    this.limit = h("span.ec-hint");
    this.how = h("div");
    const button = h("button", { onclick: () => picker.click() }, "Upload a file");
    const formats =
      "An edge list, contact log, survey or matrix, or a GraphML, GEXF, GML, Pajek or JSON file.";
    this.element = h(
      "div",
      {},
      h("div.ec-hint", {}, formats),
      h("div.ec-row", {}, button, this.limit),
      picker,
      this.how,
    );
  }

  configure(rules) {
    this.rules = rules;
    this.limit.textContent = `up to ${rules.megabytes} MB`;
  }

  async #send() {
    const file = this.#file;
    if (file.size > this.rules.megabytes * 1e6) return this.onError(new Error(this.rules.tooLarge));
    const details = { name: file.name, options: this.#options };
    const problem = await this.change("upload", details, file);
    this.#offerOptions(problem);
  }

  /** The columns and the missing labels can always be chosen. Other options appear when a message names them. */
  #offerOptions(problem = "") {
    const isOffered = (name) =>
      ["columns", "missing"].includes(name) || name in this.#options || problem.includes(`${name}=`);
    const fields = Object.entries(this.rules.options)
      .filter(([name]) => isOffered(name))
      .map(([name, hint]) => {
        const input = h("input.ec-value", {
          type: "text",
          value: this.#options[name] ?? "",
          oninput: () => (this.#options[name] = input.value),
          onkeydown: (event) => event.key === "Enter" && this.#send(),
        });
        return h(
          "div.ec-parameter",
          {},
          h("label.ec-row", {}, name, input),
          h("div.ec-hint", {}, hint),
        );
      });
    const again = h("button", { onclick: () => this.#send() }, "Read again");
    const summary = h("summary", {}, `How to read ${this.#file.name}`);
    fill(this.how, h("details", { open: Boolean(problem) }, summary, fields, again));
    if (problem) this.how.scrollIntoView({ block: "nearest" });
  }
}
