// The Settings and Network tabs. They are built again only when the set of controls changes.

import { dropDown, parameterControl, textBox, tickBox } from "./controls.js";
import { SIDES, fill, h, setText } from "./dom.js";
import { Upload } from "./upload.js";

export class Settings {
  element = h("div");
  networkElement = h("div");
  side = 0;
  #shape = "";
  #updates = [];
  #opened = new Set();
  #prefersToday = true;
  #day = 0; // from which a change could count. It is 0 once the run has ended

  constructor(app, slots) {
    Object.assign(this, { app, acts: slots.named("acts"), offer: slots.named("offer") });
    this.change = (...request) => app.change(...request);
    this.upload = new Upload(this.change, (error) => app.say(error.message));
  }

  /** Keep up with the day shown. */
  follow({ day, ended }) {
    const [before, was] = [this.#day, this.#fromToday];
    this.#day = ended ? 0 : day;
    if (was !== this.#fromToday) this.show(this.overview);
    else if (before !== this.#day) this.updateWhen();
  }

  get #fromToday() {
    return this.#prefersToday && this.#day > 0;
  }

  edit(side) {
    this.side = side;
    this.show(this.overview);
  }

  show(overview) {
    this.overview = overview;
    this.side = Math.min(this.side, overview.sides.length - 1);
    const { model, networks, generated, behaviours, policies, scenarios, sides } = overview;
    const parts = [
      model,
      networks,
      generated,
      behaviours,
      policies,
      scenarios,
      sides.length,
      this.#own.sections,
    ];
    const shape = JSON.stringify(parts, (key, value) => (key === "value" ? undefined : value));
    if (shape !== this.#shape) this.#build();
    this.#shape = shape;
    this.#updates.forEach((update) => update());
  }

  get #own() {
    const side = this.overview.sides[this.side];
    return { ...side, ...(this.#fromToday ? side.today : side.start) };
  }

  /** A control's element. From now on it shows whatever `read` gives. */
  #bound({ element, set }, read) {
    this.#updates.push(() => set(read()));
    return element;
  }

  #chip(label, title, onclick, isOn) {
    const element = h("button.ec-chip", { title, onclick }, label);
    return this.#bound({ element, set: (on) => element.setAttribute("aria-pressed", on) }, isOn);
  }

  #changeSide(name, details) {
    this.change(name, { side: this.side, ...details });
  }

  /** A change of a parameter or a policy, which may count from the day shown. */
  #changeWhen(name, details) {
    if (this.#fromToday) this.app.stepIn(name, { side: this.side, ...details });
    else this.#changeSide(name, details);
  }

  #build() {
    const tab = [this.element, this.networkElement].find((each) =>
      each.contains(document.activeElement),
    );
    const focused = document.activeElement;
    const nameOf = (control) =>
      control.ariaLabel ?? (control.closest("label") ?? control).textContent;
    const { accepts, networkSection, sides } = this.overview;
    this.#updates = [];
    const parts = this.#own.sections.filter(({ title }) => title !== networkSection);
    fill(
      this.element,
      h("div.ec-sticky", {}, sides.length > 1 && this.#sideChooser(), this.#whenChooser()),
      this.acts,
      this.#scenarios(),
      accepts.includes("behaviours") && this.#ticks("Behaviours", "behaviours", "choose_behaviour"),
      accepts.includes("policies") && this.#ticks("Policies", "policies", "choose_policy"),
      this.#seed(),
      parts.map(({ title, label }) =>
        section([label, " ", label !== title && h("small", {}, title)], this.#parameters(title)),
      ),
      accepts.includes("scheduler") && this.#scheduler(),
    );
    fill(this.networkElement, this.#network());
    const controls = [...(tab?.querySelectorAll("input, select, button") ?? [])];
    controls.find((each) => nameOf(each) === nameOf(focused))?.focus({ preventScroll: true });
  }

  /** A line of small print that follows `read`. */
  #hint(read) {
    const element = h("div.ec-hint");
    return this.#bound({ element, set: (text) => (element.textContent = text) }, read);
  }

  #sideChooser() {
    const chips = SIDES.map((name, side) =>
      this.#chip(
        `Edit ${name}`,
        "",
        () => this.edit(side),
        () => this.side === side,
      ),
    );
    return h("div.ec-sides", {}, chips);
  }

  #whenChooser() {
    const about = "When a new value or policy counts from. Other changes start the run again";
    const [today, start] = [true, false].map((isToday) => {
      const choose = () => {
        this.#prefersToday = isToday;
        this.show(this.overview);
      };
      return this.#chip("From the start", about, choose, () => this.#fromToday === isToday);
    });
    this.updateWhen = () => {
      setText(today, this.#day ? `After day ${this.#day}` : "From today");
      today.disabled = !this.#day;
    };
    this.#updates.push(this.updateWhen);
    return h("div.ec-sides.ec-when", {}, "Change", today, start);
  }

  #scenarios() {
    const { scenarios } = this.overview;
    const chips = scenarios.map(([name, label, about]) =>
      this.#chip(
        label,
        about,
        () => this.#changeSide("choose_scenario", { name }),
        () => this.#own.scenario === name,
      ),
    );
    const about = this.#hint(
      () =>
        scenarios.find(([name]) => name === this.#own.scenario)?.[2] ??
        "Changed from the scenarios",
    );
    return chips.length > 0 && section("Scenario", h("div.ec-chips", {}, chips), about);
  }

  #ticks(title, kind, request) {
    const commit = (details) =>
      kind === "policies" ? this.#changeWhen(request, details) : this.#changeSide(request, details);
    const boxes = this.overview[kind].map(([name, label, about, className]) => {
      const box = tickBox(label, about, (on) => commit({ name, on }), className);
      return this.#bound(box, () => this.#own[kind].includes(name));
    });
    return section(title, boxes);
  }

  #scheduler() {
    const choose = (name) => this.#changeSide("choose_scheduler", { name });
    const list = this.#bound(
      dropDown("Scheduler", this.overview.schedulers, choose),
      () => this.#own.scheduler,
    );
    return section("Who acts when", h("div.ec-row", {}, "Scheduler", list));
  }

  #seed() {
    const choose = (seed) => this.change("choose_seed", { seed });
    const roll = () => choose(Math.floor(Math.random() * 1e5));
    const row = h(
      "div.ec-row",
      {},
      h("span", {}, h("b", {}, this.overview.sides.length > 1 ? "Seed, for both" : "Seed")),
      h("button", { onclick: roll, title: "Another seed, at random" }, "Roll"),
      this.#bound(textBox("Seed", choose), () => this.overview.seed),
    );
    return h("section.ec-seed", {}, row);
  }

  #network() {
    const { accepts, generated, networks, networkSection, upload } = this.overview;
    if (!accepts.includes("network")) return h("p", {}, "This model makes its own network.");
    const list = dropDown("Network", networks, (name) => this.change("choose_network", { name }));
    this.upload.configure(upload);
    return [
      section(
        "Who meets whom",
        h(
          "div.ec-row",
          {},
          "Network",
          this.#bound(list, () => this.overview.network),
        ),
        this.#hint(() => networks.find(([name]) => name === this.overview.network)?.[2] ?? ""),
        generated && this.#parameters(networkSection),
        this.offer,
      ),
      section("Your own contacts", this.upload.element),
    ];
  }

  #parameters(title) {
    const find = () => this.#own.sections.find((each) => each.title === title)?.controls ?? [];
    const control = (parameter) => {
      const { name } = parameter;
      const made = parameterControl(parameter, (value) =>
        this.#changeWhen("set_value", { name, value }),
      );
      return this.#bound(made, () => find().find((each) => each.name === name).value);
    };
    const rest = find().filter(({ main }) => !main);
    const more = h(
      "details",
      { open: this.#opened.has(title) },
      h("summary", {}, "More"),
      rest.map(control),
    );
    more.ontoggle = () => this.#opened[more.open ? "add" : "delete"](title);
    return [
      find()
        .filter(({ main }) => main)
        .map(control),
      rest.length > 0 && more,
    ];
  }
}

function section(title, ...children) {
  return h("section", {}, h("h3", {}, title), children);
}
