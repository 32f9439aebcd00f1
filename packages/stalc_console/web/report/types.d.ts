// The data inside a report.

import type {
  Course,
  Covariance,
  Flight,
  Inspection,
  MissionEvent,
  Orders,
  Point,
  Raster,
  Site,
} from "../map/types.js";

export interface Report {
  site: Site;
  facts: { label: string; value: string; note: string }[];
  tracks: { duration_s: number; robots: number[][] };
}

export interface MissionReport extends Report {
  failure: string | null;
  robot_headings: string[];
  robot_figures: string[][];
  orders: Orders;
  rasters: Raster[];
  courses: { orders: Orders; rasters: (number | null)[]; course: Course }[];
  events: MissionEvent[];
  flights: Flight[];
  inspections: [time_s: number, Inspection][];
  unmapped_obstacles: Point[][];
}

export interface Gaussian {
  mean: Point;
  covariance_m2: Covariance;
}

export type Flow = [time_s: number, Gaussian][];

export interface SwarmReport extends Report {
  obstacles: Point[][];
  starts: Gaussian[];
  targets: Gaussian[];
  flows: Flow[];
  robot_radius_m: number;
}
