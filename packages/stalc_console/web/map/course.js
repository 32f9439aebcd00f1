// The layers of a course: graph, plan and overwatch.

import { distance, lengthOf, poseAlong } from "./geometry.js";

/** @import { Pen } from "./pen.js" */
/** @import { Course, Layer, Point, Progress, Step } from "./types.js" */

const GRAPH = "#39434d";
const PLAN = "#1668e3";
const WATCH = "#8a1fd1";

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
        pen.lines(lines, { stroke: `${GRAPH}99`, width: 1.25 });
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
  const ends = shown.flatMap(({ moves }) => moves.flatMap((line) => [line[0], ...line.slice(-1)]));
  const stops = nodes.filter((node) => ends.some((end) => distance(end, node.at) < 0.1));
  /** @type {Layer} */
  const plan = {
    name: "Plan",
    swatch: { shape: "line", paint: PLAN },
    draw(pen) {
      pen.lines(movesOf(shown), { stroke: "#7db0f7", width: 5, casing: "#fff" });
      pen.lines(movesOf(present), { stroke: PLAN, width: 6, casing: "#fff" });
      for (const line of movesOf(shown)) drawArrow(pen, line, PLAN);
      for (const { at } of stops) pen.dots([at], 6, { fill: "#fff", stroke: PLAN, width: 3 });
      for (const { at, id } of stops) pen.label(at, id, "#101418", 18);
    },
  };
  /** @type {Layer} */
  const overwatch = {
    name: "Overwatch",
    swatch: { shape: "line", paint: WATCH },
    draw(pen) {
      drawWatches(pen, shown, `${WATCH}40`, 1);
      drawWatches(pen, present, `${WATCH}cc`, 1.5);
    },
  };
  return steps.some(({ watches }) => watches.length > 0) ? [overwatch, plan] : [plan];
}

/** @param {Step[]} steps */
export function movesOf(steps) {
  return steps.flatMap(({ moves }) => moves);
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

/**
 * @param {Pen} pen
 * @param {Step[]} steps
 * @param {string} stroke
 * @param {number} width
 */
function drawWatches(pen, steps, stroke, width) {
  for (const { at, sees } of steps.flatMap(({ watches }) => watches)) {
    const sightLines = sees.map((seen) => [at, seen]);
    pen.lines(sightLines, { stroke, width });
    pen.dots([at], 18, { stroke, width: 2 * width });
  }
}
