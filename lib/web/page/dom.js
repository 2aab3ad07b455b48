// SPDX-License-Identifier: GPL-3.0-or-later
// Strangers choose what the frames say. It enters the page only here, and only as text nodes.

const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;

export const find = (selector, within = document) => within.querySelector(selector);

/** An element with these classes. Children that are no elements become text. */
export function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  if (classes) made.className = classes;
  made.append(...children);
  return made;
}

export function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export const cell = (classes, ...children) => element("td", classes, ...children);

export const link = (href, ...children) => Object.assign(element("a", "", ...children), { href });

/** A stranger's text. It has its own direction, and cannot turn round what stands beside it. */
export function foreign(text, classes = "") {
  const spelledOut = (control) => `\\u${control.charCodeAt(0).toString(16)}`;
  return element("bdi", classes, String(text).replace(DIRECTION_CONTROLS, spelledOut));
}

/** A bar that is filled to this share. */
export function bar(share) {
  const filled = element("span");
  filled.style.width = `${100 * Math.max(0, Math.min(1, share))}%`;
  return element("span", "bar", filled);
}

export function holdsSelection(part) {
  const selection = getSelection();
  return !selection.isCollapsed && selection.containsNode(part, true);
}

/** Replaces only the children that differ, and none that has the focus or selected text. */
export function patch(parent, children, mayChange = () => true) {
  children.forEach((child, index) => {
    const old = parent.children[index];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child) && mayChange(old) && !holdsSelection(old) && !old.matches(":focus-within")) {
      old.replaceWith(child);
    }
  });
  while (parent.children.length > children.length) parent.lastChild.remove();
}

/** A term and its value, for a description list. */
export const fact = (name, value, classes = "") =>
  element("div", "", element("dt", "", name), element("dd", classes, value));
