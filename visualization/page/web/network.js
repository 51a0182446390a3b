// The middle of the page: a pane for each side, with panning, zooming and picking.

import { dropDown } from "./controls.js";
import { SIDES, fill, h, setText, symbol } from "./dom.js";
import { isIll } from "./dots.js";
import { Legend } from "./legend.js";
import { Pane } from "./pane.js";

const DRAG = 4; // pixels, beyond which a press is no longer a click

const VIEWS = [
  ["everyone", "Everyone"],
  ["cases", "Cases among their contacts"],
];

export class NetworkView {
  panes = [];
  hidden = new Set(); // layers

  constructor({ onPick, onMove, onColour }) {
    Object.assign(this, { onPick, onMove, onColour });
    this.legend = new Legend(this.hidden, onMove);
    this.views = dropDown("View", VIEWS, onMove).element;
    this.colours = h("span");
    const tool = (text, label, act) =>
      h("button", { title: label, "aria-label": label, onclick: () => this.#move(act) }, text);
    this.row = h("div.ec-panes");
    this.zoom = h(
      "div.ec-zoom",
      {},
      tool("+", "Zoom in", (view) => this.scene.zoomAt(view, 1.6)),
      tool("−", "Zoom out", (view) => this.scene.zoomAt(view, 1 / 1.6)),
      tool("Fit", "Fit the whole network", () => this.scene.fit()),
    );
    const tools = h("div.ec-tools", {}, this.views, this.colours, this.zoom);
    this.element = h("section.ec-network.ec-card", {}, tools, this.row, this.legend.element);
  }

  show(scene, overview, theme) {
    const { captions, view, colour, qualities } = overview;
    if (this.scene !== scene) this.hidden.clear();
    if (this.usualView !== view) this.views.value = this.usualView = view;
    this.scene = scene;
    this.legend.reset(theme, overview);
    if (this.onColour) this.#offerColours(qualities, colour);
    this.panes = captions.map((_, side) => this.panes[side] ?? this.#newPane());
    const focused = this.panes.find(({ canvas }) => canvas === document.activeElement);
    const figures = this.panes.map(({ canvas }, side) => {
      const name = captions.length > 1 ? SIDES[side] : "";
      canvas.setAttribute("aria-label", `Network ${name}`.trim());
      const line = h(`i.ec-stroke${side ? ".ec-dashed" : ""}`);
      const words = h("span", {}, symbol(captions[side]));
      const caption = h("figcaption", { title: captions[side] }, h("b", {}, name), line, words);
      return h("figure", {}, name && caption, h("div.ec-frame", {}, canvas));
    });
    fill(this.row, figures);
    focused?.canvas.focus({ preventScroll: true });
  }

  #offerColours(qualities, colour) {
    const options = [["", "Colour by health"], ...qualities];
    if (this.offered !== (this.offered = JSON.stringify(options))) {
      const choose = async (name) => (await this.onColour(name)) && this.list.set(this.colour);
      this.list = dropDown("Colour by", options, choose);
      fill(this.colours, this.list.element);
    }
    this.list.set((this.colour = colour));
  }

  draw(sides, person, theme) {
    const look = { person, theme, hidden: this.hidden, ofCases: this.views.value === "cases" };
    Object.assign(this, { sides, person });
    this.zoom.hidden = look.ofCases;
    const drawn = this.panes.map((pane, side) => pane.draw(this.scene, sides[side], look));
    if (drawn.some(({ atRisk }) => atRisk)) this.legend.atRisk.element.hidden = false;
    setText(this.legend.hint, drawn.find(({ hint }) => hint)?.hint ?? "");
  }

  /** Select the next person who is ill, or the next of all if nobody is. */
  pickNextCase() {
    const { size } = this.scene;
    const order = Array.from({ length: size }, (_, i) => (i + (this.person ?? -1) + 1) % size);
    this.onPick(order.find((i) => this.sides.some(({ picture }) => isIll(picture[i]))) ?? order[0]);
    this.onMove();
  }

  #move(change) {
    if (!this.panes.length || this.zoom.hidden) return;
    const { clientWidth, clientHeight } = this.panes[0].canvas;
    change(this.scene.view(clientWidth, clientHeight));
    this.onMove();
  }

  #newPane() {
    const canvas = h("canvas", {
      role: "img",
      tabIndex: 0,
      "aria-description": "Enter selects a case",
    });
    const pane = new Pane(canvas);
    canvas.onkeydown = (event) => event.key === "Enter" && this.pickNextCase();
    const pixel = (event) => [event.offsetX, event.offsetY];
    let held = null;
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      held = { at: pixel(event), dragged: false };
    };
    canvas.onpointermove = (event) => {
      if (!held) return;
      const moved = pixel(event).map((value, axis) => value - held.at[axis]);
      if (!held.dragged && Math.hypot(...moved) < DRAG) return;
      held = { at: pixel(event), dragged: true };
      this.#move((view) => this.scene.pan(view, moved));
    };
    canvas.onpointerup = (event) => {
      if (held && !held.dragged) {
        this.onPick(pane.personAt(pixel(event)));
        this.onMove();
      }
      held = null;
    };
    canvas.onpointercancel = () => (held = null);
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.#move((view) => this.scene.zoomAt(view, Math.exp(-pixels / 400), pixel(event)));
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
    return pane;
  }
}
