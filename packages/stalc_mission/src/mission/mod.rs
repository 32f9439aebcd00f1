//! A mission, checked and in the `map` frame.

mod load;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use stalc_files::{Document, InputError};
use stalc_grid::{Observer, Point, Polygon, Terrain};
use stalc_planner::Scouts;

use crate::Georeference;
use crate::file::{MissionFile, VERSION};

/// What a team must do, and where. `Tuning` is the type of the file's `tuning` section.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mission<Tuning> {
    /// The file that it was read from.
    pub path: PathBuf,
    /// The mission's area and its observers' surroundings, or all of the raster if it has no area.
    pub terrain: Arc<Terrain>,
    /// Where the `map` frame lies.
    pub georeference: Georeference,
    /// Who may see the robots.
    pub observers: Vec<Observer>,
    /// The team: at least one robot, each with its own name, on free ground.
    pub robots: Vec<Robot>,
    /// Where the team must go; empty if it has tasks.
    pub goals: Vec<Goal>,
    /// Places that are each visited by one robot; empty if the mission has goals.
    pub tasks: Vec<Point>,
    /// Ground that robots must stay off.
    pub keep_outs: Vec<Polygon>,
    /// The scouts that the robots carry.
    pub scouts: Option<Scouts>,
    /// Obstacles that a simulated world has and the terrain does not.
    pub unmapped_obstacles: Vec<Polygon>,
    /// The `tuning` section, which its owner validates.
    pub tuning: Tuning,
}

/// A robot, and where it starts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// A valid ROS namespace.
    pub name: String,
    /// Where it starts.
    pub at: Point,
    /// Which way it faces, if the mission says.
    pub heading_rad: Option<f64>,
}

/// A place that robots must reach.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// Where it is.
    pub at: Point,
    /// At least this many must arrive.
    pub robots: usize,
}

impl Robot {
    /// A robot at a place, facing wherever suits it.
    pub fn new(name: impl Into<String>, at: Point) -> Self {
        Self { name: name.into(), at, heading_rad: None }
    }
}

impl Goal {
    /// A place that at least this many robots must reach.
    pub fn new(at: Point, robots: usize) -> Self {
        Self { at, robots }
    }
}

impl<Tuning: DeserializeOwned + Default> Mission<Tuning> {
    /// Reads a mission file and the terrain that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        let document = Document::open(path)?;
        document.check_version(VERSION)?;
        let file: MissionFile<Tuning> = document.parse()?;
        load::load(file, path).map_err(|error| document.error(error.key, error.cause))
    }
}

impl<Tuning: JsonSchema + Default> Mission<Tuning> {
    /// The JSON Schema of a mission file.
    pub fn schema() -> String {
        stalc_files::json_schema::<MissionFile<Tuning>>()
    }
}

impl<Tuning> Mission<Tuning> {
    /// A fault that a later stage finds at a key such as `robots[1].at`, with the file and the line.
    pub fn error(&self, key: impl Into<String>, cause: impl Display) -> InputError {
        match Document::open(&self.path) {
            Ok(document) => document.error(key, cause),
            Err(_) => InputError::new(&self.path, key, cause),
        }
    }

    /// The key of a goal's place, for [`error`](Self::error).
    pub fn goal_key(&self, index: usize) -> String {
        if self.goals.len() == 1 { "goal.at".into() } else { format!("goal[{index}].at") }
    }
}
