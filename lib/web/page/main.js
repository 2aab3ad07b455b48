// SPDX-License-Identifier: GPL-3.0-or-later
// Asks the gateway for what is new. Each request waits for the last, so a slow browser only sees less.

import { megahertz } from "./dom.js";
import { addFrame } from "./frames.js";
import { showStatus } from "./status.js";
import { lastRow, showWaterfall } from "./waterfall.js";

const WATERFALL_MS = 200;
const STATUS_MS = 1000;
const PATIENCE_MS = 10000;
/** Without a new row for this long, the radio has stalled. */
const STALL_MS = 3000;
const SHOWN_NODES = 200;

let started = null;
let lastFrame = 0;
let lastRowTime = Date.now();

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

function showLink(text, isGood) {
  const link = document.querySelector("#link");
  link.textContent = text;
  link.classList.toggle("bad", !isGood);
}

async function refreshSignal() {
  const waterfall = await get(`api/waterfall?after=${lastRow()}`);
  if (started && waterfall.started_unix_s !== started) return location.reload();
  started = waterfall.started_unix_s;
  if (waterfall.rows.length) lastRowTime = Date.now();
  const isLive = started > 0 && Date.now() - lastRowTime < STALL_MS;
  showLink(isLive ? "Live" : "No samples", isLive);
  if (!started) return;
  document.querySelector("#tuning").textContent =
    `${megahertz(waterfall.center_hz)} MHz at ${+(waterfall.rate_hz / 1e6).toFixed(3)} MS/s`;
  const { frames } = await get(`api/frames?after=${lastFrame}`);
  lastFrame = frames.at(-1)?.number ?? lastFrame;
  frames.forEach(addFrame);
  showWaterfall(waterfall, frames);
}

async function refreshStatus() {
  showStatus(await get("api/status"), (await get(`api/nodes?limit=${SHOWN_NODES}`)).nodes);
}

async function repeat(refresh, intervalMs) {
  for (;;) {
    try {
      if (!document.hidden) await refresh();
    } catch (error) {
      showLink("No answer from the gateway", false);
      console.warn(error);
    }
    await new Promise((resolve) => setTimeout(resolve, intervalMs));
  }
}

repeat(refreshSignal, WATERFALL_MS);
repeat(refreshStatus, STATUS_MS);
