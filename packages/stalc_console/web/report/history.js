/** @import { Inspection, Orders, Picture, Progress } from "../map/types.js" */
/** @import { MissionReport } from "./types.js" */

/**
 * All that the report shows at one time, but for the robots.
 * @typedef {object} Moment
 * @property {Picture | undefined} picture
 * @property {Orders} orders
 * @property {Progress} progress
 * @property {Inspection[]} inspections
 */

/** What was in force when. */
export class History {
  #report;
  /** @type {Picture[]} */
  #pictures;
  /** @type {number[]} */
  #changes_s;
  /** @type {{ changes: number, moment: Moment } | undefined} */
  #last;

  /** @param {MissionReport} report */
  constructor(report) {
    this.#report = report;
    this.#pictures = report.courses.map(({ orders, course, rasters }) => {
      const [visibility, cover, no_go] = rasters.map(
        (index) => report.rasters[index ?? -1] ?? null,
      );
      return { orders, course, field: { visibility, cover, no_go } };
    });
    this.#changes_s = [
      ...report.events.map((event) => event.time_s),
      ...report.inspections.map(([time_s]) => time_s),
    ];
  }

  /**
   * The same object for as long as nothing changes.
   * @param {number} time_s
   */
  at(time_s) {
    const changes = this.#changes_s.filter((change_s) => change_s <= time_s).length;
    if (this.#last?.changes !== changes) this.#last = { changes, moment: this.#workOut(time_s) };
    return this.#last.moment;
  }

  /**
   * When a step of a plan began, if it did.
   * @param {number} plan
   * @param {number} step
   */
  startOf(plan, step) {
    return this.#report.events.find((event) => event.plan === plan && event.last_step >= step)
      ?.time_s;
  }

  /**
   * @param {number} time_s
   * @returns {Moment}
   */
  #workOut(time_s) {
    const { events, inspections } = this.#report;
    const past = events.filter((event) => event.time_s <= time_s);
    const latest = past.at(-1);
    // Until the first plan is in force, it is shown as what is to come.
    const picture =
      this.#pictures.find(({ course }) => course.number === latest?.plan) ?? this.#pictures.at(0);
    const orders = picture?.orders ?? this.#report.orders;
    const kinds = past.filter(({ plan }) => plan === latest?.plan).map(({ kind }) => kind);
    const visited = new Set(kinds.map((kind) => kind instanceof Object && kind.visit));
    const tasks = orders.tasks.map((task) => ({
      ...task,
      visited: task.visited || visited.has(task.id),
    }));
    return {
      picture,
      orders: { ...orders, tasks },
      progress: latest ?? { step: 0, last_step: 0 },
      inspections: inspections
        .filter(([at_s]) => at_s <= time_s)
        .map(([, inspection]) => inspection),
    };
  }
}
