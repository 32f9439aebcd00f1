//! Every tuning value: the `tuning` section of a mission file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use stalc_control::{ControllerSettings, SettingError, Vehicle};
use stalc_graph::{GraphError, GraphSettings};
use stalc_planner::Limits;
use stalc_tasks::Objective;

/// Every tuning value. The command and the nodes share it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Tuning {
    /// The robots' size and limits.
    pub vehicle: Vehicle,
    /// How terrain becomes a graph.
    pub graph: GraphSettings,
    /// How long the team planner may take.
    pub planner: PlannerSettings,
    /// How tasks are shared out.
    pub tasks: TaskSettings,
    /// How the plan is driven.
    pub manager: ManagerSettings,
    /// How each robot follows its path.
    pub controller: ControllerSettings,
}

/// How long the team planner may take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlannerSettings {
    /// After this time the best plan so far is driven.
    pub time_limit_s: f64,
}

/// How tasks are shared out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TaskSettings {
    /// What to minimise. Exposure counts as distance, at `graph.detour_per_exposure_m`.
    pub objective: Objective,
    /// Whether each robot ends where the mission file has it start.
    pub return_to_base: bool,
}

/// How the plan is driven.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ManagerSettings {
    /// The distance between robots in a line, centre to centre.
    pub gap_m: f64,
    /// What is kept free between the circles that two robots sweep.
    pub separation_margin_m: f64,
    /// How long a silent or stopped robot is waited for, before the team plans without it.
    pub patience_s: f64,
    /// How long the whole team may make no progress, before it replans.
    pub stall_s: f64,
    /// A task is visited when a robot comes this near.
    pub task_radius_m: f64,
}

/// A tuning value that is out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{key}: {cause}")]
#[non_exhaustive]
pub struct TuningError {
    /// Where it stands in the mission file, such as `tuning.manager.gap_m`.
    pub key: String,
    /// What is wrong with it.
    pub cause: String,
}

impl Default for PlannerSettings {
    fn default() -> Self {
        Self { time_limit_s: 0.5 }
    }
}

impl Default for ManagerSettings {
    fn default() -> Self {
        Self {
            gap_m: 8.0,
            separation_margin_m: 0.75,
            patience_s: 40.0,
            stall_s: 30.0,
            task_radius_m: 3.0,
        }
    }
}

impl PlannerSettings {
    /// The time limit, counted in work, for a simulation that must repeat exactly.
    pub fn by_work(&self) -> Limits {
        Limits::default().with_work((self.time_limit_s * Limits::WORK_PER_SECOND as f64) as u64)
    }
}

impl Tuning {
    /// Checks every value.
    pub fn validate(&self) -> Result<(), TuningError> {
        if let Err(GraphError::Invalid { key, cause }) = self.graph.validate() {
            return Err(TuningError { key: format!("tuning.graph.{key}"), cause });
        }
        self.vehicle.validate().map_err(|error| out_of_range("tuning.vehicle", &error))?;
        self.controller.validate().map_err(|error| out_of_range("tuning.controller", &error))?;
        let manager = &self.manager;
        [
            ("planner.time_limit_s", self.planner.time_limit_s, 0.01..=3600.0),
            ("manager.gap_m", manager.gap_m, 1.0..=100.0),
            ("manager.separation_margin_m", manager.separation_margin_m, 0.1..=5.0),
            ("manager.patience_s", manager.patience_s, 3.0..=86_400.0),
            ("manager.stall_s", manager.stall_s, 5.0..=3600.0),
            ("manager.task_radius_m", manager.task_radius_m, 1.0..=100.0),
        ]
        .into_iter()
        .try_for_each(|(key, value, range)| SettingError::check(key, value, range))
        .map_err(|error| out_of_range("tuning", &error))
    }

    /// The least distance between two robots' centres.
    pub(crate) fn separation_m(&self) -> f64 {
        2.0 * self.vehicle.radius_m() + self.manager.separation_margin_m
    }
}

fn out_of_range(section: &str, error: &SettingError) -> TuningError {
    let SettingError { key, value, least, most, .. } = error;
    TuningError {
        key: format!("{section}.{key}"),
        cause: format!("must be from {least} to {most}, not {value}"),
    }
}
