// SPDX-License-Identifier: GPL-3.0-or-later
// One node's page: what is known of it, its readings over time, and its frames.

import { chart } from "./chart.js";
import { element, fact, find, foreign, link, patch } from "./dom.js";
import { partsOf, timeOf } from "./format.js";
import { frameFeed } from "./frames.js";
import { agoOf } from "./nodes.js";
import { addressOf, get, showChoices, state } from "./state.js";

const RANGES = ["hour", "week", "year"];

const feed = frameFeed(find("#node-frames"));

function factsOf(node, key) {
  const place = link(addressOf({ view: "map", node: key }), `${node.latitude?.toFixed(4)}, ${node.longitude?.toFixed(4)}`);
  return [
    fact("Frames", node.frames),
    fact("Missed", node.missed ?? "–"),
    fact("Last heard", agoOf(node)),
    fact("First heard", timeOf(node.first_unix_s)),
    ...("latitude" in node ? [fact("Position", place)] : []),
  ];
}

export const nodeView = {
  feed,
  tab: "nodes",
  async refresh({ node: key = "no node", range = RANGES[0], words = "" }, isAskedFor) {
    const [{ node, readings }] = await Promise.all([
      get("history/node", { node: key, range }),
      feed.refresh({ node: key, words }, isAskedFor),
    ]);
    if (state.isPaused && !isAskedFor) return;
    const [protocol, id] = partsOf(key);
    patch(find("#node-name"), [element("span", "tag", protocol), foreign(node?.name || id), foreign(node?.name ? id : "", "quiet")]);
    patch(find("#node-facts"), node ? factsOf(node, key) : [fact("Last heard", "not in the history")]);
    showChoices(find("#node-view .choices"), "range", range, RANGES.map((each) => [each, `Its last ${each}`]));
    const names = Object.keys(readings).sort((first, second) => (second === "snr_db") - (first === "snr_db"));
    patch(find("#charts"), names.map((name) => chart(name, readings[name])));
  },
};
