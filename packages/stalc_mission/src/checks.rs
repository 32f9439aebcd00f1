//! Checks that name a key. The file and the line are added later.

use std::fmt::Display;

use stalc_grid::SettingError;

use crate::limits::MAX_LENGTH_M;

pub(crate) fn ensure(holds: bool, key: &str, cause: impl Display) -> Result<(), SettingError> {
    if holds { Ok(()) } else { Err(SettingError::new(key, cause)) }
}

pub(crate) fn ensure_positive(key: &str, length_m: f64) -> Result<(), SettingError> {
    ensure(length_m > 0.0, key, format_args!("must be above 0, not {length_m}"))?;
    SettingError::check(key, length_m, 0.0..=MAX_LENGTH_M)
}

/// Converts each item of a list of limited length; a fault names the item.
pub(crate) fn each<T, U>(
    key: &str,
    items: &[T],
    most: usize,
    mut convert: impl FnMut(&T) -> Result<U, SettingError>,
) -> Result<Vec<U>, SettingError> {
    let count = items.len();
    ensure(count <= most, key, format_args!("has {count} entries; the limit is {most}"))?;
    let convert = |(i, item)| convert(item).map_err(|error| error.under(&format!("{key}[{i}]")));
    items.iter().enumerate().map(convert).collect()
}
