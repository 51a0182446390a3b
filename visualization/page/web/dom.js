// Small tools for building the page. Text always goes in as text, never as markup.

/** An element: `h("button.ec-chip", { title, onclick }, "Label")`. Dashed keys are attributes. */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  fill(element, ...children);
  return element;
}

/** Replace an element's children. Arrays are flattened, and false, null and "" left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child));
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A paper's symbol, with whatever follows an underscore set as a subscript. */
export function symbol(text) {
  return text
    .split(/(?<=^\S{1,2}|[ ,]\S{1,2})_([A-Za-z]+)/)
    .map((part, i) => (i % 2 ? h("sub", {}, part) : part));
}

const WHOLE = new Intl.NumberFormat("en-GB");
export const whole = (number) => WHOLE.format(Math.round(number));
export const rounded = (number, figures = 3) => String(Number(number.toPrecision(figures)));

export const SIDES = ["A", "B"];

/** Match a canvas to its size on the screen. Returns that size in CSS pixels. */
export function fitCanvas(canvas) {
  const ratio = Math.min(window.devicePixelRatio || 1, 2);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  return { width, height, ratio };
}

export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
