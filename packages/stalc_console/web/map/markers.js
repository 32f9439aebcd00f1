import { element } from "./dom.js";

/** @import { Marker } from "./types.js" */
/** @import { View } from "./view.js" */

/** Places on the map that are elements, not paint, so that they can be named, focused and dragged. */
export class Markers {
  element = element("div", "markers");
  /** @type {(pin: HTMLElement, marker: Marker) => void} Lets the console make each new pin a handle. */
  onNewPin = () => {};
  /** @type {Map<string, HTMLElement>} */
  #pins = new Map();
  #view;

  /** @param {View} view */
  constructor(view) {
    this.#view = view;
  }

  /** @param {Marker[]} markers */
  place(markers) {
    const before = this.#pins;
    this.#pins = new Map();
    for (const marker of markers) {
      const key = `${marker.list} ${marker.index}`;
      const pin = before.get(key) ?? this.#newPin(marker);
      before.delete(key);
      this.#pins.set(key, pin);
      const [left, top] = this.#view.toScreen(marker.at);
      Object.assign(pin.style, { left: `${left}px`, top: `${top}px` });
      pin.className = `pin ${marker.list} ${marker.look ?? ""}`;
      pin.title = pin.ariaLabel = marker.name;
      pin.dataset.caption = marker.caption;
    }
    for (const pin of before.values()) pin.remove();
  }

  /** @param {Marker} marker */
  #newPin(marker) {
    const pin = this.element.appendChild(element("div", ""));
    pin.role = "img";
    this.onNewPin(pin, marker);
    return pin;
  }
}
