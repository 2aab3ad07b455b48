// SPDX-License-Identifier: GPL-3.0-or-later
// Saves a table as CSV, so that a spreadsheet takes its text for text.

import { link } from "./dom.js";

/** Where a spreadsheet would see a formula begin. Some take a semicolon or a tab for the end of a cell. */
const FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;
/** It would make a number or a date of this, and lose the zeros of an address such as 00012e05. */
const NUMBER = /^(?=\s*[\d.])/;
const BYTE_ORDER_MARK = "\ufeff";

function fieldOf(value) {
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "string") return value ?? "";
  return `"${value.replace(FORMULA, "$1'").replace(NUMBER, "'").replaceAll('"', '""')}"`;
}

/** `records` are objects with the same keys, which become the heading. */
export function saveCsv(name, records) {
  const lines = [Object.keys(records[0] ?? {}), ...records.map((record) => Object.values(record).map(fieldOf))];
  const text = BYTE_ORDER_MARK + lines.map((fields) => `${fields.join(",")}\r\n`).join("");
  const address = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(link(address), { download: `chirphop-${name}.csv` }).click();
  URL.revokeObjectURL(address);
}
