// Mouse, touch and keyboard on the map: pan, zoom and tap.

import { distance } from "./geometry.js";

/** @import { Point } from "./types.js" */
/** @import { View } from "./view.js" */

/** A press that wanders no further than this is a tap. Gloves and trackpads are not steady. */
export const TAP_PX = 6;

/** @type {Record<string, Point | undefined>} Screen directions. */
export const ARROW_KEYS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/**
 * @param {Element} surface
 * @param {MouseEvent} event
 * @returns {Point}
 */
export function pixelOf(surface, event) {
  const { left, top } = surface.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/**
 * @param {HTMLElement} surface
 * @param {View} view
 * @param {{ moved: () => void, tapped: (at: Point) => void }} listener
 */
export function followGestures(surface, view, listener) {
  followPointers(surface, view, listener);
  surface.parentElement?.addEventListener("wheel", (event) => {
    if (event.target instanceof Element && event.target.closest(".card")) return;
    event.preventDefault();
    const scroll_px = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    view.zoom(Math.exp(-scroll_px / 400), pixelOf(surface, event));
    listener.moved();
  });
  surface.addEventListener("keydown", (event) => {
    const arrow = ARROW_KEYS[event.key];
    if (event.ctrlKey || event.metaKey) return;
    if (arrow) view.pan([-80 * arrow[0], -80 * arrow[1]]);
    else if (event.key === "+" || event.key === "-") view.zoom(event.key === "+" ? 1.5 : 1 / 1.5);
    else if (event.key === "Enter") listener.tapped(view.centre);
    else return;
    event.preventDefault();
    listener.moved();
  });
}

/** @type {typeof followGestures} */
function followPointers(surface, view, listener) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {Point | null} */
  let tapStart = null;

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(surface, event));
    tapStart = pointers.size === 1 ? pixelOf(surface, event) : null;
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(surface, event)];
    if (!before || (tapStart && distance(tapStart, now) <= TAP_PX)) return;
    tapStart = null;
    pointers.set(event.pointerId, now);
    const pivot = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (pivot) view.zoom((distance(pivot, now) + 1) / (distance(pivot, before) + 1), pivot);
    else view.pan([now[0] - before[0], now[1] - before[1]]);
    listener.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && tapStart) listener.tapped(view.toMap(tapStart));
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
}
