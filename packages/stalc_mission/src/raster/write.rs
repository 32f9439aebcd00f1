//! A grid as a GeoTIFF.

use std::sync::atomic::{AtomicU64, Ordering};

use gdal::DriverManager;
use gdal::errors::GdalError;
use gdal::raster::{Buffer, RasterCreationOptions};
use stalc_grid::{Grid, Layout, Point};

use crate::crs::Crs;
use crate::offline::{configure_gdal, gdal_cause};

/// GDAL could not encode a grid.
#[derive(Debug, thiserror::Error)]
#[error("cannot make a GeoTIFF: {0}")]
pub struct GeoTiffError(pub(crate) String);

pub(crate) fn geotiff(
    grid: &Grid<f32>,
    south_west: Point,
    crs: Option<&Crs>,
) -> Result<Vec<u8>, GeoTiffError> {
    configure_gdal();
    encode(grid, south_west, crs).map_err(|error| GeoTiffError(gdal_cause(error)))
}

fn encode(grid: &Grid<f32>, south_west: Point, crs: Option<&Crs>) -> Result<Vec<u8>, GdalError> {
    static FILES: AtomicU64 = AtomicU64::new(0);
    let name = format!("/vsimem/stalc-{}.tif", FILES.fetch_add(1, Ordering::Relaxed));
    let Layout { columns, rows, cell_m, .. } = *grid.layout();
    let options = RasterCreationOptions::from_iter(["COMPRESS=DEFLATE", "PREDICTOR=3"]);
    let mut dataset = DriverManager::get_driver_by_name("GTiff")?
        .create_with_band_type_with_options::<f32, _>(&name, columns, rows, 1, &options)?;
    let north = south_west.y + rows as f64 * cell_m;
    dataset.set_geo_transform(&[south_west.x, cell_m, 0.0, north, 0.0, -cell_m])?;
    if let Some(crs) = crs {
        dataset.set_projection(&crs.wkt)?;
    }
    let north_first = grid.values().chunks(columns).rev().flatten().copied().collect();
    let mut band = dataset.rasterband(1)?;
    band.set_no_data_value(Some(f64::NAN))?;
    band.write((0, 0), (columns, rows), &mut Buffer::new((columns, rows), north_first))?;
    dataset.close()?;
    gdal::vsi::get_vsi_mem_file_bytes_owned(&name)
}
