// Points and polylines.

/** @import { Point, Pose } from "./types.js" */

/**
 * @param {Point} from
 * @param {Point} to
 */
export function distance(from, to) {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** @param {Point[]} line */
export function lengthOf(line) {
  return line.slice(1).reduce((sum, point, index) => sum + distance(line[index], point), 0);
}

/**
 * @param {Point[]} line
 * @param {number} share Of its length, from 0 to 1.
 * @returns {Pose}
 */
export function poseAlong(line, share) {
  let [index, left] = [0, share * lengthOf(line)];
  while (index + 2 < line.length && left > distance(line[index], line[index + 1])) {
    left -= distance(line[index], line[index + 1]);
    index += 1;
  }
  const [[x, y], to] = [line[index], line[index + 1] ?? line[index]];
  const heading_rad = Math.atan2(to[1] - y, to[0] - x);
  return {
    position: [x + left * Math.cos(heading_rad), y + left * Math.sin(heading_rad)],
    heading_rad,
  };
}

/**
 * @param {Point} point
 * @param {Point[]} line
 */
export function distanceToLine(point, line) {
  const distances_m = line.slice(1).map((to, index) => {
    const [x, y] = line[index];
    const [dx, dy] = [to[0] - x, to[1] - y];
    const along = ((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    return distance(point, [x + share * dx, y + share * dy]);
  });
  return Math.min(...distances_m);
}
