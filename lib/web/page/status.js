// SPDX-License-Identifier: GPL-3.0-or-later
// The gateway's health, its channels and its nodes.

import { cell, choosableRow, element, megahertz } from "./dom.js";
import { filterBy } from "./frames.js";

const SPARK = { width: 90, height: 20, minRangeDb: 6 };

let lastStatus = null;

/** The share of the time that the busiest modem has worked since the last status. */
function loadOf(status) {
  const before = lastStatus?.modems.length ? lastStatus : null;
  const seconds = status.signal_s - (before?.signal_s ?? 0);
  const busy = status.modems.map((modem, index) => modem.busy_s - (before?.modems[index].busy_s ?? 0));
  return seconds > 0 ? Math.max(0, ...busy) / seconds : 0;
}

function duration(seconds) {
  const [unit, size] = [["d", 86400], ["h", 3600], ["min", 60]].find(([, each]) => seconds >= 2 * each) ?? ["s", 1];
  return `${Math.max(0, Math.floor(seconds / size))} ${unit}`;
}

function showHealth(status) {
  const sum = (key) => status.modems.reduce((total, modem) => total + modem[key], 0);
  const load = loadOf(status);
  const dropped = sum("dropped") + status.undelivered;
  const tiles = [
    ["Frames", sum("frames")],
    ["Bad frames", sum("bad")],
    ["Noise, dBFS", status.noise_dbfs?.toFixed(1) ?? "–"],
    ["Modem load", `${Math.round(100 * load)} %`, load > 0.9],
    ["Overflows", status.overflows, status.overflows > 0],
    ["Skipped", `${sum("skipped_s").toFixed(1)} s`, sum("skipped_s") > 0],
    ["Dropped", dropped, dropped > 0],
  ];
  if (sum("filtered")) tiles.push(["Other sync word", sum("filtered")]);
  if (status.reopenings) tiles.push(["Radio reopened", status.reopenings, true]);
  if (status.servers) {
    const isUp = status.servers_up === status.servers;
    tiles.push(["Server", isUp ? "up" : "down", !isUp], ["Downlinks", status.downlinks_sent]);
    tiles.push(["Refused", status.downlinks_refused, status.downlinks_refused > 0]);
  }
  tiles.push(["Running for", duration(status.signal_s)]);
  document.querySelector("#health").replaceChildren(
    ...tiles.map(([name, value, isBad]) =>
      element("div", "", element("dt", "", name), element("dd", isBad ? "bad" : "", value))),
  );
  const removed = document.querySelector("#removed");
  removed.textContent = `Removed so far: ${status.removed}.`;
  removed.hidden = !status.removed;
}

function channelRow(channel) {
  const filled = element("span");
  filled.style.width = `${Math.min(100, 100 * channel.load)}%`;
  return element(
    "tr", "",
    cell("", megahertz(channel.freq_hz)),
    cell("number", +(channel.bw_hz / 1e3).toPrecision(4)),
    cell("number", channel.frames),
    cell("", element("span", "bar", filled), `${(100 * channel.load).toFixed(1)} %`),
    cell("number", channel.noise_dbfs?.toFixed(1) ?? "–"),
  );
}

function svg(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

/** The SNR of a node's last frames against their times. */
function sparkline({ times_s: times, snrs_db: snrs }) {
  const [low, high] = [Math.min(...snrs), Math.max(...snrs)];
  const range = Math.max(SPARK.minRangeDb, high - low);
  const points = times.map((time, index) => [
    SPARK.width * (1 - (times.at(-1) - time) / (times.at(-1) - times[0] || 1)),
    SPARK.height * (0.5 - (snrs[index] - (low + high) / 2) / range),
  ]);
  const chart = svg("svg", { class: "spark", viewBox: `0 0 ${SPARK.width} ${SPARK.height}` });
  const [cx, cy] = points.at(-1);
  const title = svg("title", {});
  title.textContent = `${low} to ${high} dB in ${duration(times.at(-1) - times[0])}`;
  chart.append(title, svg("polyline", { points: points.join(" ") }), svg("circle", { cx, cy, r: 2.5 }));
  return chart;
}

function nodeRow(node, nowS) {
  const snr = node.snrs_db.length ? [sparkline(node), node.snrs_db.at(-1).toFixed(1)] : ["relayed"];
  return choosableRow(
    () => filterBy(node.id),
    cell("name", node.id, element("span", "quiet", `  ${node.name}`)),
    cell("wide-only", element("span", "tag", node.protocol)),
    cell("number", node.frames),
    cell("number", node.missed ?? "–"),
    cell("", ...snr),
    cell("number quiet wide-only", `${duration(nowS - node.last_time_s)} ago`),
  );
}

export function showStatus(status, nodes) {
  showHealth(status);
  document.querySelector("#channels tbody").replaceChildren(...status.channels.map(channelRow));
  document.querySelector("#nodes tbody").replaceChildren(...nodes.map((node) => nodeRow(node, status.signal_s)));
  lastStatus = status;
}
