// Places on the page for the panels that are written in Python, which Solara draws beside it.

import { h } from "./dom.js";

export class Slots {
  #slots = new Map();
  #watcher = null;

  named(name) {
    if (!this.#slots.has(name)) this.#slots.set(name, h(`div.ec-slot-${name}`));
    return this.#slots.get(name);
  }

  /** Move each panel into its slot. The widget and the panels may be drawn in any order. */
  fillFrom(element) {
    const collect = () => {
      const host = element.closest(".epichoice-host");
      for (const [name, slot] of this.#slots) {
        const panel = host?.querySelector(`:scope > [hidden] > [data-panel=${name}]`);
        if (panel) slot.replaceChildren(panel);
      }
      if ([...this.#slots.values()].every((slot) => slot.firstChild)) this.close();
    };
    this.#watcher = new MutationObserver(collect);
    this.#watcher.observe(document.body, { childList: true, subtree: true });
    collect();
  }

  close() {
    this.#watcher?.disconnect();
  }
}
