// The tabs on the left, and the one that is only text: Notes.

import { fill, h, symbol } from "./dom.js";

export class Sidebar {
  notes = h("div.ec-notes");

  /** `contents` has each tab's element under its name, and null for the notes. */
  constructor(contents, onOpen) {
    this.onOpen = onOpen;
    this.tabs = Object.entries(contents).map(([name, content]) => ({
      name,
      button: h("button", { role: "tab", onclick: () => this.open(name) }, name),
      panel: h("div.ec-panel", { role: "tabpanel" }, content ?? this.notes),
    }));
    const buttons = h(
      "div.ec-tabs",
      { role: "tablist" },
      this.tabs.map(({ button }) => button),
    );
    this.element = h(
      "aside.ec-sidebar.ec-card",
      {},
      buttons,
      this.tabs.map(({ panel }) => panel),
    );
    this.#select(this.tabs[0].name);
  }

  open(name) {
    this.#select(name);
    this.onOpen();
  }

  showNotes({ title, about, notice, attempt }) {
    const list = (heading, items) =>
      items.length > 0 && [
        h("h3", {}, heading),
        h(
          "ul",
          {},
          items.map((item) => h("li", {}, symbol(item))),
        ),
      ];
    fill(
      this.notes,
      h("h2", {}, title),
      h("p", {}, about),
      list("Things to notice", notice),
      list("Things to try", attempt),
    );
  }

  #select(name) {
    this.current = name;
    for (const tab of this.tabs) {
      tab.button.setAttribute("aria-selected", tab.name === name);
      tab.panel.hidden = tab.name !== name;
    }
  }
}
