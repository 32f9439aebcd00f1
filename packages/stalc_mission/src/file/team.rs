//! The entries of `robots` and `goal`.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};
use stalc_grid::SettingError;

use super::Place;
use super::either::Either;
use crate::checks::{each, ensure};
use crate::limits::MAX_GOALS;

/// A robot, and where it starts.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Robot")]
pub(crate) struct RobotEntry {
    /// Its ROS namespace, such as `w200_0001`.
    #[schemars(pattern("^[A-Za-z][A-Za-z0-9_]*$"))]
    pub(crate) name: String,
    /// Where it starts.
    pub(crate) at: Place,
    /// Which way it faces, in radians anticlockwise from the terrain grid's x axis.
    pub(crate) heading: Option<f64>,
}

impl RobotEntry {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        const MAX_NAME_CHARS: usize = 64;
        let name = &self.name;
        let cause = format_args!("is longer than the limit of {MAX_NAME_CHARS} characters");
        ensure(name.chars().count() <= MAX_NAME_CHARS, "name", cause)?;
        let suits_ros = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !name.contains("__");
        let cause = format_args!(
            "ROS cannot use {name:?} as a namespace; a name starts with a letter, and has only \
             ASCII letters, digits and single underscores"
        );
        ensure(suits_ros, "name", cause)?;
        let heading = self.heading.unwrap_or(0.0);
        let cause = format_args!(
            "{heading} is more than a full turn; headings are in radians ({heading} degrees is {:.4})",
            heading.to_radians()
        );
        ensure(heading.abs() <= TAU + 0.01, "heading", cause)
    }
}

/// A place that robots must reach.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Goal")]
pub(crate) struct GoalEntry {
    /// Where it is.
    pub(crate) at: Place,
    /// At least this many must arrive; all of them, if it is not given.
    pub(crate) robots: Option<usize>,
}

#[derive(Clone, Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Goals {
    One(GoalEntry),
    Several(Vec<GoalEntry>),
}

impl Goals {
    /// Converts each goal; a fault names its key.
    pub(crate) fn each<T>(
        &self,
        mut convert: impl FnMut(&GoalEntry) -> Result<T, SettingError>,
    ) -> Result<Vec<T>, SettingError> {
        match self {
            Self::One(goal) => Ok(vec![convert(goal).map_err(|error| error.under("goal"))?]),
            Self::Several(goals) => each("goal", goals, MAX_GOALS, convert),
        }
    }
}

impl<'de> Deserialize<'de> for Goals {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Either::read(deserializer, "a goal, {at: , robots: }, or a list of goals")? {
            Either::List(goals) => Self::Several(goals),
            Either::Section(goal) => Self::One(goal),
        })
    }
}
