// SPDX-License-Identifier: GPL-3.0-or-later
// The gateway's health and its channels.

import { bar, cell, element, fact, find, patch } from "./dom.js";
import { duration, megahertz } from "./format.js";

/** Without new samples for this long, the radio has stalled. */
const STALL_S = 3;
/** The radio counts as clipping for this long after it last did. */
const CLIPPING_S = 10;
const HIGH_LOAD = 0.9;

let last = null;
let load = 0;
let sampledAt = null;
let clippedAt = -Infinity;

/** The share of the time that the busiest modem has worked since the last status. */
function loadOf(status, before) {
  const seconds = status.signal_s - (before?.signal_s ?? 0);
  const busy = status.modems.map((modem, index) => modem.busy_s - (before?.modems[index]?.busy_s ?? 0));
  return seconds > 0 ? Math.max(0, ...busy) / seconds : 0;
}

/** Follows the statuses, and says what is wrong with the radio, if anything. */
export function watchStatus(status) {
  const before = last?.started_unix_s === status.started_unix_s ? last : null;
  const now = status.unix_time_s;
  if (!before || now - before.unix_time_s > 0.5) load = loadOf(status, before);
  if (status.signal_s !== before?.signal_s) sampledAt = now;
  if (before && status.clipped_s > before.clipped_s) clippedAt = now;
  last = status;
  if (!status.signal_s || now - sampledAt > STALL_S) return "No samples";
  return now - clippedAt < CLIPPING_S ? "Clipping" : null;
}

function tilesOf(status) {
  const sum = (key) => status.modems.reduce((total, modem) => total + modem[key], 0);
  const dropped = sum("dropped") + status.undelivered;
  const tiles = [
    ["Frames", sum("frames")],
    ["Bad frames", sum("bad")],
    ["Noise, dBFS", status.noise_dbfs?.toFixed(1) ?? "–"],
    ["Clipped", `${status.clipped_s.toFixed(1)} s`, status.clipped_s > 0],
    ["Modem load", `${Math.round(100 * load)} %`, load > HIGH_LOAD],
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
  return [...tiles, ["Running for", duration(status.signal_s)]];
}

const channelRow = (channel) => element(
  "tr", "",
  cell("", megahertz(channel.freq_hz)),
  cell("number", +(channel.bw_hz / 1e3).toPrecision(4)),
  cell("number", channel.frames),
  cell("number", `${(100 * channel.load).toFixed(1)} %`, bar(channel.load)),
  cell("number", channel.noise_dbfs?.toFixed(1) ?? "–"),
);

export function showStatus(status) {
  patch(find("#health"), tilesOf(status).map(([name, value, isBad]) => fact(name, value, isBad ? "bad" : "")));
  patch(find("#channels tbody"), status.channels.map(channelRow));
  patch(find("#removed"), status.removed ? [element("p", "note", `Removed so far: ${status.removed}.`)] : []);
}
