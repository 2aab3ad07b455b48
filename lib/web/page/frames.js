// SPDX-License-Identifier: GPL-3.0-or-later
// The table of frames, its filter, and the view of one frame.

import { cell, choosableRow, element, megahertz } from "./dom.js";

const MAX_ROWS = 500;

const body = document.querySelector("#frames tbody");
const filter = document.querySelector("#filter");
const detail = document.querySelector("#detail");
const searchTexts = new WeakMap();

function fieldList(record) {
  const list = element("dl");
  for (const [key, value] of Object.entries(record)) {
    const items = Array.isArray(value) ? value : [value];
    const lines = items.map((item) => (typeof item === "object" ? JSON.stringify(item) : item));
    list.append(element("dt", "", key), element("dd", "", lines.join("\n")));
  }
  return list;
}

export function showDetail(frame) {
  const { content, line, number, ...radio } = frame;
  const parts = content ? [element("h3", "", "Content"), fieldList(content)] : [];
  detail.querySelector("h2").textContent = `Frame ${number}`;
  detail.querySelector(".fields").replaceChildren(...parts, element("h3", "", "Radio"), fieldList(radio));
  detail.showModal();
}

/** The terminal's line ends in what people look for, so here its parts change places. */
function wordsOf(content, line) {
  if (content.text) return [content.text, content.protocol === "meshtastic" ? content.from : ""];
  const fields = line.slice(`${content.protocol} ${content.type}: `.length);
  const [, before, reading] = fields.match(/^(.*?), ("[^]*"|data \w+)$/) ?? [];
  if (reading) return [reading, before];
  const [, address, rest] = fields.match(/^(from \S+), to \S+, (?:channel [^,]*, )?(.*)$/) ?? [];
  return rest ? [`${content.type}: ${rest}`, address] : [content.type, fields];
}

function contentCell({ content, line, payload, crc }) {
  if (!content) return cell(crc === "bad" ? "content bad" : "content", payload);
  const [said, about] = wordsOf(content, line);
  const isBad = content.integrity === "bad" || content.error;
  return cell(isBad ? "content bad" : "content", element("span", "tag", content.protocol), said,
    element("span", "quiet", `  ${about}`));
}

function applyFilter(row) {
  const words = filter.value.toLowerCase().split(/\s+/);
  row.hidden = !words.every((word) => searchTexts.get(row).includes(word));
}

export function filterBy(text) {
  filter.value = text;
  [...body.rows].forEach(applyFilter);
}

export function addFrame(frame) {
  const time = new Date(1000 * frame.unix_time_s).toLocaleTimeString([], { hourCycle: "h23" });
  const row = choosableRow(
    () => showDetail(frame),
    cell("quiet", time),
    cell("wide-only", megahertz(frame.freq_hz)),
    cell("wide-only", frame.mode.split(" ")[0]),
    cell("number", frame.sent ? element("span", "tag", "sent") : frame.snr_db.toFixed(1)),
    contentCell(frame),
  );
  const said = Object.values(frame.content ?? {}).filter((value) => typeof value === "string");
  const texts = [time, megahertz(frame.freq_hz), frame.modem, frame.mode, frame.payload, frame.line, ...said];
  searchTexts.set(row, [...texts, frame.sent ? "sent" : ""].join(" ").toLowerCase());
  applyFilter(row);
  body.prepend(row);
  if (body.rows.length > MAX_ROWS) body.lastChild.remove();
}

filter.addEventListener("input", () => filterBy(filter.value));
detail.querySelector("button").addEventListener("click", () => detail.close());
