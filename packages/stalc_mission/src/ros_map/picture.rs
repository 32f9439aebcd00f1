//! A ROS map's picture, as 8-bit grey.

use std::path::Path;

use gdal::errors::GdalError;
use gdal::raster::RasterBand;
use gdal::{Dataset, Metadata};

use super::netpbm;
use crate::limits::MAX_WINDOW_CELLS;
use crate::raster::{gdal_cause, open_dataset};

pub(super) struct Picture {
    pub(super) columns: usize,
    pub(super) rows: usize,
    /// Top row first.
    pub(super) shades: Vec<Shade>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shade {
    pub(super) grey: u8,
    pub(super) is_opaque: bool,
}

impl Shade {
    /// From grey or red, green and blue, then perhaps alpha, each from 0 to 1.
    pub(super) fn of(channels: &[f64]) -> Self {
        let (grey, alpha) = match *channels {
            // The luma of ITU-R BT.601.
            [red, green, blue, ..] => (0.299 * red + 0.587 * green + 0.114 * blue, channels.get(3)),
            _ => (channels.first().copied().unwrap_or(0.0), channels.get(1)),
        };
        Self {
            grey: (grey * 255.0).round() as u8,
            is_opaque: alpha.is_none_or(|&alpha| alpha >= 1.0),
        }
    }
}

impl Picture {
    pub(super) fn read(path: &Path) -> Result<Self, String> {
        if let Some(picture) = netpbm::read(path)? {
            return Ok(picture);
        }
        let dataset = open_dataset(path)?;
        let (columns, rows) = dataset.raster_size();
        check_size(columns, rows)?;
        let shades =
            shades(&dataset).map_err(|error| format!("is damaged: {}", gdal_cause(error)))?;
        Ok(Self { columns, rows, shades })
    }
}

pub(super) fn check_size(columns: usize, rows: usize) -> Result<(), String> {
    match columns.saturating_mul(rows) {
        1..=MAX_WINDOW_CELLS => Ok(()),
        _ => {
            Err(format!("has {columns} x {rows} cells; the limit is from 1 to {MAX_WINDOW_CELLS}"))
        }
    }
}

fn shades(dataset: &Dataset) -> Result<Vec<Shade>, GdalError> {
    let (columns, rows) = dataset.raster_size();
    let first = dataset.rasterband(1)?;
    let (palette, white, transparent) = (palette(&first), white(&first), first.no_data_value());
    let bands = dataset.rasterbands().take(4).collect::<Result<Vec<_>, _>>()?;
    let mut shades = Vec::with_capacity(columns * rows);
    for row in 0..rows as isize {
        let line =
            |band: &RasterBand| band.read_as::<u16>((0, row), (columns, 1), (columns, 1), None);
        let lines = bands.iter().map(line).collect::<Result<Vec<_>, _>>()?;
        shades.extend((0..columns).map(|column| {
            let value = lines[0].data()[column];
            palette.get(usize::from(value)).copied().unwrap_or_else(|| {
                let mut channels = [0.0; 4];
                for (channel, line) in channels.iter_mut().zip(&lines) {
                    *channel = f64::from(line.data()[column]) / white;
                }
                let shade = Shade::of(&channels[..lines.len()]);
                let is_keyed_out = lines.len() == 1 && transparent == Some(value.into());
                Shade { is_opaque: shade.is_opaque && !is_keyed_out, ..shade }
            })
        }));
    }
    Ok(shades)
}

fn palette(band: &RasterBand) -> Vec<Shade> {
    let Some(table) = band.color_table() else { return Vec::new() };
    let colours = (0..table.entry_count()).filter_map(|index| table.entry_as_rgb(index));
    colours
        .map(|c| Shade::of(&[c.r, c.g, c.b, c.a].map(|level| f64::from(level) / 255.0)))
        .collect()
}

fn white(band: &RasterBand) -> f64 {
    let bits = band.metadata_item("NBITS", "IMAGE_STRUCTURE").and_then(|bits| bits.parse().ok());
    f64::from(bits.unwrap_or(band.band_type().bits()).clamp(1, 16)).exp2() - 1.0
}
