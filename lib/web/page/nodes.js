// SPDX-License-Identifier: GPL-3.0-or-later
// The table of nodes, which can be searched and sorted.

import { saveCsv } from "./csv.js";
import { bar, cell, element, find, foreign } from "./dom.js";
import { dateOf, duration, keyOf } from "./format.js";
import { Rows } from "./rows.js";
import { adjust, get, nodeAddress, route, state } from "./state.js";

/** The bars' scale, which the column's heading states. */
const SNR_DB = { low: -25, high: 25 };
const USUAL_ORDER = "-heard";

/** What each column sorts by. An order is a column's name, with a minus before it if it descends. */
const COLUMNS = {
  name: (node) => node.name || node.id,
  protocol: (node) => node.protocol,
  frames: (node) => node.frames,
  missed: (node) => node.missed,
  battery: (node) => node.battery_percent,
  snr: (node) => node.snrs_db.at(-1),
  heard: (node) => node.last_unix_s,
};

const section = find("#nodes");
const headings = section.querySelectorAll("th[data-column]");
let shown = [];

export const agoOf = (node) => `${duration(state.status.unix_time_s - node.last_unix_s)} ago`;

function cellsOf(node) {
  const snr = COLUMNS.snr(node);
  return [
    cell("content whole", foreign(node.name || node.id), " ", foreign(node.name && node.id, "quiet")),
    cell("wide-only", element("span", "tag", node.protocol)),
    cell("number", node.frames),
    cell("number wide-only", node.missed ?? "–"),
    cell("number wide-only", node.battery_percent?.toFixed(0) ?? "–"),
    snr === undefined
      ? cell("number quiet", "relayed")
      : cell("number", snr.toFixed(1), bar((snr - SNR_DB.low) / (SNR_DB.high - SNR_DB.low))),
    cell("number quiet", agoOf(node)),
  ];
}

/** Nodes without the value come last. */
function sorted(nodes, order) {
  const [column, sign] = order.startsWith("-") ? [order.slice(1), -1] : [order, 1];
  const valueOf = Object.hasOwn(COLUMNS, column) ? COLUMNS[column] : COLUMNS.heard;
  for (const heading of headings) {
    heading.ariaSort = heading.dataset.column === column ? (sign < 0 ? "descending" : "ascending") : null;
  }
  const compare = (first, second) => (typeof first === "string" ? first.localeCompare(second) : first - second);
  const isKnown = (node) => valueOf(node) !== undefined;
  const known = nodes.filter(isKnown).sort((first, second) => sign * compare(valueOf(first), valueOf(second)));
  return [...known, ...nodes.filter((node) => !isKnown(node))];
}

const rows = new Rows(section, { keyOf, cellsOf, choose: (node) => location.assign(nodeAddress(keyOf(node))) });

export const nodesView = {
  async refresh({ words = "", order = USUAL_ORDER }, isAskedFor) {
    shown = sorted((await get("nodes", { words })).nodes, order);
    rows.show(shown, isAskedFor);
  },
};

for (const heading of headings) {
  heading.addEventListener("click", () => {
    const { column } = heading.dataset;
    const [first, second] = heading.matches(".number") ? [`-${column}`, column] : [column, `-${column}`];
    adjust({ order: (route().order ?? USUAL_ORDER) === first ? second : first });
  });
}

find(".export", section).addEventListener("click", () => saveCsv("nodes", shown.map((node) => ({
  protocol: node.protocol,
  id: node.id,
  name: node.name,
  frames: node.frames,
  missed: node.missed,
  snr_db: COLUMNS.snr(node),
  battery_percent: node.battery_percent,
  latitude: node.latitude,
  longitude: node.longitude,
  first_heard: dateOf(node.first_unix_s),
  last_heard: dateOf(node.last_unix_s),
}))));
