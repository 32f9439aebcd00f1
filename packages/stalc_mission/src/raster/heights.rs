//! From a raster's values to heights in metres.

use std::ops::RangeInclusive;

use gdal::Metadata;

use super::{Raster, Window, setting};
use crate::file::{HeightUnit, RasterHints};

/// Heights on Earth, from the deepest trench to the highest peak.
const ON_EARTH_M: RangeInclusive<f32> = -11_000.0..=9_000.0;

/// Values that programs write for a void, often without saying so.
const VOID_MARKS: [f64; 6] = [-999.0, -9_999.0, -32_767.0, -32_768.0, -99_999.0, -999_999.0];

/// The window's heights, with NaN for a void.
pub(crate) fn read_heights(
    raster: &Raster,
    window: &Window,
    hints: &RasterHints,
) -> Result<Vec<f32>, String> {
    let band = raster.band()?;
    let (scale, offset) = (band.scale().unwrap_or(1.0), band.offset().unwrap_or(0.0));
    let is_packed = (scale, offset) != (1.0, 0.0);
    let stated = hints.height_unit.or_else(|| declared_unit(raster));
    if stated.is_none() && !is_packed && is_picture(raster) {
        return Err(format!(
            "is a picture, and nothing says in which unit its values are heights; state the unit with {}",
            setting("height_unit")
        ));
    }
    let unit_m = stated.map_or_else(|| assumed_unit_m(raster), |unit| unit.metres);

    let (mut marked, mut mark) = (0_usize, 0.0);
    let heights = raster.read(window, |value| {
        let Some(value) =
            value.filter(|&value| hints.no_data.is_none_or(|void| void as f32 != value as f32))
        else {
            return f32::NAN;
        };
        let height_m = ((value * scale + offset) * unit_m) as f32;
        if marks_a_void(value, height_m, is_packed) {
            (marked, mark) = (marked + 1, value);
            return f32::NAN;
        }
        height_m
    })?;
    if marked > 0 {
        tracing::warn!(
            "{}: {marked} cells hold {mark:?}, which the file does not declare as its no-data value; \
             they are taken as voids",
            raster.path.display()
        );
    }
    check_heights(&heights, hints.height_unit.is_some())?;
    Ok(heights)
}

fn marks_a_void(value: f64, height_m: f32, is_packed: bool) -> bool {
    // Packed integers use their whole range for real heights, but for its very ends.
    value.abs() >= 1e9
        || value == -32_768.0
        || (!is_packed && VOID_MARKS.contains(&value))
        || ([32_767.0, 65_535.0].contains(&value) && !ON_EARTH_M.contains(&height_m))
}

fn declared_unit(raster: &Raster) -> Option<HeightUnit> {
    let of_band = raster.band().ok()?.unit().parse().ok();
    of_band.or_else(|| {
        let system = raster.dataset.spatial_ref().ok()?;
        system.get_attr_value("VERT_CS|UNIT", 1).ok()??.parse().ok()
    })
}

/// Heights that have no unit take that of the coordinates.
fn assumed_unit_m(raster: &Raster) -> f64 {
    let unit_m = raster.crs.as_ref().and_then(|crs| crs.unit_m).unwrap_or(1.0);
    if unit_m != 1.0 {
        tracing::warn!(
            "{}: its heights have no unit, and are taken to be in that of its coordinates \
             ({unit_m:.4} m); {} settles it",
            raster.path.display(),
            setting("height_unit")
        );
    }
    unit_m
}

fn is_picture(raster: &Raster) -> bool {
    let driver = raster.dataset.driver().description().unwrap_or_default();
    let is_colour = raster.dataset.raster_count() >= 3
        && raster.band().is_ok_and(|band| band.band_type().bits() == 8);
    is_colour || ["BMP", "GIF", "JPEG", "PNG", "PNM"].contains(&driver.as_str())
}

fn check_heights(heights: &[f32], unit_is_given: bool) -> Result<(), String> {
    // Other worlds have greater heights, so a stated unit widens the range.
    let likely = if unit_is_given { -100_000.0..=100_000.0 } else { ON_EARTH_M };
    let mut known = heights.iter().filter(|height| !height.is_nan()).peekable();
    if known.peek().is_none() {
        return Err("has no heights where they are needed: every cell is a void".into());
    }
    match known.find(|height| !likely.contains(height)) {
        None => Ok(()),
        Some(height) => Err(format!(
            "holds a height of {height} m, which is found nowhere on Earth; state the unit with {}, \
             or the value of a void with {}",
            setting("height_unit"),
            setting("no_data")
        )),
    }
}
