/** @import { Point, Pose } from "../map/types.js" */

/** Each key pose is four whole numbers, each the change since the key pose before. */
const UNITS = [0.01, 0.01, 0.01, 0.02]; // time_s, x_m, y_m, heading_rad

/** One robot's motion: key poses, between which it moves evenly. */
export class Track {
  /** @type {number[]} */
  #times_s = [];
  /** @type {number[]} */
  #headings_rad = [];
  /** @type {Point[]} */
  points = [];

  /** @param {number[]} changes */
  constructor(changes) {
    const key = [0, 0, 0, 0];
    changes.forEach((change, index) => {
      key[index % 4] += change * UNITS[index % 4];
      if (index % 4 < 3) return;
      this.#times_s.push(key[0]);
      this.points.push([key[1], key[2]]);
      this.#headings_rad.push(key[3]);
    });
  }

  /**
   * @param {number} time_s Clamped to the track's ends.
   * @returns {Pose}
   */
  poseAt(time_s) {
    const from = this.#keyBefore(time_s);
    const to = Math.min(from + 1, this.points.length - 1);
    const span_s = this.#times_s[to] - this.#times_s[from];
    const share = span_s > 0 ? Math.max(0, (time_s - this.#times_s[from]) / span_s) : 0;
    const [a, b] = [this.points[from], this.points[to]];
    const [before_rad, after_rad] = [this.#headings_rad[from], this.#headings_rad[to]];
    return {
      position: [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share],
      heading_rad: before_rad + (after_rad - before_rad) * share,
    };
  }

  /** @param {number} time_s */
  #keyBefore(time_s) {
    let [low, high] = [0, this.#times_s.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#times_s[middle] <= time_s) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
