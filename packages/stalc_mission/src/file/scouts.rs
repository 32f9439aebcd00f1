//! The `scouts` section.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::fault::{Fault, ensure, ensure_within};

/// Fast scouts, launched from waiting robots, that inspect edges whose exposure is uncertain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scouts {
    /// How many there are; each robot carries one at most.
    pub count: usize,
    /// The most edges that a scout crosses in one step of the team.
    pub steps: usize,
    /// A scout pays this share of what a robot would pay for an edge.
    pub cost_factor: f64,
    /// A launch costs this times the mean cost of the node's edges.
    pub launch_scale: f64,
    /// From 0, which plans for the worst case, to 1, which plans for the best.
    pub optimism: f64,
    /// The share of every edge's uncertainty that is paid in each step, crossed or not.
    pub explore_weight: f64,
    /// For how many steps an inspection counts.
    pub memory: usize,
    /// How fast a scout flies in the built-in simulator.
    pub speed_mps: f64,
}

impl Default for Scouts {
    fn default() -> Self {
        Self {
            count: 1,
            steps: 4,
            cost_factor: 0.1,
            launch_scale: 0.05,
            optimism: 0.25,
            explore_weight: 0.0,
            memory: 4,
            speed_mps: 12.0,
        }
    }
}

impl Scouts {
    pub(crate) fn validate(&self, robots: usize) -> Result<(), Fault> {
        const MAX_STEPS: usize = 32;
        const MAX_WEIGHT: f64 = 1e3;
        let cause = format_args!("{} scouts need as many robots to carry them", self.count);
        ensure(self.count <= robots, "count", format_args!("{cause}; the team has {robots}"))?;
        ensure_within("steps", self.steps, 1, MAX_STEPS)?;
        ensure_within("memory", self.memory, 1, MAX_STEPS)?;
        ensure_within("optimism", self.optimism, 0.0, 1.0)?;
        ensure_within("cost_factor", self.cost_factor, 0.0, MAX_WEIGHT)?;
        ensure_within("launch_scale", self.launch_scale, 0.0, MAX_WEIGHT)?;
        ensure_within("explore_weight", self.explore_weight, 0.0, MAX_WEIGHT)?;
        ensure_within("speed_mps", self.speed_mps, 0.1, 100.0)
    }
}
