// From two sets of orders to the edits that turn one into the other.

import { counted } from "../map/format.js";
import { distance } from "../map/geometry.js";

/** @import { Course, Entry, Orders, Point } from "../map/types.js" */
/** @import { Change } from "./types.js" */

/**
 * For each entry of a touched list, its index in the orders in force; null for a new one.
 * @typedef {Partial<Record<keyof Orders, (number | null)[]>>} Sources
 */

/**
 * How the changes of one list are made.
 * @template Item
 * @typedef {object} Edits
 * @property {(index: number, before: Item, after: Item) => Change} [move]
 * @property {(index: number, item: Item) => Change} remove
 * @property {(item: Item) => Change} add
 */

/**
 * @param {Orders} base
 * @param {Orders} wanted
 * @param {Sources} sources
 * @param {Course | undefined} course
 * @returns {Change[]}
 */
export function changesBetween(base, wanted, sources, course) {
  /** @type {<List extends Entry["list"]>(list: List, edits: Edits<Orders[List][number]>) => Change[]} */
  const ofList = (list, edits) => listChanges(base[list], wanted[list], sources[list], edits);
  return [
    ...ofList("observers", {
      move: (index, { at }, { at: to }) => [
        `Move observer ${index + 1} by ${distance(at, to).toFixed(0)} m`,
        { edit: "move_observer", index, to },
      ],
      remove: (index) => [`Remove observer ${index + 1}`, { edit: "remove_observer", index }],
      add: (observer) => ["Add an observer", { edit: "add_observer", observer }],
    }),
    ...ofList("tasks", {
      move: (_, { id }, { at: to }) => [`Move task ${id}`, { edit: "move_task", id, to }],
      remove: (_, { id }) => [`Remove task ${id}`, { edit: "remove_task", id }],
      add: ({ at }) => ["Add a task", { edit: "add_task", at }],
    }),
    ...ofList("keep_outs", {
      remove: (index) => [`Lift keep-out ${index + 1}`, { edit: "lift_keep_out", index }],
      add: (area) => ["Add a keep-out", { edit: "add_keep_out", area }],
    }),
    ...ofList("closures", {
      remove: (index) => [`Reopen closure ${index + 1}`, { edit: "reopen_edge", index }],
      add(at) {
        const edge = edgeAt(course, at);
        const [from, to] = [edge?.from, edge?.to].map((node) => course?.nodes[node ?? -1]?.id);
        return [`Block the edge from ${from} to ${to}`, { edit: "block_edge", from, to }];
      },
    }),
    ...otherChanges(base, wanted),
  ];
}

/**
 * Moves come first and removals run backwards, so that every index is one of the list in force.
 * @template Item
 * @param {Item[]} base
 * @param {Item[]} wanted
 * @param {(number | null)[] | undefined} sources
 * @param {Edits<Item>} edits
 */
function listChanges(base, wanted, sources, { move, remove, add }) {
  if (!sources) return [];
  const moves = sources.flatMap((source, index) =>
    move && source !== null && !alike(base[source], wanted[index])
      ? [move(source, base[source], wanted[index])]
      : [],
  );
  const removals = base.flatMap((item, index) =>
    sources.includes(index) ? [] : [remove(index, item)],
  );
  const additions = wanted.filter((_, index) => sources[index] === null).map(add);
  return [...moves, ...removals.reverse(), ...additions];
}

/**
 * @param {Orders} base
 * @param {Orders} wanted
 */
function otherChanges(base, { goals, taken_out, haste, overwatch_scale: scale }) {
  /** @type {Change[]} */
  const changes = [];
  if (!alike(base.goals, goals)) {
    const counts = goals.map(({ robots }) => counted(robots, "robot")).join(", ");
    changes.push([
      `Set ${counted(goals.length, "goal")} (${counts})`,
      { edit: "set_goals", goals },
    ]);
  }
  for (const robot of base.taken_out.filter((name) => !taken_out.includes(name))) {
    changes.push([`Bring ${robot} back`, { edit: "bring_back", robot }]);
  }
  for (const robot of taken_out.filter((name) => !base.taken_out.includes(name))) {
    changes.push([`Take ${robot} out`, { edit: "take_out", robot }]);
  }
  if (!alike(base.haste, haste))
    changes.push([`Set haste to ${haste}`, { edit: "set_haste", haste }]);
  if (!alike(base.overwatch_scale, scale)) {
    changes.push([`Set overwatch to ${scale}`, { edit: "set_overwatch_scale", scale }]);
  }
  return changes;
}

/**
 * The edge whose middle is at this place. A new graph names its nodes anew, but places stay.
 * @param {Course | undefined} course
 * @param {Point} middle
 */
export function edgeAt(course, middle) {
  return course?.edges.find((edge) => alike(edge.middle, middle));
}

/**
 * Whether two parts of orders ask for the same. Places are rounded to centimetres on the way to
 * the page, names come in any order, and it is
 * the manager that numbers tasks, and ticks them off.
 * @param {unknown} a
 * @param {unknown} b
 * @returns {boolean}
 */
export function alike(a, b) {
  if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) < 0.006;
  if (!(a instanceof Object && b instanceof Object)) return a === b;
  const [first, second] = [a, b].map((side) => {
    const isNames = Array.isArray(side) && typeof side[0] === "string";
    return new Map(Object.entries(isNames ? side.toSorted() : side));
  });
  return (
    first.size === second.size &&
    [...first].every(
      ([key, value]) => key === "id" || key === "visited" || alike(value, second.get(key)),
    )
  );
}
