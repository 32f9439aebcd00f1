/** @import { Covariance, Point, Raster } from "./types.js" */
/** @import { View } from "./view.js" */

/**
 * Widths are in pixels, so that lines stay legible at any zoom.
 * @typedef {object} Style
 * @property {string} [fill]
 * @property {string} [stroke]
 * @property {number} [width]
 * @property {number[]} [dash]
 * @property {string} [casing] A wider line underneath, which sets the stroke off from any ground.
 */

const FINEST_PX = 3;
const FEW_POINTS = 16;

/** @type {WeakMap<Raster, HTMLImageElement>} */
const images = new WeakMap();

/** Draws map coordinates on a canvas. */
export class Pen {
  #context;
  #repaint;
  /** @type {DOMRect[]} */
  #labels = [];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {View} view
   * @param {() => void} repaint Called when an image has become ready.
   */
  constructor(canvas, view, repaint) {
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");
    this.#context = context;
    this.#repaint = repaint;
    this.view = view;
  }

  clear() {
    const context = this.#context;
    const width = Math.round(this.view.width_px * devicePixelRatio);
    const height = Math.round(this.view.height_px * devicePixelRatio);
    if (context.canvas.width !== width) context.canvas.width = width;
    if (context.canvas.height !== height) context.canvas.height = height;
    context.reset();
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = context.lineCap = "round";
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.font = "700 13px system-ui, sans-serif";
    this.#labels = [];
  }

  /** @param {Raster} raster */
  raster(raster) {
    let image = images.get(raster);
    if (!image) {
      image = Object.assign(new Image(), { onload: this.#repaint, src: raster.url });
      images.set(raster, image);
    }
    if (!image.complete) return;
    const [[left, bottom], [right, top]] = raster.bounds.map((at) => this.view.toScreen(at));
    this.#context.imageSmoothingEnabled = raster.smooth || right - left < 2 * image.width;
    this.#context.drawImage(image, left, top, right - left, bottom - top);
  }

  /**
   * @param {Point[][]} lines
   * @param {Style} style
   */
  lines(lines, style) {
    this.#context.beginPath();
    for (const line of lines) this.#trace(line);
    this.#paint(style);
  }

  /**
   * @param {Point[]} corners
   * @param {Style} style
   */
  polygon(corners, style) {
    this.#context.beginPath();
    this.#trace(corners);
    this.#context.closePath();
    this.#paint(style);
  }

  /**
   * @param {Point[]} centres
   * @param {number} radius_px
   * @param {Style} style
   */
  dots(centres, radius_px, style) {
    const context = this.#context;
    context.beginPath();
    for (const centre of centres) {
      const [x, y] = this.view.toScreen(centre);
      context.moveTo(x + radius_px, y);
      context.arc(x, y, radius_px, 0, 2 * Math.PI);
    }
    this.#paint(style);
  }

  /**
   * Dots by the thousand, which as one path would be slow.
   * @param {Point[]} centres
   * @param {number} radius_px
   * @param {string} fill
   */
  specks(centres, radius_px, fill) {
    if (radius_px > 3)
      return this.dots(
        centres.filter((centre) => this.view.shows(centre)),
        radius_px,
        { fill },
      );
    this.#context.fillStyle = fill;
    for (const centre of centres) {
      const [x, y] = this.view.toScreen(centre);
      this.#context.fillRect(x - radius_px, y - radius_px, 2 * radius_px, 2 * radius_px);
    }
  }

  /**
   * The 2-sigma ellipse of a Gaussian.
   * @param {Point} mean
   * @param {Covariance} covariance_m2
   * @param {Style} style
   */
  ellipse(mean, [[xx, xy], [, yy]], style) {
    const [middle, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
    const [major_px, minor_px] = [middle + spread, middle - spread].map(
      (variance) => 2 * Math.sqrt(Math.max(variance, 0)) * this.view.px_per_m,
    );
    const [x, y] = this.view.toScreen(mean);
    this.#context.beginPath();
    this.#context.ellipse(x, y, major_px, minor_px, -Math.atan2(2 * xy, xx - yy) / 2, 0, 7);
    this.#paint(style);
  }

  /**
   * A shape whose size is fixed on screen.
   * @param {Point} at
   * @param {number} heading_rad
   * @param {Point[]} outline_px Forwards and to the left.
   * @param {Style} style
   */
  symbol(at, heading_rad, outline_px, style) {
    const cos = Math.cos(heading_rad) / this.view.px_per_m;
    const sin = Math.sin(heading_rad) / this.view.px_per_m;
    this.polygon(
      outline_px.map(([x, y]) => [at[0] + x * cos - y * sin, at[1] + x * sin + y * cos]),
      style,
    );
  }

  /**
   * @param {Point} at
   * @param {string} text
   * @param {string} colour
   */
  text(at, text, colour) {
    this.#context.fillStyle = colour;
    this.#context.fillText(text, ...this.view.toScreen(at));
  }

  /**
   * Haloed text above or below a point; left out if it would cover an earlier label.
   * @param {Point} at
   * @param {string} text
   * @param {string} colour
   * @param {number} below_px
   */
  label(at, text, colour, below_px) {
    const context = this.#context;
    const [x, y] = this.view.toScreen(at);
    const width = context.measureText(text).width + 6;
    const box = new DOMRect(x - width / 2, y + below_px - 8, width, 16);
    if (this.#labels.some((other) => overlap(box, other))) return;
    this.#labels.push(box);
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 4, fillStyle: colour });
    context.strokeText(text, x, y + below_px);
    context.fillText(text, x, y + below_px);
  }

  /**
   * Leaves out detail that is too fine to see: an hour of tracks has far more points than pixels.
   * @param {Point[]} points
   */
  #trace(points) {
    let [left, top] = [0, 0];
    points.forEach((point, index) => {
      const [x, y] = this.view.toScreen(point);
      const isFine = Math.abs(x - left) + Math.abs(y - top) < FINEST_PX;
      if (index === 0) this.#context.moveTo(x, y);
      else if (isFine && points.length > FEW_POINTS && index < points.length - 1) return;
      else this.#context.lineTo(x, y);
      [left, top] = [x, y];
    });
  }

  /** @param {Style} style */
  #paint({ fill, stroke, width = 1, dash = [], casing }) {
    const context = this.#context;
    if (casing) {
      context.setLineDash([]);
      Object.assign(context, { strokeStyle: casing, lineWidth: width + 3 }).stroke();
    }
    if (fill) Object.assign(context, { fillStyle: fill }).fill();
    if (stroke) {
      context.setLineDash(dash);
      Object.assign(context, { strokeStyle: stroke, lineWidth: width }).stroke();
    }
  }
}

/**
 * @param {DOMRect} a
 * @param {DOMRect} b
 */
function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}
