//! The coalition and route manager.
//!
//! [`Manager`] has no clock, socket or thread. Its host gives it the time, the robots' reports and
//! the operator's commands, and carries out the [`Output`]s that it polls.

mod arrival;
mod course;
mod edit;
mod execution;
mod headway;
mod itinerary;
mod job;
mod manager;
mod orders;
mod refusal;
mod roster;
mod saved;
mod scouting;
mod status;
mod tours;
mod traffic;
mod tuning;

pub use course::{Course, Route, Sortie};
pub use edit::Edit;
pub use job::{Answer, Job};
pub use manager::{Manager, Output};
pub use orders::{Orders, Task};
pub use refusal::Refusal;
pub use saved::{RestoreError, SavedState};
pub use scouting::{Inspection, Observation};
pub use status::{Event, EventKind, MissionStatus, Phase, Presence, Preview, RobotReport, Role};
pub use tuning::{ManagerSettings, PlannerSettings, TaskSettings, Tuning};
