// SPDX-License-Identifier: GPL-3.0-or-later
// The nodes that have told their position, and who hears whom. Leaflet draws the map.

import { cell, element, find, foreign } from "./dom.js";
import { keyOf, roundStep, ticks } from "./format.js";
import { Rows } from "./rows.js";
import { get, nodeAddress, nodeLink, state } from "./state.js";

/** With more nodes than this, a name shows only under the pointer. */
const MAX_LABELS = 60;
const NEAR_ZOOM = 14;
const GRID_LINES = 6;
const GATEWAY = "gateway";

const links = new Rows(find("#links"), {
  keyOf: (each) => `${each.heard}\n${each.hearer}`,
  cellsOf: (each) => [
    cell("content whole", nodeLink(each.hearer, each.hearer_name)),
    cell("content whole", nodeLink(each.heard, each.heard_name)),
    cell("number", each.snr_db?.toFixed(1) ?? "–"),
  ],
});

let map = null;
let drawn = new Map();
let isFramed = false;

const label = (text, options) => L.tooltip({ opacity: 1, ...options }).setContent(text);

/** Lines of latitude and longitude, which say where the map is when it has no tiles. */
function drawGrid(grid) {
  const bounds = map.getBounds();
  const [south, north, west, east] = [bounds.getSouth(), bounds.getNorth(), bounds.getWest(), bounds.getEast()];
  grid.clearLayers();
  const add = (from, to, degrees, direction) => {
    grid.addLayer(L.polyline([from, to], { className: "grid", interactive: false }));
    grid.addLayer(label(`${degrees}°`, { className: "degrees", permanent: true, direction }).setLatLng(from));
  };
  if (east === west) return; // it is hidden
  for (const each of ticks(south, north, roundStep((north - south) / GRID_LINES))) add([each, east], [each, west], each, "left");
  for (const each of ticks(west, east, roundStep((east - west) / GRID_LINES))) add([north, each], [south, each], each, "bottom");
}

function makeMap(tiles) {
  map = L.map("chart", { attributionControl: false, minZoom: 1, maxZoom: 18 }).setView([0, 0], 1);
  L.control.scale({ imperial: false }).addTo(map);
  if (tiles) {
    L.tileLayer(tiles).addTo(map);
    find("#credit").textContent = `The tiles come from ${new URL(tiles).host}.`;
    return;
  }
  const grid = L.layerGroup().addTo(map);
  map.on("moveend", () => drawGrid(grid));
  drawGrid(grid);
}

function marker(key, name, place, isLabelled) {
  const made = L.circleMarker(place, { radius: 7, className: key === GATEWAY ? "place own" : "place" });
  made.bindTooltip(foreign(name), { permanent: isLabelled, direction: "top", offset: [0, -4] });
  return key === GATEWAY ? made : made.on("click", () => location.assign(nodeAddress(key)));
}

function line(from, to, snr, className) {
  const text = element("span", "", snr === null ? "SNR unknown" : `${snr.toFixed(1)} dB`);
  return L.polyline([from, to], { className }).bindTooltip(text, { sticky: true }).on("add", ({ target }) => target.bringToBack());
}

/** Each shape is its maker and that one's arguments. Those that have not changed stay as they are. */
function draw(shapes) {
  const before = drawn;
  drawn = new Map(shapes.map(([make, ...values]) => {
    const key = JSON.stringify(values);
    return [key, before.get(key) ?? make(...values)];
  }));
  for (const [key, layer] of before) if (!drawn.has(key)) layer.remove();
  for (const layer of drawn.values()) layer.addTo(map);
}

function shapesOf(answer, places) {
  const isLabelled = answer.nodes.length <= MAX_LABELS;
  const own = places.get(GATEWAY);
  const direct = own ? answer.nodes.filter((node) => node.snrs_db.length) : [];
  const placed = answer.links.filter((each) => places.has(each.heard) && places.has(each.hearer));
  return [
    ...placed.map((each) => [line, places.get(each.heard), places.get(each.hearer), each.snr_db, "link"]),
    ...direct.map((node) => [line, places.get(keyOf(node)), own, node.snrs_db.at(-1), "link own"]),
    ...answer.nodes.map((node) => [marker, keyOf(node), node.name || node.id, places.get(keyOf(node)), isLabelled]),
    ...(own ? [[marker, GATEWAY, "This gateway", own, true]] : []),
  ];
}

export const mapView = {
  async refresh({ node: chosen }, isAskedFor) {
    const answer = await get("history/map");
    links.show(answer.links, isAskedFor);
    if (state.isPaused && !isAskedFor) return;
    const { map_tiles: tiles, latitude, longitude } = state.status;
    if (!map) makeMap(tiles);
    const places = new Map(answer.nodes.map((node) => [keyOf(node), [node.latitude, node.longitude]]));
    if (latitude !== undefined) places.set(GATEWAY, [latitude, longitude]);
    find("#no-places").hidden = answer.nodes.length > 0;
    map.invalidateSize();
    // Once it shows some nodes, only the user moves the map.
    if (isAskedFor && places.has(chosen)) map.setView(places.get(chosen), NEAR_ZOOM, { animate: false });
    else if (!isFramed && places.size) map.fitBounds([...places.values()], { maxZoom: NEAR_ZOOM, padding: [60, 60], animate: false });
    isFramed ||= answer.nodes.length > 0;
    draw(shapesOf(answer, places));
  },
};

find("#show-all").addEventListener("click", () => {
  isFramed = false;
  mapView.refresh({}, true);
});
