// The Person tab: who is selected, why they decide as they do, and what has happened to them.

import { textBox } from "./controls.js";
import { SIDES, fill, h, setText, whole } from "./dom.js";
import { DEAD, DOSED, INFECTIOUS, STATES, SUSCEPTIBLE, healthOf } from "./dots.js";

const MOST_LINES = 60;
const INVITATION =
  "Click anyone in the network to see their contacts, their history, and why they decide as they do.";
const ACTS = {
  Infect: (code) => healthOf(code) === SUSCEPTIBLE,
  Vaccinate: (code) => healthOf(code) !== DEAD && !(code & DOSED),
  Isolate: (code) => healthOf(code) !== DEAD,
};

export class PersonPanel {
  problems = 0; // that stories have had

  constructor({ onPick, onFind, onNextCase, onAct }) {
    Object.assign(this, { onPick, onAct });
    this.name = h("h2");
    const close = h("button", { onclick: () => onPick(null) }, "Close");
    this.head = h("div.ec-row", {}, this.name, close);
    this.facts = h("div");
    // These stay while the days go by, so that they can be pressed in play.
    this.sides = SIDES.map((_, side) => this.#newSide(side));
    this.rules = h("div");
    const box = textBox("Find a person", (label) => label && onFind(label), {
      placeholder: "label",
    });
    const next = h("button", { onclick: onNextCase }, "Next case");
    this.element = h(
      "div.ec-person",
      { role: "region", "aria-label": "Person" },
      h("div.ec-row", {}, h("span", {}, "Find"), box.element, next),
      this.head,
      this.facts,
      this.sides.map(({ element }) => element),
      this.rules,
    );
    this.clear();
  }

  #newSide(side) {
    const acts = Object.keys(this.onAct ? ACTS : {}).map((name) => {
      const onclick = () => this.onAct({ side, kind: name.toLowerCase(), person: this.index });
      return h("button", { onclick }, name);
    });
    const [title, body] = [h("h3"), h("div")];
    return {
      acts,
      title,
      body,
      element: h("section", {}, title, h("div.ec-chips", {}, acts), body),
    };
  }

  clear() {
    for (const element of [this.head, this.rules, ...this.sides.map((side) => side.element)])
      element.hidden = true;
    fill(this.facts, h("p", {}, INVITATION));
  }

  show({ index, label, attributes, sides: stories }, sides) {
    const neighbours = sides.map(({ contacts }) => contacts.neighbours(index));
    const counts = new Set(neighbours.map(({ length }) => whole(length)));
    const degree = [...counts].join(" in A, ") + (counts.size > 1 ? " in B" : "");
    this.index = index;
    this.head.hidden = this.rules.hidden = false;
    setText(this.name, `Person ${label}`);
    fill(this.facts, table([["Contacts", degree], ...attributes]));
    this.sides.forEach(({ element, title, acts, body }, side) => {
      element.hidden = side >= stories.length;
      if (element.hidden) return;
      const [story, code] = [stories[side], sides[side].picture[index]];
      setText(title, (stories.length > 1 ? `${SIDES[side]}: ` : "") + STATES[healthOf(code)]);
      for (const act of acts) act.disabled = !ACTS[act.textContent](code);
      if (story.error) this.problems++;
      const history = this.#history(story.history);
      fill(body, around(index, neighbours[side], sides[side]), reasons(story), history);
    });
    if (stories.every(({ reasons }) => reasons)) this.#showRules(stories);
  }

  #showRules(stories) {
    const found = stories.flatMap(({ reasons }) => reasons).filter(({ source }) => source);
    const rules = [...new Map(found.map(({ behaviour, source }) => [behaviour, source]))];
    if (this.shownRules === (this.shownRules = JSON.stringify(rules))) return;
    const rule = ([name, source]) => {
      const open = source.split("\n").length < 16;
      return h("details", { open }, h("summary", {}, `The rule: ${name}`), h("pre", {}, source));
    };
    fill(this.rules, rules.map(rule));
  }

  #history(lines) {
    const link = ({ index, label }) =>
      h("button.ec-link", { onclick: () => this.onPick(index) }, label);
    const items = lines.slice(-MOST_LINES).map(({ day, text, others }) =>
      h(
        "li",
        {},
        h("span.ec-hint", {}, `day ${day}`),
        h(
          "span",
          {},
          text,
          others.map((other, i) => [i ? ", " : " ", link(other)]),
        ),
      ),
    );
    return [
      h("h4", {}, lines.length > MOST_LINES ? `History (the latest ${MOST_LINES})` : "History"),
      items.length
        ? h("ol.ec-history", {}, items)
        : h("div.ec-hint", {}, "Nothing has happened to them yet."),
    ];
  }
}

function table(rows) {
  return h(
    "dl",
    {},
    rows.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

function around(person, neighbours, { picture, contacts }) {
  const count = (test) => whole(neighbours.filter((other) => test(picture[other])).length);
  const today = contacts.layers.map(() => 0);
  contacts.meet(person, new Set(), (_, layer) => today[layer]++);
  const byLayer = contacts.layers.map(({ name }, layer) => [`Today: ${name}`, whole(today[layer])]);
  return table([
    ["Infectious contacts", count((code) => healthOf(code) === INFECTIOUS)],
    ["Vaccinated contacts", count((code) => code & DOSED)],
    ...(contacts.layerOfGraph.length > 1 ? byLayer : []),
  ]);
}

function reasons({ reasons: found, decisions = [], error, caution }) {
  if (error) return h("p.ec-problem", {}, error);
  if (found === null) return h("p.ec-hint", {}, "Running this day again to find their reasons…");
  return [
    caution && h("p.ec-problem", {}, caution),
    decisions.length > 0 && [h("h4", {}, "Final decision"), table(decisions)],
    found.map(({ behaviour, title, verdict, numbers, memories }) => [
      h("h4", {}, title, " ", title !== behaviour && h("small", {}, behaviour)),
      verdict && h("p.ec-verdict", {}, verdict),
      table(numbers),
      memories.length > 0 && [h("div.ec-hint", {}, "Remembers"), table(memories)],
      !verdict &&
        !numbers.length &&
        h("div.ec-hint", {}, "It has nothing to decide for them today."),
    ]),
  ];
}
