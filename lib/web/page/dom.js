// SPDX-License-Identifier: GPL-3.0-or-later
// Strangers choose what the frames say. It enters the page only here, and only as text nodes.

/** An element with these classes. Children that are no elements become text. */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

export const cell = (classes, ...children) => element("td", classes, ...children);

/** A table row that a click or the Enter key chooses. */
export function choosableRow(choose, ...cells) {
  const row = element("tr", "", ...cells);
  row.tabIndex = 0;
  row.addEventListener("click", choose);
  row.addEventListener("keyup", (event) => event.key === "Enter" && choose());
  return row;
}

export const megahertz = (hz) => (hz / 1e6).toFixed(3);
