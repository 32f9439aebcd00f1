import { alike, changesBetween, edgeAt } from "./changes.js";

/** @import { Course, Entry, Orders, Point } from "../map/types.js" */
/** @import { Sources } from "./changes.js" */

/** The orders as the operator is changing them. Nothing here reaches the robots. */
export class Draft {
  /** Called whenever the operator changes something. */
  onChange = () => {};
  #base;
  /** @type {Course | undefined} */
  #course;
  /** @type {Partial<Orders>} The parts that the operator has touched. */
  #touched = {};
  /** @type {Sources} */
  #sources = {};

  /** @param {Orders} base */
  constructor(base) {
    this.#base = base;
  }

  /** @returns {Orders} */
  get orders() {
    return { ...this.#base, ...this.#touched };
  }

  changes() {
    return changesBetween(this.#base, this.orders, this.#sources, this.#course);
  }

  /**
   * Follows the orders in force. Edits name things by their place in a list, so a part that has
   * changed under the operator's hands is given up.
   * @param {Orders} base
   * @param {Course | undefined} course
   * @returns {boolean} Whether some of the operator's changes were given up.
   */
  rebase(base, course) {
    const gone = (/** @type {Point} */ at, /** @type {number} */ index) =>
      this.#sources.closures?.[index] === null && !edgeAt(course, at);
    let lost = false;
    for (const part of /** @type {(keyof Orders)[]} */ (Object.keys(this.#touched))) {
      const edgeIsGone = part === "closures" && this.orders.closures.some(gone);
      if (alike(base[part], this.#base[part]) && !edgeIsGone) continue;
      lost ||= [base, this.#base].every((orders) => !alike(orders[part], this.#touched[part]));
      delete this.#touched[part];
      delete this.#sources[part];
    }
    [this.#base, this.#course] = [base, course];
    return lost;
  }

  clear() {
    [this.#touched, this.#sources] = [{}, {}];
    this.onChange();
  }

  /**
   * @template {"haste" | "overwatch_scale" | "taken_out" | "goals"} Part
   * @param {Part} part
   * @param {Orders[Part]} value
   */
  set(part, value) {
    this.#touched[part] = value;
    this.onChange();
  }

  /**
   * @template {Entry["list"]} List
   * @param {List} list
   * @param {Orders[List][number]} item
   * @returns {Entry}
   */
  add(list, item) {
    const index = this.#touch(list).push(item) - 1;
    this.#sources[list]?.push(null);
    this.onChange();
    return { list, index };
  }

  /** @param {Entry} entry */
  remove({ list, index }) {
    this.#touch(list).splice(index, 1);
    this.#sources[list]?.splice(index, 1);
    this.onChange();
  }

  /**
   * Keep-outs and closures do not move: they are lifted, and made anew.
   * @param {Entry} entry
   * @param {Point} to
   */
  move({ list, index }, to) {
    if (list === "keep_outs" || list === "closures") return;
    this.#touch(list);
    Object.assign(
      this.orders[list][index] ?? {},
      { at: to },
      list === "tasks" && { visited: false },
    );
    this.onChange();
  }

  /**
   * @param {Entry["list"]} list
   * @returns {unknown[]}
   */
  #touch(list) {
    if (!this.#touched[list]) {
      Object.assign(this.#touched, { [list]: structuredClone(this.#base[list]) });
      this.#sources[list] = this.#base[list].map((_, index) => index);
    }
    return this.orders[list];
  }
}
