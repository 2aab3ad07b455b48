// SPDX-License-Identifier: GPL-3.0-or-later
// Meshtastic's own library as a client: node client.mjs FOLDER PORT, where FOLDER has node_modules.
// It prints each event as a line of JSON after "event ", and sends each line of its input as a text.

import { webcrypto } from "node:crypto";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

globalThis.crypto ??= webcrypto; // Node.js 18 lacks the global

const [folder, port] = process.argv.slice(2);
const installed = createRequire(join(folder, "package.json"));
const load = (name) => import(pathToFileURL(installed.resolve(name)));
const { MeshDevice, Types } = await load("@meshtastic/core");
const { TransportNode } = await load("@meshtastic/transport-node");

const print = (event, fields) => console.log("event", JSON.stringify({ event, ...fields }));
const noTimeout = 0;
const device = new MeshDevice(await TransportNode.create("127.0.0.1", Number(port), noTimeout));

device.events.onMyNodeInfo.subscribe((info) => print("own", { number: info.myNodeNum }));
device.events.onNodeInfoPacket.subscribe((node) => print("node", {
  number: node.num, name: node.user?.longName, latitude: node.position?.latitudeI,
}));
device.events.onMessagePacket.subscribe((message) => print("message", {
  sender: message.from, channel: message.channel, text: message.data,
}));
device.events.onDeviceStatus.subscribe((status) => {
  if (status === Types.DeviceStatusEnum.DeviceConfigured) print("configured");
});
device.configure().catch(() => {}); // it waits for an acknowledgement that no node gives

createInterface({ input: process.stdin }).on("line", (text) => device.sendText(text).then(
  (id) => print("sent", { id }),
  (failure) => print("refused", { error: failure.error })));
