import { find, setText } from "../map/dom.js";
import { distance, distanceToLine } from "../map/geometry.js";
import { KEEP_OUT } from "../map/orders.js";
import { edgeAt } from "./changes.js";
import { round } from "./inspector.js";

/** @import { MapPane } from "../map/map.js" */
/** @import { Course, Edge, Layer, Point } from "../map/types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Inspector } from "./inspector.js" */

/** How near a tap must come to an edge or a corner to mean it. */
const REACH_PX = 22;
/** A first observer; later ones take after the last. */
const FIRST_OBSERVER = { covariance_m2: round(10), height_m: 2, range_m: 600, draws: 64 };

/** @type {Record<string, string>} */
const HINTS = {
  observer: "Tap where the observer stands.",
  goal: "Tap where robots should go.",
  task: "Tap the place to visit.",
  "keep-out": "Tap each corner of the area.",
  block: "Tap the edge to block.",
};

/** The toolbar, and what a tap on the map does with each tool. */
export class Tools {
  /** @type {Course | undefined} The course whose edges can be blocked. */
  course;
  #tool = "";
  /** @type {Point[]} */
  #corners = [];
  #buttons = [...find("tools", HTMLElement).querySelectorAll("button")];
  #finish = find("finish", HTMLButtonElement);
  #map;
  #draft;
  #inspector;

  /**
   * @param {MapPane} map
   * @param {Draft} draft
   * @param {Inspector} inspector
   */
  constructor(map, draft, inspector) {
    this.#map = map;
    this.#draft = draft;
    this.#inspector = inspector;
    map.onTap = (at) => this.#tap(map.view.onSite(at));
    for (const tool of this.#buttons) {
      tool.addEventListener("click", () =>
        this.choose(this.#tool === tool.value ? "" : tool.value),
      );
    }
    this.#finish.addEventListener("click", () => this.#finishKeepOut());
    find("cancel", HTMLElement).addEventListener("click", () => this.choose(""));
    addEventListener("keydown", ({ key }) => key === "Escape" && this.choose(""));
  }

  /** @param {string} tool Empty for none. */
  choose(tool) {
    [this.#tool, this.#corners] = [tool, []];
    this.#inspector.select(null);
    if (tool) this.#map.holdView();
    this.#show();
  }

  /** @param {boolean} usable */
  offer(usable) {
    const hasGoals = this.#draft.orders.goals.length > 0 || Boolean(this.course?.nodes.length);
    for (const tool of this.#buttons) {
      tool.hidden = hasGoals ? tool.value === "task" : ["goal", "block"].includes(tool.value);
      tool.disabled = !usable;
    }
    if (!usable && (this.#tool || this.#inspector.selected)) this.choose("");
  }

  /** @returns {Layer} What is being drawn or picked. */
  layer() {
    return {
      name: "Tool",
      draw: (pen) => {
        const edges = this.course?.edges ?? [];
        const blocked = this.#draft.orders.closures.flatMap((at) => edgeAt(this.course, at) ?? []);
        const lines = (/** @type {Edge[]} */ some) => some.map(({ line }) => line);
        if (this.#tool === "block")
          pen.lines(lines(edges), { stroke: "#101418", width: 3, casing: "#fff" });
        pen.lines(lines(blocked), { ...KEEP_OUT, fill: undefined, casing: "#fff" });
        pen.polygon(this.#corners, KEEP_OUT);
        pen.dots(this.#corners, 6, { fill: "#ffd400", stroke: "#101418", width: 2 });
      },
    };
  }

  #show() {
    for (const tool of this.#buttons) tool.ariaPressed = String(tool.value === this.#tool);
    find("hint", HTMLElement).hidden = !this.#tool;
    setText(find("hint-text", HTMLElement), HINTS[this.#tool] ?? "");
    this.#finish.hidden = this.#tool !== "keep-out";
    this.#finish.disabled = this.#corners.length < 3;
    find("map", HTMLElement).classList.toggle("placing", Boolean(this.#tool));
    this.#map.repaint();
  }

  /** @param {Point} at */
  #tap(at) {
    const [tool, { observers, tasks }] = [this.#tool, this.#draft.orders];
    if (tool === "keep-out") return this.#addCorner(at);
    if (tool === "block") return this.#block(at);
    if (tool === "task") {
      // The tool stays in hand, since tasks seldom come alone.
      const id = tasks.reduce((unused, task) => Math.max(unused, task.id + 1), 0);
      return void this.#draft.add("tasks", { id, at, visited: false });
    }
    this.choose("");
    if (tool === "goal") this.#inspector.select(this.#draft.add("goals", { at, robots: 1 }));
    if (tool === "observer") {
      this.#inspector.select(
        this.#draft.add("observers", { ...(observers.at(-1) ?? FIRST_OBSERVER), at }),
      );
    }
  }

  /** @param {Point} at */
  #addCorner(at) {
    const closes = this.#corners.length >= 3 && distance(at, this.#corners[0]) < this.#reach_m();
    if (closes) return this.#finishKeepOut();
    this.#corners.push(at);
    this.#show();
  }

  #finishKeepOut() {
    this.#draft.add("keep_outs", this.#corners);
    this.choose("");
  }

  /** @param {Point} at */
  #block(at) {
    const offs = (this.course?.edges ?? []).map((edge) => ({
      edge,
      off_m: distanceToLine(at, edge.line),
    }));
    const nearest = offs.sort((a, b) => a.off_m - b.off_m).at(0);
    if (!nearest || nearest.off_m > this.#reach_m()) return;
    this.#draft.add("closures", nearest.edge.middle);
    this.choose("");
  }

  #reach_m() {
    return REACH_PX / this.#map.view.px_per_m;
  }
}
