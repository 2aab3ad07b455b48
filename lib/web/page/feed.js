// SPDX-License-Identifier: GPL-3.0-or-later
// A list from the history, the newest first, that follows what arrives and reaches back when asked.

import { saveCsv } from "./csv.js";
import { find } from "./dom.js";
import { Rows } from "./rows.js";
import { get } from "./state.js";

const PAGE_ROWS = 200;
const MAX_SHOWN = 5000;
const MAX_EXPORTED = 100000;
const MAX_ASKED = 1000;

export class Feed {
  /** The rows that match `search`, and `next`, from which the history goes on, or 0 at its end. */
  #list = null;

  /** The newest `unsettled` rows can still change, so they are asked for again. */
  constructor(section, { name, unsettled = 0, exported, ...table }) {
    Object.assign(this, { name, unsettled });
    this.rows = new Rows(section, table);
    this.older = find(".older", section);
    this.older.addEventListener("click", () => this.#reachBack(this.#list, this.#list.size + PAGE_ROWS));
    find(".export", section).addEventListener("click", async ({ target: button }) => {
      button.disabled = true;
      const all = { search: this.#list.search, items: [], next: Number.MAX_SAFE_INTEGER };
      try {
        while (all.next && all.items.length < MAX_EXPORTED) await this.#extend(all, MAX_ASKED);
        saveCsv(name, all.items.map(exported));
      } finally {
        button.disabled = false;
      }
    });
  }

  async refresh(search, isAskedFor) {
    if (isAskedFor || !this.#list) this.#list = { search, items: [], newest: 0, size: PAGE_ROWS };
    const list = this.#list;
    const unsettled = list.items.slice(0, this.unsettled).at(-1);
    const after = unsettled ? unsettled.number - 1 : list.newest;
    const answer = await this.#ask(list, { after, limit: PAGE_ROWS });
    if (list !== this.#list) return;
    // If more has come than one answer holds, the list starts again, so that it has no gap.
    if (answer.next || !list.newest) Object.assign(list, { items: [], next: answer.next });
    list.items = [...answer.rows, ...list.items.filter((item) => item.number <= after)];
    list.newest = answer.newest;
    if (list.items.length > list.size) {
      list.items.length = list.size;
      list.next = list.items.at(-1).number;
    }
    this.#show(isAskedFor);
    if (isAskedFor) this.#reachBack(list, list.size).catch(console.warn);
  }

  /** A gateway that has started again may number its rows anew. */
  restart() {
    this.#list = null;
  }

  #ask(list, parameters) {
    return get(`history/${this.name}`, { ...list.search, ...parameters });
  }

  async #extend(list, limit) {
    const answer = await this.#ask(list, { before: list.next, limit });
    list.items.push(...answer.rows);
    list.next = answer.next;
  }

  /** A search goes through a large history piece by piece. */
  async #reachBack(list, size) {
    if (list.isReaching) return;
    Object.assign(list, { size, isReaching: true });
    try {
      while (list === this.#list && list.next && list.items.length < size) {
        await this.#extend(list, size - list.items.length);
        if (list === this.#list) this.#show(true);
      }
    } finally {
      list.isReaching = false;
    }
  }

  #show(isAskedFor) {
    this.rows.show(this.#list.items, isAskedFor);
    this.older.hidden = !this.#list.next || this.#list.size >= MAX_SHOWN;
  }
}
