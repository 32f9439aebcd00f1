//! Why there is no graph.

use stalc_grid::{Point, SettingError};

/// Why there is no graph. Goals are counted from 0 in the fields, and from 1 in the messages.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// A value of the request makes no sense.
    #[error("{key}: {cause}")]
    Invalid {
        /// Where the value is.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A robot stands where it cannot drive.
    #[error("robot {robot} starts {cause}")]
    #[non_exhaustive]
    StartBlocked {
        /// The robot's name.
        robot: String,
        /// Where it stands.
        place: Point,
        /// What is there.
        cause: Blockage,
    },
    /// A goal lies where no robot can stand.
    #[error("goal {} lies {cause}", goal + 1)]
    #[non_exhaustive]
    GoalBlocked {
        /// The goal's position in the request.
        goal: usize,
        /// Where it lies.
        place: Point,
        /// What is there.
        cause: Blockage,
    },
    /// Too few robots can drive to a goal.
    #[error(
        "goal {} is cut off: it needs {needed} robot(s), and there is no drivable way to it for {}",
        goal + 1,
        robots.join(", ")
    )]
    #[non_exhaustive]
    GoalCutOff {
        /// The goal's position in the request.
        goal: usize,
        /// Where it lies.
        place: Point,
        /// How many robots it needs.
        needed: usize,
        /// The robots that cannot get there.
        robots: Vec<String>,
    },
    /// The progress callback asked to stop.
    #[error("graph generation was cancelled")]
    Cancelled,
}

impl From<SettingError> for GraphError {
    fn from(SettingError { key, cause, .. }: SettingError) -> Self {
        Self::Invalid { key, cause }
    }
}

/// What keeps a robot from a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Blockage {
    /// The place is not on the terrain.
    #[error("outside the terrain")]
    OffTerrain,
    /// The place is in an obstacle, or outside the mission's area.
    #[error("inside an obstacle or outside the mission's area")]
    Obstacle,
    /// The terrain has no height there.
    #[error("on ground of unknown height")]
    NoHeight,
    /// The ground is steeper than `max_slope_deg`.
    #[error("on ground steeper than max_slope_deg")]
    Steep,
    /// The place is in a keep-out area.
    #[error("inside a keep-out area")]
    KeepOut,
    /// The place is free, but too narrow for the robot.
    #[error("in a gap too narrow for the robot")]
    NoRoom,
}
