// Selecting and dragging the pins on the map, by pointer or by keyboard.

import { distance } from "../map/geometry.js";
import { ARROW_KEYS, TAP_PX, pixelOf } from "../map/gestures.js";
import { markersOf } from "../map/orders.js";

/** @import { MapPane } from "../map/map.js" */
/** @import { Entry, Point } from "../map/types.js" */
/** @import { Draft } from "./draft.js" */

const KEY_STEP_PX = 10;

/**
 * @param {MapPane} map
 * @param {Draft} draft
 * @param {(entry: Entry | null) => void} select
 */
export function makePinsHandles(map, draft, select) {
  map.markers.onNewPin = (pin, { list, index }) => {
    const entry = { list, index };
    const pixel = () => {
      const marker = markersOf(draft.orders).find((at) => at.list === list && at.index === index);
      return map.view.toScreen(marker?.at ?? map.view.centre);
    };
    /** @type {(from: Point, right_px: number, down_px: number) => void} */
    const shift = ([left, top], right_px, down_px) => {
      map.holdView();
      draft.move(entry, map.view.onSite(map.view.toMap([left + right_px, top + down_px])));
    };
    Object.assign(pin, { role: "button", tabIndex: 0 });
    followDrags(pin, pixel, shift, () => select(entry));
    pin.addEventListener("keydown", (event) => {
      const arrow = ARROW_KEYS[event.key];
      if (arrow) shift(pixel(), KEY_STEP_PX * arrow[0], KEY_STEP_PX * arrow[1]);
      else if (event.key === "Enter" || event.key === " ") select(entry);
      else return;
      event.preventDefault();
    });
  };
}

/**
 * @param {HTMLElement} pin
 * @param {() => Point} pixel Where the pin's place is on screen.
 * @param {(from: Point, right_px: number, down_px: number) => void} shift
 * @param {() => void} tapped
 */
function followDrags(pin, pixel, shift, tapped) {
  /** @type {{ from: Point, grabbed: Point, dragged: boolean } | null} */
  let press = null;
  pin.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    pin.setPointerCapture(event.pointerId);
    press = { from: pixel(), grabbed: pixelOf(document.body, event), dragged: false };
  });
  pin.addEventListener("pointermove", (event) => {
    if (!press) return;
    const now = pixelOf(document.body, event);
    press.dragged ||= distance(press.grabbed, now) > TAP_PX;
    if (press.dragged) shift(press.from, now[0] - press.grabbed[0], now[1] - press.grabbed[1]);
  });
  pin.addEventListener("pointerup", () => press && !press.dragged && tapped());
  pin.addEventListener("lostpointercapture", () => (press = null));
}
