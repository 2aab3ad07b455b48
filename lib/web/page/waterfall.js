// SPDX-License-Identifier: GPL-3.0-or-later
// Power by frequency and time, the newest at the top, with the frames and the interference on it.

import { showDetail } from "./detail.js";
import { find } from "./dom.js";
import { roundStep } from "./format.js";
import { get } from "./state.js";

const BINS = 512;
const ROWS = 500;
const AXIS_HEIGHT = 22;
/** The colours span this much, from a little below the noise. */
const RANGE_DB = 36;
const BELOW_NOISE_DB = 4;
const COLOURS = [[8, 12, 30], [24, 44, 104], [24, 128, 168], [150, 220, 200], [255, 252, 220]];

const canvas = find("#waterfall");
const picture = Object.assign(document.createElement("canvas"), { width: BINS, height: ROWS });
const palette = Array.from({ length: 256 }, (_, index) => {
  const place = (index / 256) * (COLOURS.length - 1);
  const [from, to] = COLOURS.slice(Math.floor(place));
  return [...from.map((value, channel) => value + (to[channel] - value) * (place % 1)), 255];
});

let scale = null; // the last answer of the gateway, for its centre, rate and steps
let newestRow = -1;
let newestFrame = 0;
let noiseLevel = null;
let frames = [];
const marks = new Map();

/** The picture is a ring: row n lies at the same height for as long as it is shown. */
const heightOf = (index) => ROWS - 1 - (index % ROWS);

function paintRow({ index, levels }) {
  const bytes = Uint8Array.from(atob(levels), (letter) => letter.charCodeAt(0));
  const floor = bytes.slice().sort()[Math.floor(BINS / 3)];
  noiseLevel = noiseLevel === null ? floor : noiseLevel + 0.02 * (floor - noiseLevel);
  const line = new ImageData(BINS, 1);
  bytes.forEach((level, bin) => {
    const share = ((level - noiseLevel) * scale.step_db + BELOW_NOISE_DB) / RANGE_DB;
    line.data.set(palette[Math.max(0, Math.min(255, Math.round(255 * share)))], 4 * bin);
  });
  const context = picture.getContext("2d");
  for (let lost = Math.max(newestRow + 1, index - ROWS); lost < index; ++lost) {
    context.clearRect(0, heightOf(lost), BINS, 1);
  }
  context.putImageData(line, 0, heightOf(index));
  newestRow = index;
}

const xOf = (hz) => canvas.clientWidth * (0.5 + (hz - scale.center_hz) / scale.rate_hz);
const yOf = (seconds) => ((canvas.clientHeight - AXIS_HEIGHT) * (newestRow + 1 - seconds / scale.row_s)) / ROWS;

function boxOf({ freq_hz: centre, bw_hz: width, time_s: start, duration_s: duration }) {
  const margin = width > 0 ? 2 : 5; // a carrier has no width
  const [left, top] = [xOf(centre - width / 2), yOf(start + duration)];
  return [left - margin, top - margin, xOf(centre + width / 2) - left + 2 * margin, yOf(start) - top + 2 * margin];
}

function drawAxes(context, style) {
  const [width, bottom] = [canvas.clientWidth, canvas.clientHeight - AXIS_HEIGHT];
  context.fillStyle = "#fffc";
  for (let ago = 2; ago < ROWS * scale.row_s; ago += 2) {
    context.fillText(`−${ago} s`, 5, (bottom * ago) / (ROWS * scale.row_s));
  }
  context.clearRect(0, bottom, width, AXIS_HEIGHT);
  context.fillStyle = style.getPropertyValue("--quiet");
  context.textAlign = "center";
  const step = roundStep((70 * scale.rate_hz) / width);
  for (let hz = step * Math.ceil((scale.center_hz - scale.rate_hz / 2) / step); xOf(hz) < width - 55; hz += step) {
    if (xOf(hz) < 20) continue;
    context.fillRect(xOf(hz), bottom, 1, 4);
    context.fillText(+(hz / 1e6).toFixed(4), xOf(hz), bottom + 16);
  }
  context.fillText("MHz", width - 20, bottom + 16);
}

function draw() {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight - AXIS_HEIGHT];
  canvas.width = devicePixelRatio * width;
  canvas.height = devicePixelRatio * canvas.clientHeight;
  const context = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.fillStyle = `rgb(${COLOURS[0]})`;
  context.fillRect(0, 0, width, height);
  const top = Math.round((-height * heightOf(newestRow)) / ROWS);
  for (const y of [top, top + height]) context.drawImage(picture, 0, y, width, height);

  context.strokeStyle = style.getPropertyValue("--removed");
  context.setLineDash([4, 3]);
  for (const mark of marks.values()) context.strokeRect(...boxOf(mark));
  context.setLineDash([]);
  context.lineWidth = 1.5;
  for (const frame of frames) {
    const box = boxOf(frame);
    context.strokeStyle = context.fillStyle = frame.crc === "bad" ? "#ff6b6b" : style.getPropertyValue("--frame");
    context.strokeRect(...box);
    context.fillText(frame.mode.split(" ")[0], box[0] + box[2] + 3, box[1] + box[3] / 2 + 4);
  }
  drawAxes(context, style);
}

function clear() {
  [newestRow, newestFrame, noiseLevel, frames] = [-1, 0, null, []];
  marks.clear();
  picture.getContext("2d").clearRect(0, 0, BINS, ROWS);
}

export async function refreshWaterfall() {
  const answer = await get("waterfall", { after: newestRow });
  const { frames: newFrames } = await get("frames", { after: newestFrame });
  const hasRestarted = scale && answer.started_unix_s !== scale.started_unix_s;
  scale = answer;
  if (hasRestarted) return clear();
  newestFrame = newFrames.at(-1)?.number ?? newestFrame;
  answer.rows.slice(-ROWS).forEach(paintRow);
  const isShown = (each) => each.time_s + each.duration_s > (newestRow - ROWS) * scale.row_s;
  frames = [...frames, ...newFrames].filter(isShown);
  // A mark grows while its interference lasts.
  for (const mark of answer.interference) marks.set(`${mark.kind} ${mark.time_s} ${mark.freq_hz}`, mark);
  for (const [key, mark] of marks) if (!isShown(mark)) marks.delete(key);
  if (newestRow >= 0 && canvas.clientWidth) draw();
}

canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
  const chosen = frames.findLast((frame) => {
    const [left, top, width, height] = boxOf(frame);
    return x >= left && x <= left + width && y >= top - 3 && y <= top + height + 3;
  });
  if (chosen) showDetail({ record: chosen });
});
