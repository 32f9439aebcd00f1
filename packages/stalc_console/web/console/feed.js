import { Refusal, get } from "./api.js";

/** @import { Picture } from "../map/types.js" */
/** @import { State } from "./types.js" */

const POLL_MS = 200;
/** A state older than this is no longer shown as live. */
const STALE_S = 3;
/** Images of a large site take a while over a radio. */
export const DOWNLOAD_S = 60;

/**
 * Keeps asking for the mission's state, and fetches each course once. Polling costs little, and
 * shows within seconds that the link is down, which an idle stream does not.
 */
export class Feed {
  /** @type {State | undefined} */
  state;
  /** @type {Picture | undefined} The course in force; the one before, while that is on its way. */
  present;
  /** @type {Picture | undefined} */
  previewed;
  /** Why the state is not live; empty if it is. */
  trouble = "";
  /** @type {Map<number | null, Picture | undefined>} Undefined while it is being fetched. */
  #pictures = new Map();
  #changed_ms = performance.now();
  /** @type {((value?: unknown) => void)[]} */
  #waiting = [];

  /** @param {() => void} onNews */
  async run(onNews) {
    for (;;) {
      const waiting = this.#waiting.splice(0);
      const failure = await this.#poll().then(() => "", explain);
      const age_s = Math.floor((performance.now() - this.#changed_ms) / 1000);
      const cause = failure || (age_s >= STALE_S ? "the manager is silent" : "");
      const age = this.state ? ` What you see is ${age_s} s old.` : "";
      this.trouble = cause && `Not live: ${cause}.${age}`;
      onNews();
      for (const wake of waiting) wake();
      await new Promise((wake) => setTimeout(wake, failure ? 5 * POLL_MS : POLL_MS));
    }
  }

  /** Resolves once the state has been asked for anew. */
  refreshed() {
    return new Promise((wake) => this.#waiting.push(wake));
  }

  async #poll() {
    const state = /** @type {State} */ (await get("state", STALE_S));
    if (this.state && state.started_ms !== this.state.started_ms) return location.reload();
    if (state.status.stamp_s !== this.state?.status.stamp_s) this.#changed_ms = performance.now();
    this.state = state;
    const keys = [state.course, state.previewed];
    for (const key of this.#pictures.keys()) if (!keys.includes(key)) this.#pictures.delete(key);
    for (const key of keys) if (key !== null && !this.#pictures.has(key)) this.#fetch(key);
    this.present = state.course ? (this.#pictures.get(state.course) ?? this.present) : undefined;
    this.previewed = this.#pictures.get(state.previewed);
  }

  /** @param {number} key */
  #fetch(key) {
    this.#pictures.set(key, undefined);
    get(`courses/${key}`, DOWNLOAD_S).then(
      (picture) => this.#pictures.set(key, /** @type {Picture} */ (picture)),
      () => this.#pictures.delete(key),
    );
  }
}

/** @param {unknown} error */
export function explain(error) {
  return error instanceof Refusal ? error.message : "the console's server does not answer";
}
