// SPDX-License-Identifier: GPL-3.0-or-later
// What all views share: the gateway's answers, the address of the view, and the pause.

import { element, foreign, link, patch } from "./dom.js";
import { partsOf } from "./format.js";

const PATIENCE_MS = 10000;

/** `status` is the gateway's last. */
export const state = { isPaused: false, status: null };

export async function get(path, parameters = {}) {
  const response = await fetch(`api/${path}?${new URLSearchParams(parameters)}`, {
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  if (!response.ok) throw new Error(await response.text(), { cause: response.status });
  return response.json();
}

/** The address is #VIEW?NAME=VALUE, so a link or a reload keeps the filter. */
export function route() {
  const [, view, query] = location.hash.match(/^#?([^?]*)\??(.*)$/);
  return { view, ...Object.fromEntries(new URLSearchParams(query)) };
}

export function addressOf({ view, ...parameters }) {
  const query = String(new URLSearchParams(Object.entries(parameters).filter(([, value]) => value)));
  return `#${view || "live"}${query && "?"}${query}`;
}

/** Changes the view's parameters, and adds no step to the browser's Back button. */
export function adjust(changes) {
  history.replaceState(null, "", addressOf({ ...route(), ...changes }));
  dispatchEvent(new HashChangeEvent("hashchange"));
}

/** Links that each set the parameter `name`. A choice is its value, and then its label's parts. */
export function showChoices(list, name, chosen, choices) {
  while (list.children.length > choices.length) list.lastChild.remove();
  choices.forEach(([value, ...label], index) => {
    const choice = list.children[index] ?? list.appendChild(element("a"));
    patch(choice, [element("span", "", ...label)]);
    Object.assign(choice, { href: addressOf({ ...route(), [name]: value }), ariaCurrent: value === chosen || null });
  });
}

export const nodeAddress = (node) => addressOf({ view: "node", node });

/** A link to a node's page. It shows the name if that is known. */
export function nodeLink(node, name) {
  const [, id] = partsOf(node);
  return id ? Object.assign(link(nodeAddress(node), foreign(name || id)), { title: id }) : foreign("unknown");
}
