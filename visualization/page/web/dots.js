// How one person looks. Shape and size differ as well as colour.

// A person's byte, as film.py writes it.
export const STATES = ["susceptible", "exposed", "infectious", "recovered", "immunised", "dead"];
export const [SUSCEPTIBLE, EXPOSED, INFECTIOUS, RECOVERED, IMMUNISED, DEAD] = STATES.keys();
export const DOSED = 8;
export const FULL_NPI = 7 << 4;
export const ISOLATING = 128;
// Coloured by something else, they are one of these two plus their colour's place in the theme.
export const [SHADED, SHADED_ILL, UNKNOWN] = [256, 288, 31];
export const healthOf = (code) => code & 7;
export const npiOf = (code) => (code & FULL_NPI) / FULL_NPI;
export const isIll = (code) =>
  code < SHADED ? healthOf(code) === EXPOSED || healthOf(code) === INFECTIOUS : code >= SHADED_ILL;
export const isDosedOnly = (code) => healthOf(code) === SUSCEPTIBLE && (code & DOSED) > 0;

const SMALL = 2.5; // pixels of radius, below which a ring cannot be seen
const REACH = 1.5; // of a mark, in radii

export function drawDot(context, x, y, radius, code, theme) {
  const health = healthOf(code);
  const circle = (size) => context.arc(x, y, size * radius, 0, 2 * Math.PI);
  const square = (size) =>
    context.rect(x - size * radius, y - size * radius, 2 * size * radius, 2 * size * radius);
  const paint = (colour, path, width) => {
    context.beginPath();
    path();
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: width * radius });
    if (width) context.stroke();
    else context.fill();
  };

  if (code >= SHADED) {
    const colour = theme.shades[code & UNKNOWN];
    const isMarked = isIll(code) && radius > SMALL;
    paint(colour ?? theme.rule, () => circle(isMarked ? 1.1 : 0.95));
    if (isMarked) paint(theme.ink, () => circle(1.2), 0.4);
    return;
  }
  if (health === DEAD) {
    const cross = () =>
      [1, -1].forEach((slope) => {
        context.moveTo(x - radius, y - slope * radius);
        context.lineTo(x + radius, y + slope * radius);
      });
    paint(theme.ink, cross, 0.55);
  } else if (health === IMMUNISED) {
    paint(theme.colours.immunised, () => square(0.88));
  } else if (isDosedOnly(code)) {
    paint(theme.colours.vaccinated, () => square(0.68), 0.4);
  } else if (health === SUSCEPTIBLE) {
    if (radius > SMALL) paint(theme.paper, () => circle(0.95)); // hides the contacts behind
    context.globalAlpha = (radius > SMALL ? 0.9 : 0.75) * (1 - npiOf(code)) ** 2;
    paint(theme.colours.susceptible, () => circle(0.78));
  } else {
    paint(theme.colours[STATES[health]], () => circle(1));
  }
  if (npiOf(code)) {
    context.globalAlpha = Math.min(1, 0.1 + 1.2 * npiOf(code));
    const isOutside = health !== SUSCEPTIBLE || isDosedOnly(code);
    if (isOutside || radius > SMALL)
      paint(theme.colours.protection, () => circle(isOutside ? 1.2 : 0.72), 0.5);
    else paint(theme.colours.protection, () => circle(0.95));
  }
  context.globalAlpha = 1;
  if (code & ISOLATING) paint(theme.ink, () => square(1.25), 0.22);
}

/** Dots as lists of pixels. Copying them into an image is far faster than drawing circles. */
export class Stamps {
  #stamps = new Map();
  #context = document.createElement("canvas").getContext("2d", { willReadFrequently: true });

  constructor(theme) {
    this.theme = theme;
  }

  /** Blend a dot into an ImageData, placed to the nearest half pixel. */
  press({ data, width, height }, x, y, radius, code) {
    const [halfX, halfY] = [Math.round(2 * x), Math.round(2 * y)];
    const key = (Math.round(8 * radius) << 11) | (code << 2) | ((halfX & 1) << 1) | (halfY & 1);
    const stamp = this.#stamps.get(key) ?? this.#make(key, code, halfX & 1, halfY & 1);
    for (let i = 0; i < stamp.length; i += 6) {
      const column = (halfX >> 1) + stamp[i];
      const row = (halfY >> 1) + stamp[i + 1];
      if (column < 0 || row < 0 || column >= width || row >= height) continue;
      const at = 4 * (row * width + column);
      const alpha = stamp[i + 5];
      data[at] += ((stamp[i + 2] - data[at]) * alpha) >> 8;
      data[at + 1] += ((stamp[i + 3] - data[at + 1]) * alpha) >> 8;
      data[at + 2] += ((stamp[i + 4] - data[at + 2]) * alpha) >> 8;
    }
  }

  #make(key, code, halfX, halfY) {
    const radius = (key >> 11) / 8;
    const middle = Math.ceil(REACH * radius) + 1;
    const side = 2 * middle + 1;
    Object.assign(this.#context.canvas, { width: side, height: side });
    drawDot(this.#context, middle + halfX / 2, middle + halfY / 2, radius, code, this.theme);
    const { data } = this.#context.getImageData(0, 0, side, side);
    const pixels = [];
    for (let i = 0; i < side * side; i++) {
      const [red, green, blue, alpha] = data.subarray(4 * i, 4 * i + 4);
      const place = [(i % side) - middle, Math.floor(i / side) - middle];
      if (alpha > 8) pixels.push(...place, red, green, blue, alpha + 1);
    }
    if (this.#stamps.size > 4000) this.#stamps.clear();
    this.#stamps.set(key, Int16Array.from(pixels));
    return this.#stamps.get(key);
  }
}
