//! What can be wrong with a request, and the limits on its size.

use stalc_grid::SettingError;

pub(crate) const MAX_ROBOTS: usize = 1_000;
pub(crate) const MAX_TASKS: usize = 5_000;

/// Why no routes were made. Each is a fault of the input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TaskError {
    /// The request is larger than a stated limit.
    #[error("too many {what}: the limit is {limit}")]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// A value is outside its range.
    #[error(transparent)]
    BadValue(#[from] SettingError),
    /// A robot or a task lies outside the map.
    #[error("`{list}[{index}]` is off the map")]
    OffMap {
        /// `robots` or `tasks`.
        list: &'static str,
        /// Its position in that list.
        index: usize,
    },
    /// A robot stands where it may not drive.
    #[error("`robots[{index}]` stands in a blocked cell")]
    RobotBlocked {
        /// Its position in the list of robots.
        index: usize,
    },
    /// A Moving AI map is malformed.
    #[error("line {line}: {cause}")]
    BadMap {
        /// Counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
}

pub(crate) fn at_most(limit: usize, what: &'static str, count: usize) -> Result<(), TaskError> {
    if count <= limit { Ok(()) } else { Err(TaskError::TooMany { what, limit }) }
}
