// A saved run. The viewer's requests are answered from the days that replay.py packed.

import { h } from "./dom.js";
import { PARTS } from "./side.js";
import { Viewer } from "./viewer.js";

const [PICTURE, TRANSMISSIONS, CURVES, REWIRED, SHADES] = [0, 1, 2, 3, 4];

export async function mount(model, element) {
  const saved = new SavedRun(await unpack(model.get("days")));
  const viewer = new Viewer(saved);
  viewer.assemble({
    tools: h("span.ec-models", {}, `A replay. ${model.get("remark")}`),
    tabs: { Notes: null, Person: viewer.person.element },
    fillsWindow: true,
  });
  element.append(viewer.root);
  viewer.transport.saved = saved.days.length - 1;
  await viewer.take(saved.overview);
  viewer.root.setAttribute("aria-busy", false);
}

async function unpack(text) {
  const packed = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const all = new DataView(await new Response(stream).arrayBuffer());
  const parts = [];
  for (let at = 0; at < all.byteLength; at += 4 + parts.at(-1).byteLength)
    parts.push(all.buffer.slice(at + 4, at + 4 + all.getUint32(at, true)));
  return parts;
}

const parsed = (part) => JSON.parse(new TextDecoder().decode(part));

/** Pieces of numbers of one kind, as one buffer of another. */
const joined = (pieces, From, To) =>
  To.from(pieces.flatMap((piece) => [...new From(piece)])).buffer;

class SavedRun {
  days = [];

  constructor(parts) {
    this.overview = { ...parsed(parts[0]), day: 0 };
    this.geometry = parts.slice(1, 5);
    const count = PARTS * this.overview.sides.length;
    for (let at = 5; at < parts.length; at += count + 1) {
      const day = { ...parsed(parts[at]), parts: parts.slice(at + 1, at + 1 + count) };
      this.days.at(-1)?.parts.forEach((before, place) => {
        if (![PICTURE, SHADES].includes(place % PARTS)) return;
        const [old, changes] = [new Uint8Array(before), new Uint8Array(day.parts[place])];
        for (let i = 0; i < old.length; i++) changes[i] ^= old[i];
      });
      this.days.push(day);
    }
  }

  async ask(name, details) {
    if (name === "scene") return { parts: this.geometry };
    return name === "day" ? this.#day(details) : this.#about(details.person, details.day);
  }

  #day({ day, known = 0, skip, person = null }) {
    const last = this.days.length - 1;
    day = Math.min(day, last);
    while (skip && day < last && this.days[day].quiet) day++;
    const { sides, parts } = this.days[day];
    const since = (place) => this.days.slice(known, day + 1).map((each) => each.parts[place]);
    return {
      day,
      known,
      ended: day === last,
      sides: sides.map((side, place) => ({ ...side, seasons: this.overview.seasonsOf[place] })),
      person: person === null ? null : this.#about(person, day),
      parts: parts.map((part, place) => {
        if (place % PARTS === CURVES) return joined(since(place), Float32Array, Float64Array);
        return place % PARTS === REWIRED ? joined(since(place), Int32Array, Int32Array) : part;
      }),
    };
  }

  /** With no model to ask, a person's story is whom they caught it from and passed it to. */
  #about(person, day) {
    const { labels, sides } = this.overview;
    const index = typeof person === "string" ? labels.indexOf(person) : person;
    if (index < 0) throw new Error(`Nobody has the label ${person}.`);
    const history = (side) =>
      this.days.slice(0, day + 1).flatMap(({ parts }, when) => {
        const pairs = new Int32Array(parts[PARTS * side + TRANSMISSIONS]);
        const lines = [];
        pairs.forEach((who, k) => {
          if (who !== index) return;
          const other = pairs[k ^ 1];
          const text = other < 0 ? "Infected from outside" : ["Passed it to", "Infected by"][k % 2];
          const others = other < 0 ? [] : [{ index: other, label: labels[other] }];
          lines.push({ day: when, text, others });
        });
        return lines;
      });
    const stories = sides.map((_, side) => ({ history: history(side), reasons: [] }));
    return { index, day, label: labels[index], attributes: [], sides: stories };
  }
}
