// The layers of a course: graph, plan and overwatch.

import { distance, lengthOf, poseAlong } from "./geometry.js";

/** @import { Pen } from "./pen.js" */
/** @import { Course, Layer, Point, Progress, Step } from "./types.js" */

const GRAPH = "#39434d";
const PLAN = "#1668e3";
const WATCH = "#8a1fd1";

/** @type {import("./pen.js").Style} */
export const PLANNED = { stroke: "#5c9cf5", width: 5, casing: "#fff" };

/** @type {Point[]} */
const ARROWHEAD = [
  [6, 0],
  [-5, 6],
  [-2, 0],
  [-5, -6],
];

/**
 * @param {Course} course
 * @returns {Layer[]}
 */
export function graphLayers({ nodes, edges }) {
  if (nodes.length === 0) return [];
  const [places, lines] = [nodes.map((node) => node.at), edges.map((edge) => edge.line)];
  return [
    {
      name: "Graph",
      swatch: { shape: "ring", paint: GRAPH },
      draw(pen) {
        pen.lines(lines, { stroke: `${GRAPH}cc`, width: 1.25 });
        pen.dots(places, 4, { fill: "#fff", stroke: GRAPH, width: 1.5 });
      },
    },
  ];
}

/**
 * The steps that are being driven stand out from the others.
 * @param {Course} course
 * @param {Progress} progress
 * @param {number} firstShown The first step to draw, from 1.
 * @returns {Layer[]}
 */
export function planLayers({ nodes, steps }, { step, last_step }, firstShown) {
  const shown = steps.slice(Math.max(firstShown - 1, 0));
  const present = steps.slice(Math.max(step - 1, 0), last_step);
  /** @type {Layer} */
  const plan = {
    name: "Plan",
    swatch: { shape: "line", paint: PLAN },
    draw(pen) {
      pen.lines(movesOf(shown), PLANNED);
      pen.lines(movesOf(present), { stroke: PLAN, width: 6, casing: "#fff" });
      drawWaymarks(pen, nodes, movesOf(shown), PLAN);
    },
  };
  /** @type {Layer} */
  const overwatch = {
    name: "Overwatch",
    swatch: { shape: "area", paint: `${WATCH}80` },
    draw(pen) {
      // A watcher often looks along the very line that it watches, so sight is also a wide band.
      pen.lines(sightLinesOf(shown), { stroke: `${WATCH}30`, width: 22 });
      pen.lines(sightLinesOf(present), { stroke: `${WATCH}60`, width: 34 });
      pen.lines(sightLinesOf(present), { stroke: WATCH, width: 1 });
      const lookouts = present.flatMap(({ watches }) => watches.map(({ at }) => at));
      pen.dots(lookouts, 24, { stroke: WATCH, width: 3, casing: "#fff" });
    },
  };
  return steps.some(({ watches }) => watches.length > 0) ? [overwatch, plan] : [plan];
}

/** @param {Step[]} steps */
export function movesOf(steps) {
  return steps.flatMap(({ moves }) => moves);
}

/**
 * Arrows along the lines, and the nodes at their ends with the names that the plan's words use.
 * @param {Pen} pen
 * @param {Course["nodes"]} nodes
 * @param {Point[][]} lines
 * @param {string} colour
 */
export function drawWaymarks(pen, nodes, lines, colour) {
  const ends = lines.flatMap((line) => [line[0], ...line.slice(-1)]);
  const stops = nodes.filter((node) => ends.some((end) => distance(end, node.at) < 0.1));
  for (const line of lines) drawArrow(pen, line, colour);
  for (const { at } of stops) pen.dots([at], 6, { fill: "#fff", stroke: colour, width: 3 });
  for (const { at, id } of stops) pen.label(at, id, "#101418", 22);
}

/**
 * An arrowhead half-way along a line, if the line is long enough on screen to carry one.
 * @param {Pen} pen
 * @param {Point[]} line
 * @param {string} fill
 */
export function drawArrow(pen, line, fill) {
  if (lengthOf(line) * pen.view.px_per_m < 40) return;
  const { position, heading_rad } = poseAlong(line, 0.5);
  pen.symbol(position, heading_rad, ARROWHEAD, { fill, casing: "#fff", width: 0.5 });
}

/** @param {Step[]} steps */
function sightLinesOf(steps) {
  return steps
    .flatMap(({ watches }) => watches)
    .flatMap(({ at, sees }) => [at, ...sees].map((seen) => [at, seen]));
}
