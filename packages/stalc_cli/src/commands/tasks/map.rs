//! The grid maps that task and swarm files name.

use std::path::Path;

use stalc_files::{Document, InputError};
use stalc_grid::{Grid, Pose};
use stalc_mission::RosMap;
use stalc_tasks::{TaskError, parse_moving_ai};

/// A ROS map or a Moving AI map.
pub(crate) struct GridMap {
    pub blocked: Grid<bool>,
    /// Where the grid lies in the coordinates that the file uses.
    pub file_from_grid: Pose,
    /// Moving AI maps count rows from the top.
    pub y_runs_down: bool,
}

impl GridMap {
    /// Reads the map at a path that the document's `map` key led to.
    pub(crate) fn load(
        document: &Document,
        path: &Path,
        unknown_is_free: bool,
    ) -> Result<Self, InputError> {
        if !path.is_file() {
            return Err(document.error("map", format!("there is no file {}", path.display())));
        }
        if RosMap::is_at(path) {
            let map = RosMap::load(path)?;
            let blocks = |&cell: &i8| {
                cell == RosMap::OCCUPIED || (cell == RosMap::UNKNOWN && !unknown_is_free)
            };
            return Ok(Self {
                blocked: map.occupancy.map(blocks),
                file_from_grid: map.origin,
                y_runs_down: false,
            });
        }
        if !path.extension().is_some_and(|end| end.eq_ignore_ascii_case("map")) {
            return Err(document.error("map", "must be a ROS map's .yaml or a Moving AI .map"));
        }
        let blocked =
            parse_moving_ai(&stalc_files::read_text(path)?).map_err(|error| match error {
                TaskError::BadMap { line, cause } => InputError::new(path, "", cause).on_line(line),
                other => InputError::new(path, "", other),
            })?;
        Ok(Self { blocked, file_from_grid: Pose::default(), y_runs_down: true })
    }
}
