// SPDX-License-Identifier: GPL-3.0-or-later
// Shows the view that the address names, and asks the gateway for what is new. Each request waits for the last, so
// a slow browser only sees less.

import { find } from "./dom.js";
import { clockOf, megahertz } from "./format.js";
import { frameFeed } from "./frames.js";
import { mapView } from "./map.js";
import { messagesView } from "./messages.js";
import { nodeView } from "./node.js";
import { nodesView } from "./nodes.js";
import { adjust, get, route, state } from "./state.js";
import { showStatus, watchStatus } from "./status.js";
import { refreshWaterfall } from "./waterfall.js";

const WATERFALL_MS = 200;
const VIEW_MS = 1000;
const HISTORY_UNREADABLE = 503;

const frames = frameFeed(find("#frames"));
const liveView = {
  feed: frames,
  async refresh({ words = "" }, isAskedFor) {
    if (isAskedFor || !state.isPaused) showStatus(state.status);
    await frames.refresh({ words }, isAskedFor);
  },
};
const views = { live: liveView, messages: messagesView, nodes: nodesView, node: nodeView, map: mapView };

let isAskedFor = true;
let wake = () => {};

const viewName = () => (Object.hasOwn(views, route().view) ? route().view : "live");

function showLink(text, isGood) {
  find("#link").textContent = text;
  find("#link").classList.toggle("bad", !isGood);
}

function noteRestart(started) {
  for (const view of Object.values(views)) view.feed?.restart();
  find("#notice span").textContent = `The gateway started again at ${clockOf(started)}.`;
  find("#notice").hidden = false;
}

async function refreshView() {
  const [before, status] = [state.status, await get("status")];
  state.status = status;
  if (before?.started_unix_s && status.started_unix_s && status.started_unix_s !== before.started_unix_s) {
    noteRestart(status.started_unix_s);
  }
  if (status.rate_hz) {
    find("#tuning").textContent = `${megahertz(status.center_hz)} MHz at ${+(status.rate_hz / 1e6).toFixed(3)} MS/s`;
  }
  const trouble = watchStatus(status);
  const wasAskedFor = isAskedFor;
  isAskedFor = false;
  try {
    await views[viewName()].refresh(route(), wasAskedFor);
  } catch (error) {
    isAskedFor ||= wasAskedFor;
    throw error;
  }
  showLink(trouble ?? "Live", !trouble);
}

async function followView() {
  for (;;) {
    const pause = new Promise((resolve) => (wake = resolve));
    try {
      if (!document.hidden) await refreshView();
    } catch (error) {
      showLink(error.cause === HISTORY_UNREADABLE ? "No history" : "No connection", false);
      console.warn(error);
    }
    setTimeout(wake, VIEW_MS);
    await pause;
  }
}

async function followWaterfall() {
  for (;;) {
    const isWatched = !document.hidden && !state.isPaused && viewName() === "live";
    if (isWatched) await refreshWaterfall().catch(console.warn);
    await new Promise((resolve) => setTimeout(resolve, WATERFALL_MS));
  }
}

function openView() {
  const name = viewName();
  for (const each of Object.keys(views)) find(`#${each}-view`).hidden = each !== name;
  for (const tab of document.querySelectorAll("nav a")) tab.ariaCurrent = tab.hash === `#${views[name].tab ?? name}` || null;
  const filter = find(`#${name}-view input`);
  if (filter) filter.value = route().words ?? "";
  isAskedFor = true;
  wake();
}

addEventListener("hashchange", openView);
addEventListener("input", ({ target }) => adjust({ words: target.value }));
find("#notice button").addEventListener("click", () => (find("#notice").hidden = true));
find("#pause").addEventListener("click", ({ target: button }) => {
  state.isPaused = !state.isPaused;
  button.textContent = state.isPaused ? "Resume" : "Pause";
  button.classList.toggle("pressed", state.isPaused);
  wake();
});

openView();
followView();
followWaterfall();
