import { button, element, find } from "../map/dom.js";
import { markersOf } from "../map/orders.js";

/** @import { Entry, Observer } from "../map/types.js" */
/** @import { Draft } from "./draft.js" */

const REMOVE = {
  observers: "Remove",
  goals: "Remove",
  tasks: "Remove",
  keep_outs: "Lift",
  closures: "Reopen",
};

/** The card of the selected pin: its numbers, and the button that removes it. */
export class Inspector {
  /** @type {Entry | null} */
  selected = null;
  #card = find("inspector", HTMLElement);
  #title = element("b", "");
  #draft;

  /** @param {Draft} draft */
  constructor(draft) {
    this.#draft = draft;
  }

  /** @param {Entry | null} entry */
  select(entry) {
    this.selected = entry;
    this.#card.hidden = !entry;
    if (entry) {
      const remove = button(REMOVE[entry.list], () => {
        this.#draft.remove(this.selected ?? entry);
        this.select(null);
      });
      const close = button("✕", () => this.select(null), "Close");
      this.#card.replaceChildren(this.#title, ...this.#fields(entry), remove, close);
      this.#entitle();
    }
    this.#draft.onChange();
  }

  #entitle() {
    const { list, index } = this.selected ?? {};
    const marker = markersOf(this.#draft.orders).find(
      (at) => at.list === list && at.index === index,
    );
    this.#title.textContent = marker?.name.split(",")[0] ?? "";
  }

  /** @param {Entry} entry */
  #fields({ list, index }) {
    const { goals, observers, robots } = this.#draft.orders;
    if (list === "goals") {
      const setCount = (/** @type {number} */ count) => {
        const now = this.#draft.orders.goals;
        this.#draft.set("goals", now.with(index, { ...now[index], robots: count }));
      };
      return [
        field("Robots", goals[index].robots, { min: 1, max: robots.length, step: 1 }, setCount),
      ];
    }
    if (list !== "observers") return [];
    const { covariance_m2, height_m, range_m } = observers[index];
    const sigma_m = Math.sqrt((covariance_m2[0][0] + covariance_m2[1][1]) / 2);
    return [
      field("Sigma, m", sigma_m, { min: 0 }, (value) =>
        this.#alter({ covariance_m2: round(value) }),
      ),
      field("Height, m", height_m, { min: 0 }, (value) => this.#alter({ height_m: value })),
      field("Range, m", range_m, { min: 1 }, (value) => this.#alter({ range_m: value })),
    ];
  }

  /**
   * The manager knows no edit for this, so the observer is replaced.
   * @param {Partial<Observer>} values
   */
  #alter(values) {
    if (!this.selected) return;
    const observer = { ...this.#draft.orders.observers[this.selected.index], ...values };
    this.#draft.remove(this.selected);
    this.selected = this.#draft.add("observers", observer);
    this.#entitle();
    this.#draft.onChange();
  }
}

/**
 * The covariance of a round Gaussian.
 * @param {number} sigma_m
 * @returns {Observer["covariance_m2"]}
 */
export function round(sigma_m) {
  return [
    [sigma_m ** 2, 0],
    [0, sigma_m ** 2],
  ];
}

/**
 * @param {string} label
 * @param {number} value
 * @param {{ min: number, max?: number, step?: number }} limits
 * @param {(value: number) => void} onValue
 */
function field(label, value, limits, onValue) {
  const input = Object.assign(
    element("input", ""),
    { type: "number", step: "any", required: true },
    limits,
  );
  input.valueAsNumber = Math.round(value * 100) / 100;
  input.addEventListener("input", () => input.checkValidity() && onValue(input.valueAsNumber));
  input.addEventListener("change", () => input.reportValidity());
  return element("label", "", element("small", "", label), input);
}
