// SPDX-License-Identifier: GPL-3.0-or-later
// One reading over time.

import { element, svg } from "./dom.js";
import { clockOf, dayOf, roundStep, ticks, timeOf } from "./format.js";

const [WIDTH, HEIGHT] = [400, 150];
const PLOT = { left: 46, right: WIDTH - 22, top: 8, bottom: HEIGHT - 22 };
const TICKS = 4;
const DAY_S = 86400;
const TIME_STEPS_S = [60, 120, 300, 900, 1800, 3600, 10800, 21600, ...[0.5, 1, 2, 7, 14, 30, 61, 122].map((days) => days * DAY_S)];
/** More points than this are drawn as a line alone. */
const MAX_DOTS = 60;

const UNITS = { db: "dB", percent: "%", v: "V", c: "°C", hpa: "hPa", ppm: "ppm", mm: "mm", bpm: "bpm", lux: "lux",
  deg: "°", m_s: "m/s", ug_m3: "µg/m³" };

/** A record key ends in its unit. */
function labelOf(key) {
  const unit = Object.keys(UNITS).find((each) => key.endsWith(`_${each}`));
  const words = (unit ? key.slice(0, -unit.length - 1) : key).replaceAll("_", " ");
  return [words === "snr" ? "SNR" : words[0].toUpperCase() + words.slice(1), UNITS[unit] ?? ""];
}

function valueAxis(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step = roundStep((most - least || Math.abs(most) / 10 || 1) / TICKS);
  const [low, high] = [step * (Math.ceil(least / step) - 1), step * (Math.floor(most / step) + 1)];
  const yOf = (value) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (value - low)) / (high - low);
  const marks = ticks(low - step / 2, high + step / 2, step).flatMap((value) => [
    svg("line", { x1: PLOT.left, x2: PLOT.right, y1: yOf(value), y2: yOf(value) }),
    svg("text", { x: PLOT.left - 6, y: yOf(value) + 4, "text-anchor": "end" }, value),
  ]);
  return [yOf, marks];
}

function timeAxis(first, last) {
  const start = Math.min(first, last - 2 * TIME_STEPS_S[0]);
  const step = TIME_STEPS_S.find((each) => each >= (last - start) / TICKS) ?? last - start;
  const zone = -60 * new Date().getTimezoneOffset();
  const xOf = (time) => PLOT.left + ((PLOT.right - PLOT.left) * (time - start)) / (last - start);
  const marks = ticks(start + zone, last + zone, step).map((local) =>
    svg("text", { x: xOf(local - zone), y: HEIGHT - 5, "text-anchor": "middle" },
      local % DAY_S ? clockOf(local - zone).slice(0, 5) : dayOf(local - zone)));
  return [xOf, marks];
}

/** `points` are pairs of a Unix time and a value, the oldest first. */
export function chart(key, points) {
  const [name, unit] = labelOf(key);
  const [lastTime, lastValue] = points.at(-1);
  const [yOf, valueMarks] = valueAxis(points.map(([, value]) => value));
  const [xOf, timeMarks] = timeAxis(points[0][0], lastTime);
  const places = points.map(([time, value]) => [xOf(time).toFixed(1), yOf(value).toFixed(1)]);
  const dots = places.slice(places.length > MAX_DOTS ? -1 : 0).map(([cx, cy]) => svg("circle", { cx, cy, r: 2.5 }));
  const latest = `${+lastValue.toFixed(2)} ${unit} at ${timeOf(lastTime)}`;
  return element("figure", "",
    element("figcaption", "", element("h3", "", name), element("span", "quiet", latest)),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${name} over time` },
      ...valueMarks, ...timeMarks, svg("polyline", { points: places.join(" ") }), ...dots));
}
