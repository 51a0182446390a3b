// A chart's scales and ticks.

import { rounded } from "./dom.js";

const DAY_AND_MONTH = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});
const MONTH = new Intl.DateTimeFormat("en-GB", { month: "short", timeZone: "UTC" });

const percent = (share) => `${rounded(100 * share)}%`;

/** A round step that cuts a range into at most `count` parts. */
function roundStep(range, count) {
  const power = 10 ** Math.floor(Math.log10(range / count));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= (range / count) * 0.999);
}

/** The last day on an axis. It grows in jumps, so that the curves hold still between them. */
function lastDay(reached, first, jump) {
  let end = first;
  while (end < reached) end += jump * Math.ceil(end / jump / 3);
  return end;
}

export const seasonOf = (day, seasons) => Math.floor(Math.max(day - 1, 0) / seasons.length);

/** A day's date, such as "12 Oct". A year has 365 days. */
export function dateOf(day, seasons, format = DAY_AND_MONTH) {
  return format.format(Date.UTC(2001, 0, 1 + ((seasons.starts + day - 1) % seasons.length)));
}

/**
 * The days that a chart spans, with ticks as pairs of a day and its label. In a seasonal model
 * that is the season of the day shown, or all seasons for the chart that has a point for each.
 */
export function timeAxis(scale, seasons, day, reached, count) {
  const every = (step, end) =>
    Array.from({ length: Math.floor(end / step) + 1 }, (_, i) => i * step);
  if (!seasons) {
    const end = lastDay(reached, 60, 20);
    return {
      start: 0,
      end,
      ticks: every(roundStep(end, count), end).map((when) => [when, when || "day 0"]),
    };
  }
  const { length } = seasons;
  if (scale === "seasons") {
    const end = lastDay(reached / length, 5, 5);
    const named = every(Math.max(1, roundStep(end, count)), end - 1);
    return {
      start: 0,
      end: end * length,
      ticks: named.map((i) => [(i + 0.5) * length, i || "season 0"]),
    };
  }
  const start = seasonOf(day, seasons) * length;
  const middles = every((length / 12) * Math.ceil(10 / count), length - 40).map(
    (days) => start + Math.round(days) + 4,
  );
  return {
    start: start + 1,
    end: start + length,
    ticks: middles.map((when) => [when, dateOf(when, seasons, MONTH)]),
  };
}

/** A vertical axis that holds `low` to `high`. `place` gives a value's height, from 0 to 1. */
export function verticalAxis(scale, low, high, count) {
  if (scale === "ratio") {
    const bottom = Math.log10(Math.min(low / 1.1, 0.45));
    const top = Math.log10(Math.max(1.1 * high, 2.2));
    const [base, span] = [top - bottom < 0.4 * count ? 2 : 10, top - bottom];
    const step = Math.log10(base) * Math.ceil(span / Math.log10(base) / (count + 1));
    const ticks = [];
    for (let i = Math.ceil(bottom / step); i * step <= top; i++) ticks.push(10 ** (i * step));
    const place = (value) => (Math.log10(value) - bottom) / span;
    return { ticks, place, label: (value) => rounded(value) };
  }
  const least = { people: 0.002, share: 0.05, seasons: 0.05 }[scale] ?? 0;
  const [from, to] = [Math.min(low, 0), Math.max(high, least)];
  const step = roundStep(to - from || 1, count);
  const [bottom, top] = [Math.floor(from / step), Math.max(Math.ceil(to / step - 1e-9), 1)];
  return {
    ticks: Array.from({ length: top - bottom + 1 }, (_, i) => (bottom + i) * step),
    place: (value) => (value / step - bottom) / (top - bottom),
    label: scale === "number" ? (value) => rounded(value) : percent,
  };
}
