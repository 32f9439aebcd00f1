//! The task file.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use stalc_grid::SettingError;

use crate::{Objective, RoutingSettings};

/// Robots and tasks on a map, in the map's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct TaskFile {
    /// The format's version: 1.
    pub version: Option<u32>,
    /// A ROS map or a Moving AI `.map`, relative to this file.
    pub map: PathBuf,
    /// Whether a ROS map's unknown cells can be driven on.
    #[serde(default)]
    pub unknown_is_free: bool,
    /// Where each robot is, as `[x, y]`.
    pub robots: Vec<[f64; 2]>,
    /// The places to visit, as `[x, y]`.
    pub tasks: Vec<[f64; 2]>,
    /// What to minimise.
    #[serde(default)]
    pub objective: Objective,
    /// Whether each robot ends where it started.
    #[serde(default)]
    pub return_to_base: bool,
    /// Paths keep at least this far from blocked cells.
    #[serde(default)]
    pub robot_radius: f64,
    /// Multiplies the number of search steps; 1 by default.
    pub effort: Option<f64>,
    /// Seeds the search.
    #[serde(default)]
    pub seed: u64,
}

impl TaskFile {
    /// Names the first key that is out of range.
    pub fn validate(&self) -> Result<(), SettingError> {
        SettingError::check("robot_radius", self.robot_radius, 0.0..=1000.0)?;
        self.settings().validate()
    }

    /// The file's settings for the search.
    pub fn settings(&self) -> RoutingSettings {
        let default = RoutingSettings::default();
        let effort = self.effort.unwrap_or(default.effort);
        RoutingSettings { objective: self.objective, effort, seed: self.seed, ..default }
    }
}
