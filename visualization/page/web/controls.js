// Single controls. Each is an element with `set`, which shows the value that is in force.

import { h, rounded, symbol } from "./dom.js";

function shown(value) {
  if (value === null) return "";
  return typeof value === "number" && !Number.isInteger(value) ? rounded(value, 6) : String(value);
}

/** A box whose text goes to Python as typed. A reply never overwrites what is being typed. */
export function textBox(label, commit, properties = {}) {
  let typing = false;
  const element = h("input.ec-value", {
    type: "text",
    "aria-label": label,
    autocomplete: "off",
    spellcheck: false,
    oninput: () => (typing = true),
    onblur: () => (typing = false),
    onchange: () => {
      typing = false;
      commit(element.value.trim());
    },
    ...properties,
  });
  return { element, set: (value) => typing || (element.value = shown(value)) };
}

/** `options` has a value, a label and perhaps a description for each choice. */
export function dropDown(label, options, commit) {
  const choices = options.map(([value, text, title = ""]) => h("option", { value, title }, text));
  const element = h(
    "select",
    { "aria-label": label, onchange: () => commit(element.value) },
    choices,
  );
  return { element, set: (value) => (element.value = value) };
}

export function tickBox(label, title, commit, second = "") {
  const box = h("input", { type: "checkbox", onchange: () => commit(box.checked) });
  const element = h(
    "label.ec-switch",
    { title },
    box,
    h("span", {}, label, " ", h("small", {}, second)),
  );
  return { element, set: (value) => (box.checked = value) };
}

/** The control for one of a model's parameters. */
export function parameterControl(parameter, commit) {
  const { name, label, meaning, kind, choices, slider, allowed } = parameter;
  const title = `${name}: ${allowed}`;
  const row = (...children) => h("div.ec-parameter", { title, "data-parameter": name }, children);
  const hint = meaning && h("div.ec-hint", {}, symbol(meaning));
  if (kind === "switch") {
    const box = tickBox(label, "", commit);
    return { element: row(box.element, hint), set: box.set };
  }

  const input =
    kind === "choice"
      ? dropDown(
          label,
          choices.map((choice) => [choice, choice]),
          commit,
        )
      : textBox(label, commit, { placeholder: "none" });
  const sign = parameter.symbol && h("span.ec-symbol", {}, symbol(parameter.symbol));
  const range =
    slider &&
    h("input", {
      type: "range",
      ...slider,
      "aria-label": `Slider for ${name}`,
      oninput: () => input.set(range.valueAsNumber),
      onchange: () => commit(range.valueAsNumber),
    });
  return {
    element: row(h("div.ec-row", {}, h("span", {}, sign, label), input.element), hint, range),
    set(value) {
      input.set(value);
      if (range && !range.matches(":active")) range.value = value ?? slider.min;
    },
  };
}
