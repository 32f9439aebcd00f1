// The layers of the orders: observers, goals, tasks and closed ground.

import { counted } from "./format.js";

/** @import { Course, Layer, Marker, Orders, Point } from "./types.js" */

const OBSERVER = "#b3140d";
const GOAL = "#00662f";
const CLOSED = "#101418";

/** @type {import("./pen.js").Style} */
export const KEEP_OUT = { fill: `${CLOSED}55`, stroke: CLOSED, width: 3, dash: [10, 7] };

/**
 * Each marker has the name by which the event log calls it.
 * @param {Orders} orders
 * @param {number[]} [unreachable] The ids of tasks that no robot can drive to.
 * @returns {Marker[]}
 */
export function markersOf({ observers, goals, tasks, keep_outs, closures }, unreachable = []) {
  /** @type {(list: Marker["list"], noun: string) => (at: Point, index: number, all: unknown[]) => Marker} */
  const plain = (list, noun) => (at, index, all) => ({
    list,
    index,
    at,
    name: `${noun} ${index + 1}`,
    caption: all.length > 1 ? String(index + 1) : "",
  });
  return [
    ...keep_outs.map((corners) => corners[0]).map(plain("keep_outs", "Keep-out")),
    ...closures.map(plain("closures", "Closure")),
    ...tasks.map(({ id, at, visited }, index) => ({
      ...plain("tasks", "Task")(at, index, tasks),
      name: `Task ${id}${visited ? ", visited" : unreachable.includes(id) ? ", out of reach" : ""}`,
      caption: visited ? "✓" : String(id),
      look: visited ? "done" : unreachable.includes(id) ? "unreachable" : "",
    })),
    ...goals.map(({ at, robots }, index) => ({
      ...plain("goals", "Goal")(at, index, goals),
      name: `Goal ${index + 1}, for ${counted(robots, "robot")}`,
    })),
    ...observers.map(({ at }) => at).map(plain("observers", "Observer")),
  ];
}

/**
 * @param {Orders} orders
 * @param {Marker[]} markers
 * @returns {Layer[]}
 */
export function ordersLayers(orders, markers) {
  const among = (/** @type {Marker["list"][]} */ ...lists) =>
    markers.filter((marker) => lists.includes(marker.list));
  /** @type {Layer[]} */
  const layers = [
    {
      name: "Closed ground",
      swatch: { shape: "dashed", paint: CLOSED },
      markers: among("keep_outs", "closures"),
      draw: (pen) => orders.keep_outs.forEach((corners) => pen.polygon(corners, KEEP_OUT)),
    },
    {
      name: orders.goals.length > 0 ? "Goals" : "Tasks",
      swatch: { shape: "dot", paint: GOAL },
      markers: among("goals", "tasks"),
      draw() {},
    },
    {
      name: "Observers",
      swatch: { shape: "dot", paint: OBSERVER },
      markers: among("observers"),
      draw(pen) {
        const style = { stroke: OBSERVER, width: 2, dash: [4, 5] };
        for (const { at, covariance_m2 } of orders.observers) pen.ellipse(at, covariance_m2, style);
      },
    },
  ];
  return layers.filter((layer) => layer.markers?.length);
}

/**
 * @param {string} name
 * @param {Point[][]} obstacles
 * @returns {Layer[]}
 */
export function obstacleLayers(name, obstacles) {
  const style = { fill: "#6b3a12", stroke: "#6b3a12", width: 3, casing: "#fff" };
  if (obstacles.length === 0) return [];
  return [
    {
      name,
      swatch: { shape: "area", paint: style.fill },
      draw: (pen) => obstacles.forEach((corners) => pen.polygon(corners, style)),
    },
  ];
}

/**
 * What should be on screen at first.
 * @param {Orders} orders
 * @param {Course} [course]
 */
export function placesOfInterest({ robots, observers, goals, tasks }, course) {
  const planned = course?.steps.flatMap(({ moves }) => moves.flat()) ?? [];
  return [...robots, ...observers, ...goals, ...tasks].map(({ at }) => at).concat(planned);
}
