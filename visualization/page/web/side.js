// What the browser knows of one run: the day shown, and the curves so far.

import { Contacts } from "./contacts.js";
import { DEAD, SHADED, SHADED_ILL, UNKNOWN, healthOf, isIll } from "./dots.js";

export const PARTS = 6; // of a side's frame, as showing.py sends them
const [MISSING, TOP] = [255, 63]; // of a shade, as colouring.py writes it

export class Side {
  columns = new Map();
  seasons = {};

  constructor(scene, overview) {
    this.contacts = new Contacts(scene, overview);
  }

  /** Show a day. The frame has the curves from day `known` on. */
  take(day, known, facts, [picture, transmissions, numbers, rewired, shades, followed], colouring) {
    this.contacts.show(day, new Int32Array(rewired), facts);
    this.picture = new Uint8Array(picture);
    this.transmissions = new Int32Array(transmissions);
    this.followed = new Int32Array(followed);
    this.shades = new Uint8Array(shades);
    this.range = facts.range;
    this.seasons = facts.seasons ?? this.seasons;
    this.codes = colouring ? this.#shaded(colouring, facts) : this.picture;
    const columns = facts.columns.map((name) => {
      if (!this.columns.has(name)) this.columns.set(name, []);
      return this.columns.get(name);
    });
    new Float64Array(numbers).forEach((value, i) => {
      columns[i % columns.length][known + Math.floor(i / columns.length)] = value;
    });
  }

  /** How each person is drawn. A day's scale is placed on that of all the days so far. */
  #shaded({ groups, colours }, { span = [0, 0], range = [0, 0] }) {
    const colourOf = Uint8Array.from({ length: MISSING + 1 }, (_, shade) => {
      if (shade === MISSING) return UNKNOWN;
      if (groups) return shade;
      const value = span[0] + (shade / TOP) * (span[1] - span[0]);
      return Math.round(((value - range[0]) / (range[1] - range[0] || 1)) * (colours.length - 1));
    });
    const codes = new Uint16Array(this.picture.length);
    this.picture.forEach((code, i) => {
      const shaded = (isIll(code) ? SHADED_ILL : SHADED) + colourOf[this.shades[i]];
      codes[i] = healthOf(code) === DEAD ? DEAD : shaded;
    });
    return codes;
  }
}
