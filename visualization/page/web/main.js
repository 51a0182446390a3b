// The app: a viewer whose runs can be changed, and what happens when a part asks for a change.

import { Address } from "./address.js";
import { download, fill, h, setText } from "./dom.js";
import { Link } from "./link.js";
import { Settings } from "./settings.js";
import { Slots } from "./slots.js";
import { Viewer, button } from "./viewer.js";

const COMPILING = "Compiling the fast code. This takes up to a minute, the first time only…";
const WANTED =
  "This link was made with an uploaded network that this browser does not have. " +
  "Upload the same file under Network, and the link's settings will follow.";

export function mount(model, element) {
  const app = new App(model);
  element.append(app.root);
  app.slots.fillFrom(element);
  app.open();
  return () => app.close();
}

class App extends Viewer {
  #codeFor = "";
  #shownFor = "";

  constructor(model) {
    const link = new Link(model, (compiling) => this.#showStatus(compiling));
    super(link, {
      reset: () => this.change("reset"),
      act: (details) => this.stepIn("act", details),
      colour: (name) => this.stepIn("choose_colour", { name }),
    });
    this.model = model;
    this.slots = new Slots();
    this.address = new Address(() => this.open());
    this.settings = new Settings(this, this.slots);
    this.#assemble(model.get("height"));
    this.listeners = {
      "change:opening": () => this.open(),
      "change:order": () => {
        const { name, details } = model.get("order");
        if (name === "undo") this.stepIn(name, details);
        else this.change(name, details);
      },
    };
    for (const [event, listener] of Object.entries(this.listeners)) model.on(event, listener);
  }

  #assemble(height) {
    const compare = () => this.stepIn("compare", { on: this.overview?.sides.length !== 2 });
    const fork = async () => (await this.stepIn("fork")) || this.settings.edit(1);
    this.models = h("nav.ec-models", { "aria-label": "Model" });
    this.compare = button("Compare", compare, "Two settings side by side, on one network and seed");
    this.fork = button("Fork", fork, "Two futures side by side, with one past up to this day");
    const seeds = button("Many seeds", () => this.#showSeeds(true), "How much of this is chance?");
    this.promise = h("p");
    this.code = h("pre", { "aria-label": "Python code", tabIndex: 0 });
    const copyCode = () => {
      getSelection().selectAllChildren(this.code); // in case the clipboard is refused
      navigator.clipboard?.writeText(this.code.textContent).catch(() => {});
    };
    const fillsWindow = !height && window.solara?.rootPath !== undefined; // on Solara's server
    if (fillsWindow) document.title = "epichoice";
    this.own = h("aside.ec-own.ec-card", { hidden: true }, this.slots.named("components"));
    this.assemble({
      tools: [
        this.models,
        this.fork,
        this.compare,
        seeds,
        this.address.isOurs && button("Copy link", () => this.#copyLink()),
        button("Save replay", () => this.#download("replay"), "One file that plays with no server"),
        button("Download CSV", () => this.#download("csv")),
      ],
      tabs: {
        Settings: this.settings.element,
        Network: this.settings.networkElement,
        Notes: null,
        Person: this.person.element,
        Python: h("div", {}, this.promise, this.code, button("Copy", copyCode)),
      },
      overlay: this.slots.named("seeds"),
      aside: this.own,
      fillsWindow,
      height,
    });
  }

  /** Open with what the address holds, and with the upload that it needs. */
  async open() {
    if (await this.change("open", { link: this.address.text })) return;
    const { wanted } = this.overview;
    const kept = wanted && (await this.address.upload(wanted));
    if (kept) await this.change("upload", kept.details, kept.file);
    else if (wanted) this.say(WANTED);
    // Running a day ahead gets any compiling done before Play is pressed.
    if (!this.changes) this.askOnce("day", { day: 1 }, () => {});
  }

  /** Ask for a change that keeps the days so far. A run that was playing plays on. */
  async stepIn(name, details = {}) {
    const { playing, day } = this.player;
    const problem = await this.change(name, { ...details, day });
    if (playing && !problem && this.player.day === day && name !== "fork") this.player.play();
    return problem;
  }

  /** Ask for a change. Returns the message if it is refused. */
  async change(name, details = {}, file = null) {
    let problem;
    this.changes++;
    this.#showStatus();
    await this.player.holdFor(async () => {
      try {
        const overview = await this.link.ask(name, details, file ? [await file.arrayBuffer()] : []);
        await this.take(overview);
        this.say(overview.problem || overview.notice, !overview.problem);
        this.own.hidden = !overview.components;
        if (file) await this.address.keepUpload(overview.fingerprint, details, file);
        if (overview.address !== null) this.address.text = overview.address;
      } catch (error) {
        this.say((problem = error.message));
      } finally {
        this.#codeFor = this.#shownFor = "";
        this.changes--;
        if (this.overview && !this.changes) this.settings.show(this.overview);
        this.#showStatus();
      }
    });
    return problem;
  }

  layOut(overview) {
    super.layOut(overview);
    const comparing = overview.sides.length > 1;
    this.compare.setAttribute("aria-pressed", comparing);
    this.fork.disabled = comparing;
    const choice = ([name, title]) => {
      const onclick = () => this.change("choose_model", { name });
      return h("button", { "aria-pressed": name === overview.model, onclick }, title);
    };
    fill(this.models, overview.models.map(choice));
    if (!this.changes) this.settings.show(overview);
  }

  draw() {
    super.draw();
    if (this.changes) return;
    this.settings.follow(this.player);
    if (this.sidebar.current === "Python") this.#updateCode();
    if (!this.own.hidden) this.#updateComponents();
  }

  #updateCode() {
    const day = this.player.reached;
    const key = `${day} ${this.person.problems}`; // a person's panel may find that it does not repeat
    if (this.#codeFor === key) return;
    this.askOnce("python", { day }, ({ code, promise }) => {
      setText(this.code, code);
      setText(this.promise, promise);
      this.#codeFor = key;
    });
  }

  /** The user's own components may be slow, so in play they get a fifth of the time at most. */
  #updateComponents() {
    const { day, settled } = this.player;
    const asked = performance.now();
    if (this.#shownFor === String(day) || (!settled && asked < this.componentsDue)) return;
    this.askOnce("show", { day }, ({ shown }) => {
      if (shown) this.#shownFor = String(day);
      this.componentsDue = asked + Math.max(200, 5 * (performance.now() - asked));
    });
  }

  #showSeeds(shown) {
    if (shown) this.player.pause();
    this.model.set("many_seeds", shown);
    this.model.save_changes();
  }

  escape() {
    if (this.model.get("many_seeds")) this.#showSeeds(false);
    else super.escape();
  }

  #download(what) {
    this.player.holdFor(async () => {
      const { name, notice, parts } = await this.link.ask(what, { day: this.player.reached });
      download(name, parts[0]);
      if (notice) this.say(notice, true);
    });
  }

  async #copyLink() {
    try {
      await navigator.clipboard.writeText(location.href);
      this.say("The link is copied. It opens these settings and acts on this server.", true);
    } catch {
      this.say(`This link opens these settings and acts: ${location.href}`, true);
    }
  }

  #showStatus(compiling = false) {
    this.status.hidden = !compiling && !this.changes;
    setText(this.status, compiling ? COMPILING : "Setting up…");
    this.root.setAttribute("aria-busy", this.changes > 0);
    if (!this.changes) this.redraw();
  }

  close() {
    super.close();
    this.slots.close();
    this.address.close();
    for (const [event, listener] of Object.entries(this.listeners)) this.model.off(event, listener);
  }
}
