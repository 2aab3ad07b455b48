// SPDX-License-Identifier: GPL-3.0-or-later
// A table whose rows hold still while somebody works with them.

import { element, find, holdsSelection, patch } from "./dom.js";
import { state } from "./state.js";

/** A finger gives no warning as a pointer does, so a touch holds the rows for this long. */
const TOUCH_HOLD_MS = 4000;

export class Rows {
  #items = new Map();
  #rows = new Map();
  #isPointedAt = false;
  #touchedAt = -Infinity;

  /** `choose` is called with the item of a row that is clicked. Without it, Enter follows the row's link. */
  constructor(section, { keyOf, cellsOf, choose }) {
    Object.assign(this, { keyOf, cellsOf, choose });
    this.scroller = find(".scroll", section);
    this.body = find("tbody", section);
    this.waiting = find(".waiting", section);
    this.body.classList.toggle("choosable", Boolean(choose));
    this.scroller.addEventListener("pointermove", (event) => (this.#isPointedAt = event.pointerType !== "touch"));
    this.scroller.addEventListener("pointerleave", () => (this.#isPointedAt = false));
    this.scroller.addEventListener("touchstart", (event) => (this.#touchedAt = event.timeStamp), { passive: true });
    this.body.addEventListener("click", (event) => this.#click(event));
    this.body.addEventListener("keydown", (event) => this.#press(event));
    this.body.addEventListener("focusin", (event) => this.#setTabStop(event.target.closest("tr")));
    this.waiting.addEventListener("click", () => {
      this.scroller.scrollTop = 0;
      this.#arrange();
    });
  }

  /** What the user has asked for is shown at once, and anything else when the rows are free to move. */
  show(items, isAskedFor) {
    this.#items = new Map(items.map((item) => [this.keyOf(item), item]));
    if (isAskedFor || (this.#rows.size ? !this.#isHeld() : !state.isPaused)) return this.#arrange();
    // A number has a column of fixed width, so it can change without moving anything.
    for (const [key, row] of this.#rows) {
      if (state.isPaused || !this.#items.has(key)) continue;
      patch(row, this.#cells(this.#items.get(key)), (old) => old.classList.contains("number"));
    }
    this.#tellWaiting([...this.#items.keys()].filter((key) => !this.#rows.has(key)).length);
  }

  #isHeld() {
    const hasKeyboard = find(":focus-visible", this.body) || find("dialog[open]");
    const isTouched = performance.now() - this.#touchedAt < TOUCH_HOLD_MS;
    const isInUse = this.#isPointedAt || isTouched || hasKeyboard || holdsSelection(this.body);
    return state.isPaused || isInUse || this.scroller.scrollTop > 0;
  }

  #tellWaiting(count) {
    this.waiting.textContent = `${count} new`;
    this.waiting.classList.toggle("idle", count === 0);
  }

  /** The whole table is one tab stop, so its links are none. */
  #cells(item) {
    const cells = this.cellsOf(item);
    for (const each of cells) each.querySelectorAll("a").forEach((link) => (link.tabIndex = -1));
    return cells;
  }

  #arrange() {
    for (const [key, row] of this.#rows) {
      if (this.#items.has(key)) continue;
      row.remove();
      this.#rows.delete(key);
    }
    let next = this.body.firstChild;
    for (const [key, item] of this.#items) {
      if (!this.#rows.has(key)) this.#rows.set(key, Object.assign(element("tr"), { tabIndex: -1 }));
      const row = this.#rows.get(key);
      if (row.item !== item) patch(row, this.#cells(item));
      row.item = item;
      if (row === next) next = next.nextSibling;
      else this.body.insertBefore(row, next);
    }
    if (!this.body.contains(document.activeElement)) this.#setTabStop(this.body.firstChild);
    this.#tellWaiting(0);
  }

  #setTabStop(row) {
    find('tr[tabindex="0"]', this.body)?.setAttribute("tabindex", -1);
    row?.setAttribute("tabindex", 0);
  }

  #click({ target }) {
    const row = target.closest("tr");
    if (row && !target.closest("a") && !holdsSelection(this.body)) this.choose?.(row.item);
  }

  #press(event) {
    const row = event.target.closest("tr");
    const steps = {
      ArrowUp: row.previousSibling,
      ArrowDown: row.nextSibling,
      Home: this.body.firstChild,
      End: this.body.lastChild,
    };
    if (event.key in steps) steps[event.key]?.focus();
    else if (event.key !== "Enter") return;
    else if (this.choose) this.choose(row.item);
    else find("a", row)?.click();
    event.preventDefault();
  }
}
