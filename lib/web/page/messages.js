// SPDX-License-Identifier: GPL-3.0-or-later
// The messages, by channel. The copies of a message that relays have sent are one row.

import { cell, element, find, foreign } from "./dom.js";
import { Feed } from "./feed.js";
import { dateOf, partsOf, timeOf } from "./format.js";
import { get, nodeLink, showChoices } from "./state.js";

/** So many of the newest messages are watched for further copies. */
const UNSETTLED = 30;

function channelName(channel) {
  const [protocol, name] = partsOf(channel);
  return [element("span", "tag", protocol), foreign(name)];
}

/** It reads "0, 1 ×2" for the sender's own copy and two that came through one relay. */
function hopsCell(copies) {
  const all = copies.map(({ hops, snr_db: snr }) => (snr === null ? "sent" : hops ?? "?"));
  const counted = [...new Set(all)].map((hops) => [hops, all.filter((each) => each === hops).length]);
  const made = cell("number", counted.map(([hops, count]) => (count > 1 ? `${hops} ×${count}` : hops)).join(", "));
  made.title = copies.map(({ hops, snr_db: snr }) => `${hops ?? "?"} hops, ${snr?.toFixed(1) ?? "–"} dB`).join("\n");
  return made;
}

const cellsOf = (message) => [
  cell("time quiet", timeOf(message.unix_time_s)),
  cell("wide-only", ...channelName(message.channel)),
  cell("sender", nodeLink(message.node, message.name),
    ...(message.addressee ? [" → ", nodeLink(message.addressee, message.addressee_name)] : [])),
  hopsCell(message.copies),
  cell("content whole", foreign(message.text)),
];

const exported = (message) => ({
  time: dateOf(message.unix_time_s),
  channel: message.channel,
  node: message.node,
  name: message.name,
  to: message.addressee,
  text: message.text,
  copies: message.copies.length,
  hops: message.copies.map((copy) => copy.hops ?? "?").join(" "),
});

const feed = new Feed(find("#messages"), {
  name: "messages",
  unsettled: UNSETTLED,
  keyOf: (message) => `${message.number} ${message.unix_time_s}`,
  cellsOf,
  exported,
});

export const messagesView = {
  feed,
  async refresh({ channel = "", words = "" }, isAskedFor) {
    const [{ channels }] = await Promise.all([get("history/channels"), feed.refresh({ channel, words }, isAskedFor)]);
    const choices = channels.map((each) => [each, ...channelName(each)]);
    showChoices(find("#messages .choices"), "channel", channel, [["", "All channels"], ...choices]);
  },
};
