//! The mission file as people write it. The comments here become its JSON Schema.

mod either;
mod observer;
mod path;
mod place;
mod team;
mod terrain;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};
use stalc_planner::Scouts;

pub(crate) use observer::ObserverEntry;
pub(crate) use path::beside;
pub(crate) use place::{Place, Shape};
pub(crate) use team::{Goals, RobotEntry};
pub use terrain::{HeightUnit, RasterHints};
pub(crate) use terrain::{TerrainEntry, Unknown};

/// The version of the mission file that this release reads.
pub(crate) const VERSION: u32 = 1;

/// A stalc mission: the terrain, who may see the robots, and where they must go. Lengths are metres.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Mission", bound = "Tuning: JsonSchema + Default")]
pub(crate) struct MissionFile<Tuning> {
    /// The version of this format.
    #[serde(default, rename = "version")]
    #[schemars(range(min = 1, max = 1))]
    _version: Option<u32>,
    pub(crate) terrain: TerrainEntry,
    /// Who may see the robots.
    #[serde(default)]
    pub(crate) observers: Vec<ObserverEntry>,
    /// The team, and where it starts.
    pub(crate) robots: Vec<RobotEntry>,
    /// Where the team must go: one goal, or a list of them.
    pub(crate) goal: Option<Goals>,
    /// In place of `goal`: places that are each visited by one robot.
    pub(crate) tasks: Option<Vec<Place>>,
    /// Ground that robots must stay off.
    #[serde(default)]
    pub(crate) keep_outs: Vec<Shape>,
    /// Obstacles that the simulator has and the map does not.
    #[serde(default)]
    pub(crate) unmapped_obstacles: Vec<Shape>,
    /// Fast scouts that the robots carry.
    pub(crate) scouts: Option<Scouts>,
    /// Settings of the vehicle and the algorithms. Each has a default.
    pub(crate) tuning: Option<Tuning>,
}

/// For a key that may be left out, but not left empty: a forgotten value would change the mission.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(value: D) -> Result<Option<T>, D::Error> {
    T::deserialize(value).map(Some)
}
