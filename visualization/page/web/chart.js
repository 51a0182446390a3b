// One live chart. Side B is dashed, the pair approximation dotted, and days to come are faint.
// A chart that has shown only zero is hidden.

import { timeAxis, verticalAxis } from "./axes.js";
import { fitCanvas, h, rounded, setText, symbol, whole } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [44, 14, 7, 19];
const DASHES = [[], [7, 4]];

export class Chart {
  constructor({ title, scale, lines }, overview, theme, onSeek) {
    const { people, seasons, marks, colours } = overview;
    Object.assign(this, { scale, people, seasons, marks });
    const themed = (colour) =>
      theme.colours[Object.keys(colours.light).find((name) => colours.light[name] === colour)];
    this.lines = lines.map((line, place) => {
      const value = h("b");
      const colour = themed(line.colour) ?? line.colour;
      const mark = h("i.ec-stroke", { style: `color: ${colour}` });
      const label = h("span", {}, symbol(line.label));
      const properties = {
        hidden: place > 0 && line.column !== "vaccinated",
        "data-column": line.column,
      };
      return { ...line, colour, value, key: h("span.ec-key", properties, mark, label, " ", value) };
    });
    const equations = (this.equations = overview.sides.map((side) => side.equations));
    const isMain = lines[0].column === "infectious";
    const isApproximated = isMain && equations.some((each) => each.columns);
    const note = isMain && equations.find((each) => each.note)?.note;
    const dotted = h("span.ec-key", {}, h("i.ec-stroke.ec-dotted"), "Pair approximation");
    this.canvas = h("canvas", { role: "img", "aria-label": title });
    this.canvas.onpointerdown = this.canvas.onpointermove = (event) => {
      const share = (event.offsetX - LEFT) / (this.canvas.clientWidth - LEFT - RIGHT);
      const { start, end } = this.time;
      if (event.buttons === 1)
        onSeek(Math.round(start + Math.min(Math.max(share, 0), 1) * (end - start)));
    };
    this.element = h(
      "figure.ec-chart.ec-card",
      { "data-scale": scale, hidden: !isMain },
      h(
        "figcaption",
        {},
        h("h3", {}, title),
        h(
          "div.ec-keys",
          {},
          this.lines.map(({ key }) => key),
          isApproximated && dotted,
        ),
        note && h("span.ec-hint", {}, note),
      ),
      h("div.ec-frame", {}, this.canvas),
    );
  }

  /** Work out the curves, and write the day's numbers in the key. */
  update({ sides, day, reached }, theme) {
    const room = Math.max(2, (this.width - LEFT) / 50);
    this.time = timeAxis(this.scale, this.seasons, day, reached, room);
    this.curves = this.lines.flatMap((line) => this.#curves(line, sides, day, reached, theme));
  }

  measure() {
    this.width = this.canvas.clientWidth || this.element.parentElement.firstChild.clientWidth;
  }

  draw({ day, reached }, theme) {
    const { curves } = this;
    const { start, end } = this.time;
    const { width, height, ratio } = fitCanvas(this.canvas);
    if (!width || !height) return;
    const context = this.canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);

    const low = Math.min(...curves.map((curve) => curve.low));
    const high = Math.max(...curves.map((curve) => curve.high));
    const ticks = Math.max(2, Math.min(5, Math.round((height - TOP - BOTTOM) / 26)));
    const axis = verticalAxis(this.scale, low, high, ticks);
    const x = (when) => LEFT + ((when - start) / (end - start)) * (width - LEFT - RIGHT);
    const y = (value) => height - BOTTOM - axis.place(value) * (height - TOP - BOTTOM);
    this.#drawAxes(context, axis, x, y, width, height, theme);
    for (const curve of curves) this.#drawCurve(context, curve, x, y);
    this.#drawMarks(context, x, height, theme);
    if (day < reached) {
      Object.assign(context, { fillStyle: theme.paper, globalAlpha: 0.65 });
      context.fillRect(Math.max(x(day), LEFT), 0, width, height - BOTTOM + 2);
    }
    Object.assign(context, { fillStyle: theme.ink, globalAlpha: 0.45 });
    context.fillRect(Math.max(x(day), LEFT) - 0.5, TOP, 1, height - TOP - BOTTOM);
    context.globalAlpha = 1;
  }

  /** A line's curves for each side. Its key is brought up to date, or hidden if it is all zero. */
  #curves(line, sides, day, reached, theme) {
    const bySeason = this.scale === "seasons";
    const period = bySeason ? this.seasons.length : 1;
    const { start, end } = this.time;
    const factor = line.counts ? 1 / this.people : 1;
    const { colour } = line;
    const curve = (values, count, style) => {
      const found = {
        values,
        start,
        count: Math.min(count, values.length, end + 1),
        factor,
        period,
        ...style,
      };
      let [low, high] = [Infinity, -Infinity];
      for (let i = start; i < found.count; i++) {
        if (!this.#isDrawable(values[i])) continue;
        low = Math.min(low, values[i] * factor);
        high = Math.max(high, values[i] * factor);
      }
      return { ...found, low, high };
    };

    const series = sides.map(
      (side) => (bySeason ? side.seasons[line.column] : side.columns.get(line.column)) ?? [],
    );
    const lengthOn = (when) => (bySeason ? Math.floor(when / period) : when + 1);
    const agents = series.map((values, side) =>
      curve(values, lengthOn(reached), { colour, dash: DASHES[side] }),
    );
    const equations = sides
      .map((_, side) => this.equations[side].columns?.[line.column])
      .filter(Boolean)
      .map((values) =>
        curve(values, Infinity, { colour: theme.ink, dash: [1.5, 3.5], thin: true }),
      );

    if (agents.some(({ low, high }) => low < 0 || high > 0))
      line.key.hidden = this.element.hidden = false;
    const today = series.map((values) => values[Math.min(lengthOn(day), values.length) - 1]);
    setText(line.value, today.map((value) => this.#figure(value, line)).join(" | "));
    return line.key.hidden ? [] : [...agents, ...equations];
  }

  #isDrawable(value) {
    return Number.isFinite(value) && (this.scale !== "ratio" || value > 0);
  }

  #figure(value, { counts }) {
    if (!Number.isFinite(value)) return "–";
    if (counts || Math.abs(value) >= 1000) return whole(value);
    if (this.scale === "ratio") return value.toFixed(value < 10 ? 2 : 0);
    return this.scale === "number" ? rounded(value) : `${Math.round(100 * value)}%`;
  }

  #drawAxes(context, axis, x, y, width, height, theme) {
    Object.assign(context, {
      font: `12px ${theme.font}`,
      textAlign: "right",
      textBaseline: "middle",
    });
    for (const tick of axis.ticks) {
      context.fillStyle = tick === (this.scale === "ratio" ? 1 : 0) ? theme.muted : theme.rule;
      context.fillRect(LEFT, Math.round(y(tick)), width - LEFT - RIGHT, 1);
      context.fillStyle = theme.muted;
      context.fillText(axis.label(tick), LEFT - 6, y(tick));
    }
    context.textAlign = "center";
    for (const [when, label] of this.time.ticks) context.fillText(label, x(when), height - 7);
  }

  #drawMarks(context, x, height, theme) {
    context.fillStyle = theme.ink;
    for (const [side, day] of this.marks) {
      if (day < this.time.start || day > this.time.end) continue;
      context.fillText(side ? "▽" : "▼", x(day), TOP);
      for (let y = TOP + 6; y < height - BOTTOM; y += 4) context.fillRect(x(day) - 0.5, y, 1, 1.5);
    }
  }

  #drawCurve(context, { values, start, count, factor, period, colour, dash, thin }, x, y) {
    const lineWidth = thin ? 1.5 : 2.2;
    Object.assign(context, {
      strokeStyle: colour,
      fillStyle: colour,
      lineWidth,
      lineJoin: "round",
    });
    const shift = period > 1 ? 0.5 : 0;
    // Where many days share a pixel, the largest stands for them, so that no peak is lost.
    const stride = Math.max(1, Math.floor(1 / (x(period) - x(0)) / 2));
    const path = new Path2D();
    let joined = false;
    for (let i = start; i < count; i += stride) {
      const drawable = values
        .slice(i, Math.min(i + stride, count))
        .filter((value) => this.#isDrawable(value));
      if (drawable.length) {
        const point = [x((i + shift) * period), y(Math.max(...drawable) * factor)];
        path[joined ? "lineTo" : "moveTo"](...point);
        if (period > 1 || count === 1) context.fillRect(point[0] - 2, point[1] - 2, 4, 4);
      }
      joined = drawable.length > 0;
    }
    context.setLineDash(dash);
    context.stroke(path);
  }
}
