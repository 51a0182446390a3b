// Watching runs: the network, the charts, the clock and a person. The app and a replay add to it.

import { Chart } from "./chart.js";
import { fill, h, setText } from "./dom.js";
import { NetworkView } from "./network.js";
import { PersonPanel } from "./person.js";
import { Player } from "./player.js";
import { Scene } from "./scene.js";
import { Sidebar } from "./sidebar.js";
import { prefersDark, readTheme } from "./theme.js";
import { Transport } from "./transport.js";

export const button = (label, onclick, title = "") => h("button", { onclick, title }, label);

export class Viewer {
  charts = [];
  changes = 0; // under way
  #paint = 0;
  #about = null; // the latest word on the selected person
  #asking = new Set();
  #closing = new AbortController();

  /** `can` has what the user may do beyond watching: `reset`, `act` and `colour`. */
  constructor(link, can = {}) {
    const redraw = () => this.redraw();
    const pick = (person) => this.pick(person);
    this.link = link;
    this.player = new Player(link, {
      onChange: redraw,
      onError: (error) => this.say(error.message),
      onPerson: (about) => (this.#about = about),
      onOverview: (overview) => this.layOut(overview),
    });
    this.network = new NetworkView({ onPick: pick, onMove: redraw, onColour: can.colour });
    this.person = new PersonPanel({
      onPick: pick,
      onFind: (label) => this.#find(label),
      onNextCase: () => this.network.pickNextCase(),
      onAct: can.act,
    });
    this.transport = new Transport(this.player, can.reset ?? (() => this.player.seek(0)));
    this.sizes = new ResizeObserver(redraw);
    this.sizes.observe(this.network.row);
  }

  /** Put the page together, with more `tools` in the header and with these `tabs`. */
  assemble({ tools = [], tabs, overlay, aside, fillsWindow, height }) {
    this.sidebar = new Sidebar(tabs, () => this.redraw());
    this.fold = button("Hide panel", () => this.#showPanel(this.sidebar.element.hidden));
    this.dark = button("Dark", () => this.#setTheme(this.root.dataset.theme !== "dark"));
    this.chartColumn = h("section.ec-charts");
    this.status = h("div.ec-status", { role: "status", hidden: true });
    this.message = h("span");
    const dismiss = button("Dismiss", () => this.say(""));
    this.alert = h("div.ec-alert", { role: "alert", hidden: true }, this.message, dismiss);
    const stage = [this.network.element, this.chartColumn, overlay, this.status, this.alert];
    this.root = h(
      "div.epichoice",
      { tabIndex: -1 },
      this.transport.element, // first for the keyboard, and last on the screen
      h("header", {}, h("h1", {}, "epichoice"), tools, this.fold, this.dark),
      h("div.ec-body", {}, this.sidebar.element, h("div.ec-stage", {}, stage), aside),
    );
    this.root.classList.toggle("ec-window", fillsWindow);
    if (height) this.root.style.height = height;
    const { signal } = this.#closing;
    (fillsWindow ? document : this.root).addEventListener("keydown", (e) => this.#onKey(e), {
      signal,
    });
    this.#setTheme(prefersDark());
  }

  /** Take up new runs. */
  async take(overview) {
    let { scene } = this;
    if (scene?.key !== overview.scene) {
      scene = new Scene(overview.scene, (await this.link.ask("scene")).parts);
      this.pick(null);
    }
    await this.player.begin(overview, scene, () => {
      this.scene = scene;
      this.layOut(overview);
    });
    if (this.root.matches(".ec-window") && document.activeElement === document.body)
      this.root.focus();
  }

  layOut(overview) {
    this.overview = overview;
    this.theme = readTheme(this.root, overview);
    this.root.classList.toggle("ec-comparing", overview.sides.length > 1);
    this.sidebar.showNotes(overview.notes);
    this.network.show(this.scene, overview, this.theme);
    this.transport.show(overview);
    const seek = (day) => this.player.seek(Math.min(day, this.transport.lastDay));
    this.charts = overview.charts.map((chart) => new Chart(chart, overview, this.theme, seek));
    fill(
      this.chartColumn,
      this.charts.map(({ element }) => element),
    );
    this.redraw();
  }

  pick(person) {
    const wasPicked = this.player.person !== null;
    this.player.person = person;
    this.#about = null;
    if (person !== null) {
      this.#showPanel(true);
      this.sidebar.open("Person");
    } else {
      this.person.clear();
      this.redraw();
    }
    // On a phone the panel lies under the network.
    const isBelow = this.sidebar.element.offsetTop > this.network.element.parentElement.offsetTop;
    if (isBelow && (person !== null || wasPicked))
      (person === null ? this.network : this.sidebar).element.scrollIntoView({ block: "start" });
  }

  #find(label) {
    this.askOnce("person", { person: label, day: this.player.day }, ({ index }) => {
      this.say("");
      this.pick(index);
    });
  }

  /** Show a message, or none. A `notice` tells of something that has gone as it should. */
  say(text, notice = false) {
    setText(this.message, text);
    this.alert.hidden = !text;
    this.alert.classList.toggle("ec-notice", notice);
  }

  redraw() {
    this.#paint ||= requestAnimationFrame(() => {
      this.#paint = 0;
      if (this.overview) this.draw();
    });
  }

  draw() {
    const { player, theme } = this;
    // All text is written before any canvas is sized, so that the page is laid out only once.
    for (const chart of this.charts) chart.measure();
    for (const chart of this.charts) chart.update(player, theme);
    this.network.legend.update(player.sides);
    this.transport.update();
    this.network.draw(player.sides, player.person, theme);
    for (const chart of this.charts) chart.draw(player, theme);
    if (!this.changes && player.person !== null) this.#updatePerson();
  }

  /** Show the selected person. On a past day, keep asking until it has been run again. */
  #updatePerson() {
    const { person, day, settled, sides } = this.player;
    const about = this.#about?.index === person && this.#about.day === day ? this.#about : null;
    if (about && !about.shown) this.person.show(about, sides);
    if (about) about.shown = true;
    if (settled && (!about || about.sides.some(({ reasons }) => reasons === null)))
      this.askOnce("person", { person, day }, (answer) => (this.#about = answer));
  }

  /** Ask, unless a request of this name is on its way already. */
  async askOnce(name, details, take) {
    if (this.#asking.has(name)) return;
    this.#asking.add(name);
    try {
      await take(await this.link.ask(name, details));
      this.redraw();
    } catch (error) {
      this.say(error.message);
    } finally {
      this.#asking.delete(name);
    }
  }

  #showPanel(shown) {
    this.sidebar.element.hidden = !shown;
    setText(this.fold, shown ? "Hide panel" : "Show panel");
  }

  #setTheme(dark) {
    this.root.dataset.theme = dark ? "dark" : "light";
    this.dark.setAttribute("aria-pressed", dark);
    if (this.overview) this.layOut(this.overview);
  }

  escape() {
    this.pick(null);
  }

  /** A key is left to a control that has its own use for it. */
  #onKey(event) {
    const { player } = this;
    const typing = "input[type=text], textarea, .ec-own *";
    const arrows = `${typing}, input[type=range], select, pre`;
    const [act, owners] =
      {
        " ": [
          () => (player.playing ? player.pause() : player.play()),
          `${typing}, select, summary, [type=checkbox], button:not(.ec-play, .ec-pause)`,
        ],
        ArrowRight: [() => player.step(), arrows],
        ArrowLeft: [() => player.step(-1), arrows],
        Escape: [() => this.escape(), ".ec-own *"],
      }[event.key] ?? [];
    if (!act || event.altKey || event.metaKey || event.target.matches(owners)) return;
    event.preventDefault();
    event.stopPropagation();
    act();
  }

  close() {
    this.player.pause();
    cancelAnimationFrame(this.#paint);
    this.sizes.disconnect();
    this.#closing.abort();
    this.link.close();
  }
}
