// What the reports of a mission and of a swarm have in common.

import { element, find } from "../map/dom.js";
import { MapPane } from "../map/map.js";

/** @import { Report } from "./types.js" */

/** @returns {unknown} */
export function embeddedData() {
  return JSON.parse(find("data", HTMLScriptElement).text);
}

/**
 * Fills in the title and the figures, and makes the map.
 * @param {Report} report
 */
export function openReport({ site, facts }) {
  document.title = `${site.name} · stalc`;
  find("title", HTMLElement).textContent = site.name;
  const tiles = facts.map(({ label, value, note }) =>
    element(
      "div",
      "",
      element("dt", "", label),
      element("dd", "", value, element("small", "", note)),
    ),
  );
  find("facts", HTMLElement).append(...tiles);
  return new MapPane(find("map", HTMLElement), site);
}

/**
 * @param {string} heading
 * @param {HTMLElement} content
 */
export function addSection(heading, content) {
  const section = element("details", "", element("summary", "", heading), content);
  section.open = true;
  find("panel", HTMLElement).append(section);
}
