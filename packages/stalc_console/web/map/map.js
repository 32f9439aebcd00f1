import { button, element, setText } from "./dom.js";
import { roundBelow } from "./format.js";
import { followGestures, pixelOf } from "./gestures.js";
import { Legend } from "./legend.js";
import { Markers } from "./markers.js";
import { Pen } from "./pen.js";
import { View } from "./view.js";

/** @import { Layer, Point, Site } from "./types.js" */

/**
 * The map of the reports and of the console: layers, markers, legend, zoom and scale bar.
 *
 * Layers that move have a canvas of their own, so that the ground is not drawn in every frame.
 * It lies over the markers, which would otherwise hide a robot just as it arrives.
 */
export class MapPane {
  /** @type {(at: Point) => void} */
  onTap = () => {};
  #legend = new Legend(() => this.repaint());
  /** @type {Layer[]} */
  #layers = [];
  /** @type {Point[]} */
  #home = [];
  #leftHome = false;
  #stale = { still: false, moving: false };
  #pens;
  #scaleBar = element("div", "scale-bar");

  /**
   * @param {HTMLElement} root
   * @param {Site} site
   */
  constructor(root, site) {
    this.view = new View(site.bounds);
    this.markers = new Markers(this.view);
    const [still, moving] = [element("canvas", "still"), element("canvas", "moving")];
    Object.assign(still, { tabIndex: 0, role: "application", ariaLabel: "Map" });
    this.#pens = {
      still: new Pen(still, this.view, () => this.repaint()),
      moving: new Pen(moving, this.view, () => this.repaint()),
    };
    const readout = element("div", "readout");
    const footer = element("div", "map-footer", this.#scaleBar, readout);
    root.prepend(still, this.markers.element, moving, footer, this.#zoom());

    followGestures(still, this.view, {
      moved: () => this.#moved(),
      tapped: (at) => this.onTap(at),
    });
    root.addEventListener("pointermove", (event) => {
      const [x, y] = this.view.toMap(pixelOf(root, event));
      setText(readout, `${(x + site.origin[0]).toFixed(1)}, ${(y + site.origin[1]).toFixed(1)}`);
    });
    const measure = () => {
      Object.assign(this.view, { width_px: root.clientWidth, height_px: root.clientHeight });
      if (!this.#leftHome) this.view.fit(this.#home);
      this.repaint();
    };
    new ResizeObserver(measure).observe(root);
    measure();
  }

  /** @param {Layer[]} layers From the bottom up. */
  show(layers) {
    this.#layers = layers;
    this.#legend.list(layers);
    this.repaint();
  }

  /**
   * Says what the Fit button shows, and shows it unless the reader has moved the map.
   * @param {Point[]} points
   */
  setHome(points) {
    this.#home = points;
    if (!this.#leftHome) this.view.fit(points);
    this.repaint();
  }

  /** Keeps the view as it is, whatever becomes of home. */
  holdView() {
    this.#leftHome = true;
  }

  /** @param {Point} at */
  centreOn(at) {
    this.view.centre = at;
    this.#moved();
  }

  repaint() {
    this.#stale.still = true;
    this.repaintMoving();
  }

  repaintMoving() {
    if (!this.#stale.moving) requestAnimationFrame(() => this.#paint());
    this.#stale.moving = true;
  }

  #moved() {
    this.holdView();
    this.repaint();
  }

  #paint() {
    const everything = this.#stale.still;
    this.#stale = { still: false, moving: false };
    const shown = this.#layers.filter((layer) => this.#legend.shows(layer));
    this.#pens.moving.clear();
    for (const layer of shown) if (layer.moves) layer.draw(this.#pens.moving);
    if (!everything) return;
    this.#pens.still.clear();
    for (const layer of shown) if (!layer.moves) layer.draw(this.#pens.still);
    this.markers.place(shown.flatMap((layer) => layer.markers ?? []));
    const length_m = roundBelow(160 / this.view.px_per_m);
    this.#scaleBar.style.width = `${length_m * this.view.px_per_m}px`;
    setText(this.#scaleBar, length_m < 1000 ? `${length_m} m` : `${length_m / 1000} km`);
  }

  #zoom() {
    const zoomBy = (/** @type {number} */ factor) => () => {
      this.view.zoom(factor);
      this.#moved();
    };
    const fit = () => {
      this.#leftHome = false;
      this.setHome(this.#home);
    };
    return element(
      "div",
      "zoom",
      button("+", zoomBy(1.6), "Zoom in"),
      button("−", zoomBy(1 / 1.6), "Zoom out"),
      button("Fit", fit, "Fit the mission on screen"),
    );
  }
}
