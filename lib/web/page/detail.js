// SPDX-License-Identifier: GPL-3.0-or-later
// The view of one frame.

import { element, fact, find, foreign } from "./dom.js";
import { timeOf } from "./format.js";
import { nodeLink } from "./state.js";

const detail = find("#detail");

function fieldList(record) {
  const lineOf = (item) => (typeof item === "object" ? JSON.stringify(item) : item);
  const facts = Object.entries(record).map(([key, value]) => fact(key, foreign([value].flat().map(lineOf).join("\n"))));
  return element("dl", "", ...facts);
}

export function showDetail({ record, node, name }) {
  const { content, line, number, ...radio } = record;
  const parts = content ? [element("h3", "", "Content"), fieldList(content)] : [];
  find("h2", detail).replaceChildren(`Frame at ${timeOf(record.unix_time_s)}`, ...(node ? [" from ", nodeLink(node, name)] : []));
  find(".fields", detail).replaceChildren(...parts, element("h3", "", "Radio"), fieldList(radio));
  detail.showModal();
}

find("button", detail).addEventListener("click", () => detail.close());
addEventListener("hashchange", () => detail.close());
