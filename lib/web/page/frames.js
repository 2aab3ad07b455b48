// SPDX-License-Identifier: GPL-3.0-or-later
// A table of frames.

import { showDetail } from "./detail.js";
import { cell, element, find, foreign } from "./dom.js";
import { Feed } from "./feed.js";
import { dateOf, megahertz, partsOf, timeOf } from "./format.js";

/** The terminal's line ends in what people look for, so here that part stands alone. */
function wordsOf(content, line) {
  if (content.text) return content.text;
  const fields = line.slice(`${content.protocol} ${content.type}: `.length);
  const [, reading] = fields.match(/^.*?, ("[^]*"|data \w+)$/) ?? [];
  const [, rest] = fields.match(/^from \S+, to \S+, (?:channel [^,]*, )?(.*)$/) ?? [];
  return reading ?? `${content.type}: ${rest ?? fields}`;
}

function contentCell({ content, line, payload, crc }) {
  if (!content) return cell(crc === "bad" ? "content bad" : "content", payload);
  const isBad = content.integrity === "bad" || content.error;
  return cell(isBad ? "content bad" : "content", element("span", "tag", content.protocol), foreign(wordsOf(content, line)));
}

const cellsOf = ({ record, node, name }) => [
  cell("time quiet", timeOf(record.unix_time_s)),
  cell("", megahertz(record.freq_hz)),
  cell("wide-only", record.mode.split(" ")[0]),
  cell("number", record.sent ? element("span", "tag", "sent") : record.snr_db.toFixed(1)),
  cell("sender", node ? foreign(name || partsOf(node)[1]) : ""),
  contentCell(record),
];

const exported = ({ record, node, name }) => ({
  time: dateOf(record.unix_time_s),
  freq_hz: record.freq_hz,
  mode: record.mode,
  snr_db: record.sent ? null : record.snr_db,
  crc: record.crc,
  node,
  name,
  content: record.line,
  payload: record.payload,
});

/** Fills a section with the table. */
export function frameFeed(section) {
  section.append(find("#frame-table").content.cloneNode(true));
  const keyOf = ({ number, record }) => `${number} ${record.unix_time_s}`;
  return new Feed(section, { name: "frames", keyOf, cellsOf, choose: showDetail, exported });
}
