//! What can be tuned in the making of a graph.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use stalc_grid::SettingError;

/// How terrain becomes a graph. The defaults suit open hills, woods and towns alike.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GraphSettings {
    /// Trades concealment (0) against arriving soon (1).
    pub haste: f64,
    /// Multiplies what overwatch is worth; 0 plans without it.
    pub overwatch_scale: f64,
    /// Ground is cover where the chance of being seen is under this.
    pub cover_threshold: f64,
    /// Smaller patches of cover get no node.
    pub min_region_m2: f64,
    /// The most nodes that are placed in cover; starts and goals come on top.
    pub node_budget: usize,
    /// A longer edge is kept only where the graph needs it.
    pub max_edge_m: f64,
    /// The detour that a path makes to avoid one unit of exposure.
    pub detour_per_exposure_m: f64,
    /// Steeper ground, measured over the robot's length, is blocked.
    pub max_slope_deg: f64,
    /// What paths keep clear beyond the robot's turning radius.
    pub clearance_margin_m: f64,
    /// The height of the part of a robot that observers look for.
    pub robot_height_m: f64,
    /// The distance between parked robots.
    pub parking_spacing_m: f64,
    /// Robots this near to each other, or to a node, start from one node.
    pub gather_radius_m: f64,
    /// An edge that comes this near to a closure is left out.
    pub closure_radius_m: f64,
    /// The height of a watching robot's sensor.
    pub sensor_height_m: f64,
    /// How far a watching robot sees.
    pub sensor_range_m: f64,
    /// How far from its node a watcher may park to get its view.
    pub lookout_radius_m: f64,
    /// Overwatch that would take a smaller share off an edge's exposure is not offered.
    pub min_overwatch_share: f64,
    /// Overwatch and formation together take at most this share off an edge's exposure.
    pub max_relief_share: f64,
    /// How many robots should cross a highly exposed edge together.
    pub formation_robots: usize,
    /// The share of such an edge's exposure that is added for each robot missing from the formation.
    pub shortfall_share: f64,
    /// The share that is taken off for each further robot. Above 0, spare robots come along.
    pub teaming_share: f64,
}

impl Default for GraphSettings {
    fn default() -> Self {
        Self {
            haste: 0.5,
            overwatch_scale: 1.0,
            cover_threshold: 0.05,
            min_region_m2: 30.0,
            node_budget: 40,
            max_edge_m: 500.0,
            detour_per_exposure_m: 50.0,
            max_slope_deg: 25.0,
            clearance_margin_m: 0.07,
            robot_height_m: 1.0,
            parking_spacing_m: 3.5,
            gather_radius_m: 15.0,
            closure_radius_m: 3.0,
            sensor_height_m: 1.5,
            sensor_range_m: 300.0,
            lookout_radius_m: 15.0,
            min_overwatch_share: 0.4,
            max_relief_share: 0.9,
            formation_robots: 2,
            shortfall_share: 0.2,
            teaming_share: 0.0,
        }
    }
}

impl GraphSettings {
    /// Checks every value against its range.
    pub fn validate(&self) -> Result<(), SettingError> {
        [
            ("haste", self.haste, 0.0..=1.0),
            ("overwatch_scale", self.overwatch_scale, 0.0..=10.0),
            ("cover_threshold", self.cover_threshold, 0.001..=1.0),
            ("min_region_m2", self.min_region_m2, 0.0..=1e6),
            ("node_budget", self.node_budget as f64, 2.0..=500.0),
            ("max_edge_m", self.max_edge_m, 1.0..=1e6),
            ("detour_per_exposure_m", self.detour_per_exposure_m, 0.0..=250.0),
            ("max_slope_deg", self.max_slope_deg, 1.0..=89.0),
            ("clearance_margin_m", self.clearance_margin_m, 0.0..=10.0),
            ("robot_height_m", self.robot_height_m, 0.0..=10.0),
            ("parking_spacing_m", self.parking_spacing_m, 0.5..=20.0),
            ("gather_radius_m", self.gather_radius_m, 1.0..=200.0),
            ("closure_radius_m", self.closure_radius_m, 0.1..=100.0),
            ("sensor_height_m", self.sensor_height_m, 0.0..=50.0),
            ("sensor_range_m", self.sensor_range_m, 1.0..=1e4),
            ("lookout_radius_m", self.lookout_radius_m, 0.0..=100.0),
            ("min_overwatch_share", self.min_overwatch_share, 0.01..=1.0),
            ("max_relief_share", self.max_relief_share, 0.0..=0.99),
            ("formation_robots", self.formation_robots as f64, 1.0..=100.0),
            ("shortfall_share", self.shortfall_share, 0.0..=10.0),
            ("teaming_share", self.teaming_share, 0.0..=self.shortfall_share),
        ]
        .into_iter()
        .try_for_each(|(key, value, range)| SettingError::check(key, value, range))
    }
}
