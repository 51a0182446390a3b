// One side's network on a canvas: contacts behind, then people, then the day's transmissions.

import { fitCanvas } from "./dom.js";
import { INFECTIOUS, Stamps, drawDot, healthOf, isIll } from "./dots.js";
import { drawWheels } from "./wheels.js";

const MOST_CONTACTS = 12_000; // more lines than this are a haze
const FOLLOWED = 40; // as in film.py
export const MOST_LINES = 600; // of each kind that changes daily

export class Pane {
  #backdropKey = "";

  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d", { willReadFrequently: true });
  }

  /** Returns whether the contacts of the infectious were drawn, and a hint for the legend. */
  draw(scene, side, look) {
    const { width, height, ratio } = fitCanvas(this.canvas);
    if (!width || !height) return {};
    const [{ codes, contacts, followed }, { theme, hidden, person }] = [side, look];
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.wheels = look.ofCases && drawWheels(this.context, width, height, side, look);
    if (this.wheels) {
      const isFull = followed.length === 3 * FOLLOWED;
      return { hint: isFull && `${FOLLOWED} cases at a time, each until their illness is over` };
    }
    const view = (this.view = scene.view(width, height));
    const key = JSON.stringify([scene.key, view, ratio, theme.name, contacts.version, [...hidden]]);
    if (this.contacts !== contacts) this.#backdropKey = "";
    if (this.theme !== theme) this.stamps = new Stamps(theme);
    Object.assign(this, { scene, theme, ratio, contacts, hidden });
    this.radius = Math.min(0.5 * view.scale, 2.5 + 0.22 * view.scale, 11);
    if (key !== this.#backdropKey) this.#drawBackdrop();
    this.#backdropKey = key;

    this.#drawPeople(codes);
    const atRisk = this.#drawAtRisk(side.picture);
    this.#drawChanges();
    this.#drawTransmissions(side.transmissions);
    if (person !== null) this.#drawSelected(person, codes);
    const lacksLayers = !this.hasLines && contacts.layers.length > 1;
    return { atRisk, hint: lacksLayers && "Zoom in, or hide layers, to see the contacts" };
  }

  /** Whoever is drawn nearest to a pixel, or null if nobody is near it. */
  personAt([x, y], reach = 14) {
    let found = null;
    for (const [who, ...at] of this.wheels || [...this.visible].map((i) => [i, ...this.#at(i)])) {
      const distance = Math.hypot(at[0] - x, at[1] - y);
      if (distance < reach) [found, reach] = [who, distance];
    }
    return found;
  }

  /** For each layer, today's pairs among the contacts of some people. Null if over `most`. */
  #pairsOf(people, most, isKept = () => true) {
    const layers = this.contacts.layers.map(() => []);
    layers.count = 0;
    for (const i of people) {
      this.contacts.meet(i, this.hidden, (j, layer) => {
        if (isKept(i, j) && ++layers.count) layers[layer].push(i, j);
      });
      if (layers.count > most) return null;
    }
    return layers;
  }

  /** The fullest layer goes first. `alphaOf` gives a layer's opacity from its number of lines. */
  #layerLines(layers, alphaOf, width) {
    for (const [layer, pairs] of [...layers.entries()].sort((a, b) => b[1].length - a[1].length))
      this.#lines(pairs, this.theme.layers[layer], alphaOf(pairs.length / 2), width);
  }

  #at(person) {
    return [this.points[2 * person], this.points[2 * person + 1]];
  }

  /** Stroke lines between pairs of people. Hairlines are much the fastest to draw. */
  #lines(pairs, colour, alpha, width = 1 / this.ratio) {
    const { context, points } = this;
    Object.assign(context, { strokeStyle: colour, globalAlpha: alpha, lineWidth: width });
    for (let i = 0; i < pairs.length; i += 2) {
      context.beginPath();
      context.moveTo(points[2 * pairs[i]], points[2 * pairs[i] + 1]);
      context.lineTo(points[2 * pairs[i + 1]], points[2 * pairs[i + 1] + 1]);
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  #ring(person, radius, colour, width) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.beginPath();
    context.arc(...this.#at(person), radius, 0, 2 * Math.PI);
    context.stroke();
  }

  #drawBackdrop() {
    const { context, scene, theme, canvas } = this;
    const { scale, origin, width, height } = this.view;
    this.points = scene.positions.map((value, i) => origin[i % 2] + scale * value);
    const within = (value, end) => value > -this.radius && value < end + this.radius;
    const isVisible = (i) =>
      within(this.points[2 * i], width) && within(this.points[2 * i + 1], height);
    this.visible = Uint32Array.from({ length: scene.size }, (_, i) => i).filter(isVisible);

    context.fillStyle = theme.paper;
    context.fillRect(0, 0, width + 1, height + 1);
    context.fillStyle = theme.place;
    for (let i = 0; i < scene.discs.length; i += 3) {
      const [x, y, radius] = scene.discs.subarray(i, i + 3);
      context.beginPath();
      context.arc(origin[0] + scale * x, origin[1] + scale * y, scale * radius, 0, 2 * Math.PI);
      context.fill();
    }

    const isLayered = this.contacts.layers.length > 1;
    const isInView = (i, j) => i < j && isVisible(j);
    const layers = (scale > 7 || isLayered) && this.#pairsOf(this.visible, MOST_CONTACTS, isInView);
    this.hasLines = Boolean(layers);
    if (layers) {
      const faint = (count) => Math.sqrt(this.ratio) * ((isLayered ? 260 : 150) / count) ** 0.7;
      this.#layerLines(
        layers,
        (count) => Math.min(0.6, faint(count)),
        layers.count < 1000 ? 1.3 : undefined,
      );
    }
    this.backdrop = context.getImageData(0, 0, canvas.width, canvas.height);
    this.image = new ImageData(canvas.width, canvas.height);
  }

  #drawPeople(picture) {
    const { image, points, ratio, radius, stamps } = this;
    const press = (i, size) =>
      stamps.press(
        image,
        ratio * points[2 * i],
        ratio * points[2 * i + 1],
        ratio * size,
        picture[i],
      );
    image.data.set(this.backdrop.data);
    const ill = [];
    for (const i of this.visible) {
      if (isIll(picture[i])) ill.push(i);
      else press(i, radius);
    }
    // The fewer the cases, the larger they are drawn, so that the first can be seen from afar.
    const larger = Math.max(1.15 * radius, radius + (4.5 - radius) / (1 + ill.length / 100));
    for (const i of ill) press(i, larger);
    this.context.putImageData(image, 0, 0);
  }

  #drawAtRisk(picture) {
    const { scene } = this;
    if (scene.discs.length || scene.size <= 500) return false; // the layout shows them already
    const cases = this.visible.filter((i) => healthOf(picture[i]) === INFECTIOUS);
    const layers = this.#pairsOf(cases, MOST_LINES);
    if (layers) this.#layerLines(layers, () => Math.min(0.7, 6.4 / Math.sqrt(layers.count)));
    return layers?.count > 0;
  }

  /** The contacts that were lost today are dotted, and those that were made are solid. */
  #drawChanges() {
    this.contacts.changes().forEach((pairs, made) => {
      const drawn = pairs.slice(0, 2 * MOST_LINES);
      const alpha = Math.min(0.85, 8 / Math.sqrt(drawn.length));
      this.context.setLineDash(made ? [] : [2, 4]);
      this.#lines(drawn, this.theme.ink, alpha, drawn.length < 200 ? 1.6 : undefined);
    });
  }

  #drawTransmissions(transmissions) {
    const colour = this.theme.colours.infectious;
    const count = transmissions.length / 2;
    const pairs = [];
    for (let place = 0; place < count; place += Math.max(1, count / MOST_LINES)) {
      const [source, person] = transmissions.subarray(2 * Math.floor(place));
      if (source >= 0) pairs.push(source, person);
      else if (count <= 200) this.#ring(person, this.radius + 7, colour, 1.5);
    }
    const alpha = Math.min(0.9, 9 / Math.sqrt(count));
    this.#lines(pairs, colour, alpha, count < 150 ? 1.6 : undefined);
    for (let i = 0; count < 150 && i < pairs.length; i += 2)
      this.#arrowhead(pairs[i], pairs[i + 1], colour);
  }

  #arrowhead(source, person, colour) {
    const { context } = this;
    const [[x0, y0], [x, y]] = [this.#at(source), this.#at(person)];
    const length = Math.hypot(x - x0, y - y0);
    if (length < 2 * this.radius + 22) return;
    const [along, across] = [(x - x0) / length, (y - y0) / length];
    const corner = (back, aside) => [
      x - back * along - aside * across,
      y - back * across + aside * along,
    ];
    const tip = 1.15 * this.radius + 1;
    context.fillStyle = colour;
    context.beginPath();
    for (const point of [corner(tip, 0), corner(tip + 10, 3.5), corner(tip + 10, -3.5)])
      context.lineTo(...point);
    context.fill();
  }

  #drawSelected(person, picture) {
    const { context, theme, view } = this;
    const neighbours = [...this.contacts.met(person, this.hidden).keys()];
    Object.assign(context, { fillStyle: theme.paper, globalAlpha: 0.55 });
    context.fillRect(0, 0, view.width + 1, view.height + 1);
    const alpha = Math.min(0.7, 2.5 / Math.sqrt(neighbours.length));
    this.#layerLines(this.#pairsOf([person], Infinity), () => Math.min(1, 1.4 * alpha), 1.4);
    const light = (i, size, outline) => {
      context.fillStyle = theme.paper;
      this.#ring(i, size + outline / 2, theme.ink, outline);
      context.fill();
      drawDot(context, ...this.#at(i), size, picture[i], theme);
    };
    // Those close by would hide each other if they were enlarged too.
    const [x, y] = this.#at(person);
    for (const i of neighbours) {
      const isFar = Math.hypot(this.points[2 * i] - x, this.points[2 * i + 1] - y) > 45;
      light(
        i,
        isFar ? Math.max(this.radius, 4) : this.radius,
        isFar ? 2 : Math.min(2, this.radius / 2),
      );
    }
    light(person, Math.max(this.radius, 3), 4);
  }
}
