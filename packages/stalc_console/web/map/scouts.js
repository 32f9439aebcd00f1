// The layers of a mission with scouts: their sorties, and what is known of the edges.

import { drawArrow } from "./course.js";
import { distance, poseAlong } from "./geometry.js";

/** @import { Course, Flight, Inspection, Layer, Point } from "./types.js" */

const SORTIE = "#c4007a";
const UNCERTAIN = "#7a4a00";
const INSPECTED = "#007f7a";

/**
 * @param {Course} course
 * @param {Inspection[]} inspections Oldest first.
 * @returns {Layer[]}
 */
export function knowledgeLayers({ nodes, edges }, inspections) {
  const widest = Math.max(0, ...edges.map((edge) => edge.uncertainty));
  if (widest === 0 && inspections.length === 0) return [];
  const known = edges.map(({ from, to }) =>
    inspections.findLast((inspection) => joins(inspection, nodes[from].at, nodes[to].at)),
  );
  return [
    {
      name: "Uncertain edges",
      swatch: { shape: "dashed", paint: UNCERTAIN },
      draw: (pen) =>
        edges.forEach(({ line, uncertainty }, index) => {
          if (known[index] || uncertainty <= widest / 20) return;
          pen.lines([line], {
            stroke: UNCERTAIN,
            width: 1 + (3 * uncertainty) / widest,
            dash: [2, 7],
          });
        }),
    },
    {
      name: "Exposure, as scouted",
      swatch: { shape: "line", paint: INSPECTED },
      draw: (pen) =>
        edges.forEach(({ line, middle }, index) => {
          if (!known[index]) return;
          pen.lines([line], { stroke: `${INSPECTED}b0`, width: 12 });
          pen.label(middle, known[index].exposure.toFixed(1), INSPECTED, -18);
        }),
    },
  ];
}

/**
 * @param {Course} course
 * @param {number} step The step that is being driven, from 1.
 * @returns {Layer[]}
 */
export function sortieLayers({ steps }, step) {
  if (steps.every(({ sorties }) => sorties.length === 0)) return [];
  return [
    {
      name: "Scouts' sorties",
      swatch: { shape: "dashed", paint: SORTIE },
      draw: (pen) =>
        steps.forEach(({ sorties }, index) => {
          const flying = index + 1 === step;
          pen.lines(sorties, { stroke: SORTIE, width: flying ? 4 : 1.5, dash: [8, 8] });
          if (flying) for (const line of sorties) drawArrow(pen, line, SORTIE);
        }),
    },
  ];
}

/**
 * @param {Flight[]} flights
 * @param {() => number} now_s
 * @returns {Layer[]}
 */
export function flightLayers(flights, now_s) {
  if (flights.length === 0) return [];
  return [
    {
      name: "Scouts",
      swatch: { shape: "dot", paint: SORTIE },
      moves: true,
      draw(pen) {
        for (const { launched_s, landed_s, path } of flights) {
          const share = (now_s() - launched_s) / (landed_s - launched_s);
          if (!(share >= 0 && share <= 1)) continue;
          pen.dots([poseAlong(path, share).position], 7, {
            fill: SORTIE,
            stroke: "#fff",
            width: 2,
          });
        }
      },
    },
  ];
}

/**
 * @param {Inspection} inspection
 * @param {Point} a
 * @param {Point} b
 */
function joins({ from, to }, a, b) {
  const straight = Math.max(distance(from, a), distance(to, b));
  return Math.min(straight, Math.max(distance(from, b), distance(to, a))) < 0.5;
}
