//! The refusal of a value, by the name of its key.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// A value that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{key}: {cause}")]
#[non_exhaustive]
pub struct SettingError {
    /// Where the value is, such as `observers[1].range`.
    pub key: String,
    /// What is wrong with it.
    pub cause: String,
}

impl SettingError {
    /// An error from its two parts.
    pub fn new(key: impl Into<String>, cause: impl Display) -> Self {
        Self { key: key.into(), cause: cause.to_string() }
    }

    /// Refuses a value outside the range, NaN included.
    pub fn check<T>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Self>
    where
        T: PartialOrd + Display,
    {
        if range.contains(&value) {
            return Ok(());
        }
        let (least, most) = range.into_inner();
        Err(Self::new(key, format_args!("must be from {least} to {most}, not {value}")))
    }

    /// The same error, seen from the section that holds its key.
    pub fn under(self, section: &str) -> Self {
        let joined = section.is_empty() || self.key.is_empty() || self.key.starts_with('[');
        Self { key: [section, &self.key].join(if joined { "" } else { "." }), ..self }
    }
}
