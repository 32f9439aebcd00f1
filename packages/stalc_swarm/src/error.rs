//! Why a swarm cannot be moved.

use std::fmt::Display;
use std::ops::RangeInclusive;

use stalc_grid::SettingError;

/// Each error names the scenario's key at fault, so that a host can add the file and the line.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SwarmError {
    /// The scenario is malformed, or asks for what cannot be.
    #[error("{key}: {cause}")]
    Invalid {
        /// Such as `start[1].covariance`.
        key: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The scenario is valid, but obstacles part robots from their targets.
    #[error("{key}: is cut off: {cause}")]
    CutOff {
        /// Such as `target[0]`.
        key: String,
        /// From what.
        cause: String,
    },
    /// The transport problem's solver failed.
    #[error("the transport problem was not solved: {0}")]
    Solver(String),
}

impl SwarmError {
    pub(crate) fn invalid(key: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::Invalid { key: key.into(), cause: cause.into() }
    }

    pub(crate) fn cut_off(key: impl Into<String>, cause: impl Into<String>) -> Self {
        Self::CutOff { key: key.into(), cause: cause.into() }
    }
}

pub(crate) fn require(holds: bool, key: &str, cause: &str) -> Result<(), SwarmError> {
    if holds { Ok(()) } else { Err(SwarmError::invalid(key, cause)) }
}

pub(crate) fn require_within<T: PartialOrd + Display>(
    key: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<(), SwarmError> {
    SettingError::check(key, value, range).map_err(|bad| SwarmError::invalid(bad.key, bad.cause))
}
