// SPDX-License-Identifier: GPL-3.0-or-later
// Numbers and times as the page writes them.

export const megahertz = (hz) => (hz / 1e6).toFixed(3);

export function duration(seconds) {
  const [unit, size] = [["d", 86400], ["h", 3600], ["min", 60]].find(([, each]) => seconds >= 2 * each) ?? ["s", 1];
  return `${Math.max(0, Math.floor(seconds / size))} ${unit}`;
}

export const dateOf = (unixS) => new Date(1000 * unixS);

const CLOCK = new Intl.DateTimeFormat([], { timeStyle: "medium", hourCycle: "h23" });
const DAY = new Intl.DateTimeFormat([], { month: "short", day: "numeric" });

export const clockOf = (unixS) => CLOCK.format(dateOf(unixS));
export const dayOf = (unixS) => DAY.format(dateOf(unixS));

/** It has the day too, unless that is today. */
export function timeOf(unixS) {
  const isToday = dateOf(unixS).toDateString() === new Date().toDateString();
  return isToday ? clockOf(unixS) : `${dayOf(unixS)} ${clockOf(unixS)}`;
}

/** The smallest of 1, 2 or 5 times a power of ten that is no less than this. */
export const roundStep = (least) =>
  [1, 2, 5, 10].map((each) => each * 10 ** Math.floor(Math.log10(least))).find((each) => each >= least);

/** The multiples of `step` from `low` to `high`. */
export function ticks(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => +((first + index) * step).toPrecision(12));
}

/** The history names nodes and channels as "protocol name". This gives the two. */
export const partsOf = (key) => [key.slice(0, key.indexOf(" ")), key.slice(key.indexOf(" ") + 1)];

export const keyOf = (node) => `${node.protocol} ${node.id}`;
