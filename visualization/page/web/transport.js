// The bar along the bottom: the buttons, the day, the timeline with the acts, R₀ and the speed.

import { dateOf, seasonOf } from "./axes.js";
import { SIDES, fill, h, setText } from "./dom.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 200, 1000];

export class Transport {
  saved = 0; // the last day of a replay

  constructor(player, onReset) {
    this.player = player;
    const button = (name, key, onclick) =>
      h(`button.ec-${name.toLowerCase()}`, { onclick, title: key }, name);
    this.play = button("Play", "Space", () => player.play());
    this.play.setAttribute("aria-pressed", false);
    this.day = h("div.ec-day", {}, "Day 0");
    this.remark = h("div.ec-hint");
    this.timeline = h("input.ec-timeline", {
      type: "range",
      min: 0,
      max: 0,
      "aria-label": "Timeline",
      oninput: () => player.seek(this.timeline.valueAsNumber),
    });
    const skip = h("input", {
      type: "checkbox",
      checked: true,
      onchange: () => (player.skipQuiet = skip.checked),
    });
    this.skip = h("label.ec-switch", { hidden: true }, skip, "Skip quiet days");
    const speeds = SPEEDS.map((speed) =>
      h(
        "option",
        { value: speed, selected: speed === player.speed },
        `${speed} day${speed > 1 ? "s" : ""} a second`,
      ),
    );
    const speed = h(
      "select",
      { "aria-label": "Speed", onchange: () => (player.speed = Number(speed.value)) },
      speeds,
    );
    this.marks = h("div.ec-marks");
    this.r0 = h("div.ec-r0", {
      title: "Cases caused by one case, before anyone acts or is immune",
    });
    this.element = h(
      "footer.ec-transport",
      {},
      this.play,
      button("Pause", "Space", () => player.pause()),
      button("Step", "Right arrow", () => player.step()),
      button("Reset", "Back to the start, with the same settings", onReset),
      h("div.ec-clock", {}, this.day, this.remark),
      h("div.ec-track", {}, this.marks, this.timeline),
      this.r0,
      this.skip,
      speed,
    );
  }

  show(overview) {
    const { marks, sides } = (this.overview = overview);
    const mark = ([side, day, words]) => {
      const title = `${sides.length > 1 ? `${SIDES[side]}, d` : "D"}ay ${day}: ${words}`;
      const properties = { title, "aria-label": title, onclick: () => this.player.seek(day) };
      const style = `--day: ${day}`;
      return h("button.ec-flag", { ...properties, style, tabIndex: -1 }, side ? "▽" : "▼");
    };
    fill(this.marks, marks.map(mark));
    const figures = new Set(sides.map(({ r0 }) => r0.toFixed(r0 < 1 ? 2 : 1)));
    const isLow = sides.every(({ r0 }) => r0 <= 1);
    const warning = isLow && h("div.ec-hint", {}, "Too low to take off");
    fill(this.r0, h("b", {}, `R₀ ≈ ${[...figures].join(" | ")}`), warning);
  }

  /** The end of the timeline, which has room for acts that are still to come. */
  get lastDay() {
    return Math.max(this.player.reached, this.saved, ...this.overview.marks.map(([, day]) => day));
  }

  update() {
    const { day, ended, playing, settled } = this.player;
    const { seasons } = this.overview;
    setText(this.day, `Day ${day}`);
    const season = seasons ? `Season ${seasonOf(day, seasons)}, ${dateOf(day, seasons)}` : "";
    setText(this.remark, ended ? "The run has ended" : season);
    this.play.setAttribute("aria-pressed", playing);
    this.skip.hidden = !seasons;
    this.timeline.max = this.lastDay;
    this.marks.style.setProperty("--last", this.lastDay || 1);
    if (playing || settled) this.timeline.value = day; // never pull it from under the pointer
  }
}
