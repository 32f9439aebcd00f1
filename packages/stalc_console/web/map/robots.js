// The robots: on the map, and as the numbered chips that stand beside their names.

import { element } from "./dom.js";
import { distance } from "./geometry.js";

/** @import { Layer, Point, Robot } from "./types.js" */

/** Dark enough for white numbers, and apart from the colours of visibility. */
const COLOURS = [
  "#12246b",
  "#a3005c",
  "#00636b",
  "#5b21b6",
  "#5c3a12",
  "#1b5e20",
  "#263238",
  "#0b57d0",
];

/** @type {Point[]} A disc of radius 11 with a nose. */
const OUTLINE_PX = [
  [18, 0],
  ...Array.from({ length: 13 }, (_, index) => {
    const angle_rad = 0.9 + (index / 12) * (2 * Math.PI - 1.8);
    return /** @type {Point} */ ([11 * Math.cos(angle_rad), 11 * Math.sin(angle_rad)]);
  }),
];

/** A larger team gets thinner tracks, and names only once the reader zooms in. */
const SMALL_TEAM = 12;

/** @param {number} index The robot's place in the team, from 0. */
export function robotColour(index) {
  return COLOURS[index % COLOURS.length];
}

/** @param {number} index */
export function robotChip(index) {
  const chip = element("span", "chip", String(index + 1));
  chip.style.setProperty("--paint", robotColour(index));
  return chip;
}

/**
 * @param {() => Robot[]} team
 * @returns {Layer}
 */
export function robotLayer(team) {
  return {
    name: "Robots",
    swatch: { shape: "dot", paint: COLOURS[0] },
    moves: true,
    draw(pen) {
      const robots = team();
      robots.forEach(({ pose, absent }, index) => {
        const colour = robotColour(index);
        const [fill, ink] = absent ? ["#fff", colour] : [colour, "#fff"];
        pen.symbol(pose.position, pose.heading_rad, OUTLINE_PX, { fill, stroke: ink, width: 2 });
        pen.text(pose.position, String(index + 1), ink);
      });
      if (robots.length > SMALL_TEAM && pen.view.px_per_m < 8) return;
      robots.forEach(({ name, pose }, index) => {
        const crowded = robots.some(
          (other, at) =>
            at !== index && distance(other.pose.position, pose.position) * pen.view.px_per_m < 40,
        );
        if (!crowded) pen.label(pose.position, name, robotColour(index), -26);
      });
    },
  };
}

/**
 * @param {() => Point[][]} tracks One line for each robot.
 * @returns {Layer}
 */
export function trackLayer(tracks) {
  return {
    name: "Tracks",
    swatch: { shape: "line", paint: COLOURS[0] },
    draw(pen) {
      const lines = tracks();
      // Browsers draw lines of one device pixel many times faster than wider ones.
      const width = lines.length > SMALL_TEAM ? 1 / devicePixelRatio : 1.5;
      lines.forEach((line, index) => pen.lines([line], { stroke: robotColour(index), width }));
    },
  };
}
