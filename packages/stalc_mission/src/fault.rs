//! A fault at a key, before the file and the line are known.

use std::fmt::Display;

use crate::limits::MAX_LENGTH_M;

#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) key: String,
    pub(crate) cause: String,
}

impl Fault {
    pub(crate) fn new(key: impl Into<String>, cause: impl Display) -> Self {
        Self { key: key.into(), cause: cause.to_string() }
    }

    /// The same fault, seen from the section that holds its key.
    pub(crate) fn under(self, section: &str) -> Self {
        let dot = if self.key.is_empty() || self.key.starts_with('[') { "" } else { "." };
        Self { key: format!("{section}{dot}{}", self.key), ..self }
    }
}

pub(crate) fn ensure(holds: bool, key: &str, cause: impl Display) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(key, cause)) }
}

pub(crate) fn ensure_within<T>(key: &str, value: T, least: T, most: T) -> Result<(), Fault>
where
    T: PartialOrd + Display,
{
    let holds = least <= value && value <= most;
    ensure(holds, key, format_args!("must be from {least} to {most}, not {value}"))
}

pub(crate) fn ensure_positive(key: &str, length_m: f64) -> Result<(), Fault> {
    ensure(length_m > 0.0, key, format_args!("must be above 0, not {length_m}"))?;
    ensure_within(key, length_m, 0.0, MAX_LENGTH_M)
}

/// Converts each item of a list of limited length; a fault names the item.
pub(crate) fn each<T, U>(
    key: &str,
    items: &[T],
    most: usize,
    mut convert: impl FnMut(&T) -> Result<U, Fault>,
) -> Result<Vec<U>, Fault> {
    let count = items.len();
    ensure(count <= most, key, format_args!("has {count} entries; the limit is {most}"))?;
    let convert = |(i, item)| convert(item).map_err(|fault| fault.under(&format!("{key}[{i}]")));
    items.iter().enumerate().map(convert).collect()
}
