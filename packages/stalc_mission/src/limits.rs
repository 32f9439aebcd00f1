//! How large a mission may be. `stalc_files` bounds the file itself.

/// Cells of the terrain grid: 5 km square at 1 m.
pub(crate) const MAX_GRID_CELLS: usize = 25_000_000;

/// Cells read from one raster or ROS map. The file may be far larger if the mission has an `area`.
pub(crate) const MAX_WINDOW_CELLS: usize = 64_000_000;

/// Robots in a team.
pub(crate) const MAX_ROBOTS: usize = 200;

/// Observers in a mission.
pub(crate) const MAX_OBSERVERS: usize = 100;

/// Eyes drawn for one observer.
pub(crate) const MAX_DRAWS: usize = 4_096;

/// Goals in a mission.
pub(crate) const MAX_GOALS: usize = 50;

/// Task points in a mission.
pub(crate) const MAX_TASKS: usize = 2_000;

/// Keep-outs in a mission, and likewise unmapped obstacles.
pub(crate) const MAX_SHAPES: usize = 1_000;

/// Corners of one polygon.
pub(crate) const MAX_CORNERS: usize = 1_000;

/// Any length in a mission file, such as a range or a radius.
pub(crate) const MAX_LENGTH_M: f64 = 1e6;
