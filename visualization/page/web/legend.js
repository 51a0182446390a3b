// The key under the network, with the day's counts. A layer's key shows or hides it.

import { SIDES, fill, h, rounded, setText, whole } from "./dom.js";
import { DOSED, FULL_NPI, ISOLATING, SHADED, SHADED_ILL, STATES, UNKNOWN } from "./dots.js";
import { DEAD, drawDot, healthOf, isDosedOnly, isIll, npiOf } from "./dots.js";
import { MOST_LINES } from "./pane.js";

const ALWAYS = ["susceptible", "infectious", "recovered"];
const ENTRIES = [
  ...STATES.map((name, code) => ({
    label: name[0].toUpperCase() + name.slice(1),
    code,
    always: ALWAYS.includes(name),
    includes: (other) => healthOf(other) === code,
  })),
  { label: "Dosed, not immune", code: DOSED, includes: isDosedOnly },
  { label: "Using NPIs", code: FULL_NPI, includes: npiOf, uncounted: true },
  { label: "Isolating", code: ISOLATING, includes: (code) => code & ISOLATING },
];

function shadedEntries({ groups }) {
  const shade = (label, place) => ({
    label,
    code: SHADED + place,
    always: place !== UNKNOWN,
    includes: (code) => code >= SHADED && (code & UNKNOWN) === place,
  });
  return [
    ...(groups ?? []).map(shade),
    shade("No value", UNKNOWN),
    { label: "Ill", code: SHADED_ILL + UNKNOWN, always: true, includes: isIll },
    { label: "Dead", code: DEAD, includes: (code) => code === DEAD },
  ];
}

export class Legend {
  element = h("div.ec-legend", { role: "group", "aria-label": "Legend" });

  constructor(hidden, onToggle) {
    Object.assign(this, { hidden, onToggle });
  }

  /** Start again for new runs. A state that is not in every model appears when it first occurs. */
  reset(theme, { colouring, layers }) {
    const entry = (mark, label, hidden, tag = "span") => {
      const count = h("b");
      return { count, element: h(`${tag}.ec-key`, { hidden }, mark, `${label} `, count) };
    };
    this.entries = (colouring ? shadedEntries(colouring) : ENTRIES).map((each) => {
      const mark = h("canvas.ec-mark", { width: 32, height: 32 });
      drawDot(mark.getContext("2d"), 16, 16, 11, each.code, theme);
      return { ...each, ...entry(mark, each.label, !each.always) };
    });
    this.ends = [h("b"), h("b")];
    const bar = h("i.ec-scale", { style: `background: linear-gradient(90deg, ${theme.shades})` });
    const scale = !colouring?.groups && [this.ends[0], bar, this.ends[1]];
    const line = (colour, style = "") => h(`i.ec-stroke${style}`, { style: `color: ${colour}` });
    this.transmissions = entry(line(theme.colours.infectious), "Transmissions", false);
    this.atRisk = entry(line(theme.muted), "Cases' contacts", true);
    this.changes = [
      entry(line(theme.ink, ".ec-dotted"), "Contacts lost", true),
      entry(line(theme.ink), "Contacts made", true),
    ];
    this.layers = layers.map(({ name }, layer) => {
      const made = entry(line(theme.layers[layer]), name, layers.length < 2, "button");
      made.element.title = "Show or hide this layer";
      made.element.onclick = () => {
        if (!this.hidden.delete(layer)) this.hidden.add(layer);
        this.onToggle();
      };
      return made;
    });
    this.hint = h("span.ec-hint");
    const all = [...this.entries, this.transmissions, this.atRisk, ...this.changes, ...this.layers];
    const title = colouring && h("span.ec-key", {}, `${colouring.title}: `, scale);
    fill(
      this.element,
      title,
      all.map(({ element }) => element),
      this.hint,
    );
  }

  update(sides) {
    const tallies = sides.map(({ codes }) => {
      const tally = new Uint32Array(SHADED_ILL + UNKNOWN + 1);
      for (let i = 0; i < codes.length; i++) tally[codes[i]]++;
      return tally;
    });
    const show = ({ element, count }, counts, more = "") => {
      if (counts.some(Boolean)) element.hidden = false;
      setText(count, more === null ? "" : counts.map(whole).join(" | ") + more);
    };
    for (const entry of this.entries) {
      const count = (sum, n, code) => sum + (n && entry.includes(code) ? n : 0);
      show(
        entry,
        tallies.map((tally) => tally.reduce(count, 0)),
        entry.uncounted ? null : "",
      );
    }
    const some = (counts) => (Math.max(...counts) > MOST_LINES ? ` (${MOST_LINES} drawn)` : "");
    const counts = sides.map(
      ({ transmissions }) => transmissions.filter((source, i) => i % 2 === 0 && source >= 0).length,
    );
    show(this.transmissions, counts, some(counts));
    const changes = sides.map(({ contacts }) => contacts.changes());
    this.changes.forEach((entry, made) => {
      const pairs = changes.map((each) => each[made].length / 2);
      show(entry, pairs, some(pairs));
    });
    this.layers.forEach(({ element, count }, layer) => {
      const isShut = sides.map(({ contacts }) => contacts.strengths[layer] === 0);
      if (isShut.includes(true)) element.hidden = false;
      element.setAttribute("aria-pressed", !this.hidden.has(layer));
      setText(
        count,
        isShut.includes(true) ? isShut.map((no) => (no ? "shut" : "open")).join(" | ") : "",
      );
    });
    this.ends.forEach((end, i) => setText(end, sides[0].range ? rounded(sides[0].range[i]) : ""));
    this.element.title = sides.length > 1 ? `Counts are ${SIDES.join(" | ")}` : "";
  }
}
