import { find, setText } from "../map/dom.js";
import { clock } from "../map/format.js";

const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200];
/** The speed that is chosen at first plays the whole run within this time. */
const SHOWING_S = 45;

/** The time slider, with its play button and choice of speed. */
export class Timeline {
  time_s = 0;
  #slider = find("time", HTMLInputElement);
  #play = find("play", HTMLButtonElement);
  #speed = find("speed", HTMLSelectElement);
  /** @type {number | null} The frame that is asked for, while playing. */
  #frame = null;
  #duration_s;
  #onTime;

  /**
   * @param {number} duration_s
   * @param {(time_s: number) => void} onTime
   */
  constructor(duration_s, onTime) {
    this.#duration_s = duration_s;
    this.#onTime = onTime;
    this.#slider.max = String(duration_s);
    this.#slider.addEventListener("input", () => this.seek(this.#slider.valueAsNumber));
    this.#play.addEventListener("click", () => this.#setPlaying(this.#frame === null));
    this.#speed.append(...SPEEDS.map((speed) => new Option(`${speed}×`, String(speed))));
    const speed = SPEEDS.find((speed) => duration_s / speed <= SHOWING_S) ?? Math.max(...SPEEDS);
    this.#speed.value = String(speed);
  }

  /** @param {number} time_s */
  seek(time_s) {
    this.time_s = Math.min(time_s, this.#duration_s);
    this.#slider.valueAsNumber = this.time_s;
    this.#slider.ariaValueText = clock(this.time_s);
    setText(find("clock", HTMLElement), `${clock(this.time_s)} / ${clock(this.#duration_s)}`);
    this.#onTime(this.time_s);
  }

  /** @param {boolean} playing */
  #setPlaying(playing) {
    if (this.#frame !== null) cancelAnimationFrame(this.#frame);
    this.#frame = null;
    setText(this.#play, playing ? "Pause" : "Play");
    if (!playing) return;
    if (this.time_s > this.#duration_s - 1e-6) this.seek(0);
    this.#advanceFrom(performance.now());
  }

  /** @param {number} before_ms */
  #advanceFrom(before_ms) {
    this.#frame = requestAnimationFrame((now_ms) => {
      // A hidden tab gets no frames; it should go on where it was left.
      const passed_s = Math.min(Math.max(now_ms - before_ms, 0) / 1000, 0.5);
      this.seek(this.time_s + passed_s * Number(this.#speed.value));
      if (this.time_s < this.#duration_s) this.#advanceFrom(now_ms);
      else this.#setPlaying(false);
    });
  }
}
