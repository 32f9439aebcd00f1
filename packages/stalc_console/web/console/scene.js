// What the console's map shows.

import { PLANNED, drawWaymarks, graphLayers, movesOf, planLayers } from "../map/course.js";
import { siteLayers } from "../map/ground.js";
import { markersOf, obstacleLayers, ordersLayers } from "../map/orders.js";
import { knowledgeLayers, sortieLayers } from "../map/scouts.js";

/** @import { Course, Entry, Layer, Orders, Picture, Site, Step } from "../map/types.js" */
/** @import { Status } from "./types.js" */

const INK = "#101418";
const PREVIEW = "#ffd400";

/**
 * A preview brings its own ground and graph, and its routes lie over the present ones.
 * @param {Site} site
 * @param {Status} status
 * @param {Picture | undefined} present
 * @param {Picture | undefined} previewed
 * @returns {Layer[]}
 */
export function missionLayers(site, status, present, previewed) {
  const { field, course } = previewed ?? present ?? {};
  const remaining = present?.course.steps.slice(Math.max(status.step - 1, 0)) ?? [];
  return [
    ...siteLayers(site, field),
    ...(course ? [...graphLayers(course), ...knowledgeLayers(course, status.inspections)] : []),
    ...(previewed ? previewLayers(remaining, previewed.course) : []),
    ...(course && !previewed ? planLayers(course, status, status.step) : []),
    ...(course ? sortieLayers(course, previewed ? 0 : status.step) : []),
    ...obstacleLayers("Found obstacles", status.found_obstacles),
  ];
}

/**
 * @param {Orders} orders
 * @param {Entry | null} selected
 * @param {number[] | undefined} unreachable
 */
export function editableLayers(orders, selected, unreachable) {
  const markers = markersOf(orders, unreachable);
  const marker = markers.find(
    ({ list, index }) => list === selected?.list && index === selected.index,
  );
  if (marker) marker.look = `${marker.look ?? ""} selected`;
  return ordersLayers(orders, markers);
}

/**
 * @param {Step[]} remaining Of the present plan.
 * @param {Course} previewed
 * @returns {Layer[]}
 */
function previewLayers(remaining, { nodes, steps }) {
  return [
    {
      name: "Plan",
      swatch: { shape: "line", paint: PLANNED.stroke ?? "" },
      draw: (pen) => pen.lines(movesOf(remaining), PLANNED),
    },
    {
      name: "Preview",
      swatch: { shape: "line", paint: PREVIEW },
      draw(pen) {
        pen.lines(movesOf(steps), { stroke: PREVIEW, width: 4, casing: INK });
        drawWaymarks(pen, nodes, movesOf(steps), INK);
      },
    },
  ];
}
