import { element, find } from "./dom.js";

/** @import { Layer } from "./types.js" */

/** The legend, each entry of which is also its layer's switch. */
export class Legend {
  #entries = find("legend", HTMLElement);
  /** @type {Map<string, boolean>} The reader's choices, which outlive the layers. */
  #choices = new Map();
  #listed = "";
  #onSwitch;

  /** @param {() => void} onSwitch */
  constructor(onSwitch) {
    this.#onSwitch = onSwitch;
  }

  /** @param {Layer} layer */
  shows(layer) {
    return this.#choices.get(layer.name) ?? true;
  }

  /** @param {Layer[]} layers From the bottom up. */
  list(layers) {
    const switchable = layers.filter((layer) => layer.swatch).reverse();
    const names = switchable.map((layer) => layer.name).join();
    if (names === this.#listed) return;
    this.#listed = names;
    this.#entries.replaceChildren(...switchable.map((layer) => this.#entry(layer)));
  }

  /** @param {Layer} layer */
  #entry(layer) {
    const box = Object.assign(element("input", ""), { type: "checkbox" });
    box.checked = this.shows(layer);
    box.addEventListener("change", () => {
      this.#choices.set(layer.name, box.checked);
      this.#onSwitch();
    });
    const swatch = element("span", `swatch ${layer.swatch?.shape}`);
    swatch.style.setProperty("--paint", layer.swatch?.paint ?? "");
    return element("label", "", box, swatch, layer.name);
  }
}
