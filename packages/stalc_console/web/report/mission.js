// The report of a mission.

import { graphLayers, planLayers } from "../map/course.js";
import { element, find, table } from "../map/dom.js";
import { clock } from "../map/format.js";
import { siteLayers } from "../map/ground.js";
import { logLine, markPresentSteps, stepList } from "../map/lists.js";
import { markersOf, obstacleLayers, ordersLayers, placesOfInterest } from "../map/orders.js";
import { robotChip, robotLayer, trackLayer } from "../map/robots.js";
import { flightLayers, knowledgeLayers, sortieLayers } from "../map/scouts.js";
import { History } from "./history.js";
import { addSection, embeddedData, openReport } from "./page.js";
import { Timeline } from "./timeline.js";
import { Track } from "./tracks.js";

/** @import { Course } from "../map/types.js" */
/** @import { Moment } from "./history.js" */
/** @import { MissionReport } from "./types.js" */

const report = /** @type {MissionReport} */ (embeddedData());
const history = new History(report);
const tracks = report.tracks.robots.map((changes) => new Track(changes));
const map = openReport(report);
const timeline = new Timeline(report.tracks.duration_s, showTime);
const planSection = element("div", "");
/** @type {{ moment?: Moment, steps?: HTMLElement }} */
const shown = {};

Object.assign(find("outcome", HTMLElement), {
  hidden: false,
  className: `badge ${report.failure === null ? "good" : "bad"}`,
  textContent: report.failure === null ? "Finished" : `Failed: ${report.failure}`,
});
if (report.courses.length > 0) addSection("Plan", planSection);
addSection("Robots", robotFigures());
addSection("Events", eventLog());
const driven = tracks.flatMap((track) => track.points);
map.setHome(placesOfInterest(report.orders, report.courses[0]?.course).concat(driven));
timeline.seek(0);

/** @param {number} time_s */
function showTime(time_s) {
  const moment = history.at(time_s);
  map.repaintMoving();
  if (moment === shown.moment) return;
  const course = moment.picture?.course;
  if (course && course !== shown.moment?.picture?.course) shown.steps = showPlan(course);
  if (shown.steps) markPresentSteps(shown.steps, moment.progress);
  const present = shown.steps?.querySelector("[aria-current]");
  if (present instanceof HTMLElement) shown.steps?.scrollTo({ top: present.offsetTop });
  shown.moment = moment;
  map.show(layersAt(moment));
}

/** @param {Moment} moment */
function layersAt({ picture, orders, progress, inspections }) {
  const course = picture?.course;
  const robots = () =>
    tracks.map((track, index) => ({
      name: report.orders.robots[index].name,
      pose: track.poseAt(timeline.time_s),
    }));
  return [
    ...siteLayers(report.site, picture?.field),
    ...(course ? [...graphLayers(course), ...knowledgeLayers(course, inspections)] : []),
    ...(course ? [...planLayers(course, progress, 1), ...sortieLayers(course, progress.step)] : []),
    trackLayer(() => tracks.map((track) => track.points)),
    ...obstacleLayers("Unmapped obstacles", report.unmapped_obstacles),
    ...ordersLayers(orders, markersOf(orders, course?.unreachable_tasks)),
    robotLayer(robots),
    ...flightLayers(report.flights, () => timeline.time_s),
  ];
}

/** @param {Course} course */
function showPlan(course) {
  const steps = stepList(course);
  [...steps.children].forEach((item, index) => {
    const time_s = history.startOf(course.number, index + 1);
    if (item instanceof HTMLElement && time_s !== undefined) makeSeek(item, time_s);
  });
  const since = clock(history.startOf(course.number, 1) ?? 0);
  const which = `Plan ${course.number}, from ${since}; one of ${report.courses.length} plans`;
  planSection.replaceChildren(report.courses.length > 1 ? element("h2", "", which) : "", steps);
  return steps;
}

function robotFigures() {
  const rows = report.robot_figures.map((figures, index) => [
    element("span", "", robotChip(index), ` ${report.orders.robots[index].name}`),
    ...figures,
  ]);
  return element("div", "robot-figures", table(["Robot", ...report.robot_headings], rows));
}

function eventLog() {
  const log = element("ol", "log");
  for (const event of report.events) makeSeek(log.appendChild(logLine(event)), event.time_s);
  return log;
}

/**
 * @param {HTMLElement} item
 * @param {number} time_s
 */
function makeSeek(item, time_s) {
  Object.assign(item, { role: "button", tabIndex: 0, title: `Go to ${clock(time_s)}` });
  item.addEventListener("click", () => timeline.seek(time_s));
  item.addEventListener("keydown", ({ key }) => key === "Enter" && timeline.seek(time_s));
}
