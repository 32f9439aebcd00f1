// The side panel's event log, plan and weights.

import { find, setText } from "../map/dom.js";
import { logLine, markPresentSteps, stepList } from "../map/lists.js";

/** @import { Course, MissionEvent, Orders, Progress } from "../map/types.js" */
/** @import { Draft } from "./draft.js" */

const WEIGHTS = /** @type {const} */ (["haste", "overwatch_scale"]);

/** @type {{ events?: string, course?: Course, steps?: HTMLElement }} */
const shown = {};

/** @param {MissionEvent[]} events */
export function showEvents(events) {
  const signature = JSON.stringify([events.length, events.at(0), events.at(-1)]);
  if (signature === shown.events) return;
  shown.events = signature;
  find("log", HTMLElement).replaceChildren(...events.map(logLine).reverse());
}

/**
 * @param {Course | undefined} course
 * @param {Progress | null} progress Null for a previewed course.
 */
export function showPlan(course, progress) {
  setText(find("plan-heading", HTMLElement), progress ? "Plan" : "Previewed plan");
  if (course !== shown.course) {
    Object.assign(shown, { course, steps: course && stepList(course) });
    find("plan", HTMLElement).replaceChildren(shown.steps ?? "");
  }
  if (shown.steps) markPresentSteps(shown.steps, progress);
}

/** @param {Draft} draft */
export function connectWeights(draft) {
  for (const weight of WEIGHTS) {
    const slider = find(weight, HTMLInputElement);
    slider.addEventListener("input", () => draft.set(weight, slider.valueAsNumber));
  }
}

/**
 * @param {Orders} orders
 * @param {boolean} editable
 */
export function showWeights(orders, editable) {
  for (const weight of WEIGHTS) {
    Object.assign(find(weight, HTMLInputElement), {
      valueAsNumber: orders[weight],
      disabled: !editable,
    });
    setText(find(`${weight}-value`, HTMLElement), String(orders[weight]));
  }
}

/** @param {string} text Empty to take the notice away. */
export function showNotice(text) {
  find("notice", HTMLElement).hidden = !text;
  setText(find("notice-text", HTMLElement), text);
}
