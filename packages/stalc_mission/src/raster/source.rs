//! An open raster file.

use std::path::{Path, PathBuf};

use gdal::Dataset;
use gdal::raster::{ColorInterpretation, RasterBand};
use gdal::spatial_ref::SpatialRef;
use stalc_grid::{Point, Vector};

use super::{Affine, Bounds, Window, setting};
use crate::crs::Crs;
use crate::file::HeightUnit;
use crate::limits::MAX_WINDOW_CELLS;
use crate::offline::{gdal_cause, is_gzipped, open_dataset};

pub(crate) struct Raster {
    pub(crate) path: PathBuf,
    pub(crate) dataset: Dataset,
    pub(crate) file_from_pixel: Affine,
    /// `None` where neither the file nor the mission names one.
    pub(crate) crs: Option<Crs>,
    /// The unit of the coordinate system's vertical part.
    pub(super) vertical_unit: Option<HeightUnit>,
}

impl Raster {
    /// `crs` and `cell_m` stand in for what the file does not say.
    pub(crate) fn open(
        path: &Path,
        crs: Option<&Crs>,
        cell_m: Option<f64>,
    ) -> Result<Self, String> {
        let dataset = open_dataset(path)?;
        let band = dataset.rasterband(1).map_err(|_| "has no band of values")?;
        let (block_columns, block_rows) = band.block_size();
        if block_columns.saturating_mul(block_rows) > MAX_WINDOW_CELLS {
            return Err(format!(
                "is stored in blocks of {block_columns} x {block_rows} cells, more than the limit \
                 of {MAX_WINDOW_CELLS}; rewrite it with gdal_translate -co TILED=YES"
            ));
        }
        let mut file_from_pixel = file_from_pixel(&dataset, cell_m)?;
        let system = dataset.spatial_ref().ok().or_else(|| system_beside(path));
        let vertical_unit = system.as_ref().and_then(vertical_unit);
        let crs = match system {
            // An engineering system has a unit, but no place on the globe.
            Some(system) if system.is_local() && crs.is_none() => {
                let unit_m = system.linear_units();
                if (unit_m - 1.0).abs() > 1e-9 {
                    return Err(format!(
                        "its coordinates are in units of {unit_m} m, in no known system; name one with {}",
                        setting("crs")
                    ));
                }
                None
            }
            Some(system) if !system.is_local() => Some(Crs::new(system)?),
            _ => crs.cloned(),
        };
        // Some global models count longitudes from 0 to 360.
        if crs.as_ref().is_some_and(|crs| crs.unit_m.is_none()) && file_from_pixel.corner.x >= 180.0
        {
            file_from_pixel.corner.x -= 360.0;
        }
        Ok(Self { path: path.into(), dataset, file_from_pixel, crs, vertical_unit })
    }

    pub(crate) fn band(&self) -> Result<RasterBand<'_>, String> {
        self.dataset.rasterband(1).map_err(gdal_cause)
    }

    /// The middle, in the file's coordinates.
    pub(crate) fn middle(&self) -> Point {
        let (columns, rows) = self.dataset.raster_size();
        self.file_from_pixel.apply(Point::new(columns as f64, rows as f64) / 2.0)
    }

    /// Refuses a raster that seems to be in degrees, but has no coordinate system to say so.
    pub(crate) fn check_is_metric(&self) -> Result<(), String> {
        const FINEST_LIKELY_M: f64 = 0.01;
        let globe = Bounds::from_corners([-180.0, -90.0, 360.0, 90.0]);
        let cell = self.file_from_pixel.column_step.norm();
        if self.crs.is_none() && cell < FINEST_LIKELY_M && globe.contains(self.middle()) {
            return Err(format!(
                "has no coordinate system, and its cell size of {cell:.7} looks like degrees; set {} \
                 to EPSG:4326 if it is, or to `local` if it is metres",
                setting("crs")
            ));
        }
        Ok(())
    }

    /// The window's values, row by row, each through `convert`; a declared void comes as `None`.
    pub(crate) fn read(
        &self,
        window: &Window,
        mut convert: impl FnMut(Option<f64>) -> f32,
    ) -> Result<Vec<f32>, String> {
        const STRIP_CELLS: usize = 1 << 20;
        let unreadable = |error| format!("is damaged or cut short: {}", gdal_cause(error));
        let band = self.band()?;
        let mask = if band.mask_flags().map_err(unreadable)?.is_all_valid() {
            // GDAL takes an alpha band for a mask only if it is of whole numbers.
            let mut others = self.dataset.rasterbands().skip(1).flatten();
            others.find(|band| band.color_interpretation() == ColorInterpretation::AlphaBand)
        } else {
            Some(band.open_mask_band().map_err(unreadable)?)
        };
        let strip_rows = (STRIP_CELLS / window.columns.len().max(1)).max(1);
        let mut values = Vec::with_capacity(window.columns.len() * window.rows.len());
        for row in window.rows.clone().step_by(strip_rows) {
            let corner = (window.columns.start as isize, row as isize);
            let size = (window.columns.len(), strip_rows.min(window.rows.end - row));
            let strip = band.read_as::<f64>(corner, size, size, None).map_err(unreadable)?;
            let valid = mask.as_ref().map(|mask| mask.read_as::<u8>(corner, size, size, None));
            let valid = valid.transpose().map_err(unreadable)?;
            values.extend(strip.data().iter().enumerate().map(|(i, &value)| {
                let is_valid = valid.as_ref().is_none_or(|valid| valid.data()[i] != 0);
                convert((is_valid && value.is_finite()).then_some(value))
            }));
        }
        Ok(values)
    }
}

/// The coordinate system in the `.prj` file that goes with a world file. GDAL does not look there.
fn system_beside(raster: &Path) -> Option<SpatialRef> {
    let raster = if is_gzipped(raster) { &raster.with_extension("") } else { raster };
    let path =
        ["prj", "PRJ"].map(|end| raster.with_extension(end)).into_iter().find(|it| it.is_file())?;
    let text = stalc_files::read_text(&path).ok();
    let system = text.and_then(|wkt| SpatialRef::from_wkt(wkt.trim()).ok());
    if system.is_none() {
        tracing::warn!("{}: is not a coordinate system in WKT, and is passed over", path.display());
    }
    system
}

fn vertical_unit(system: &SpatialRef) -> Option<HeightUnit> {
    system.get_attr_value("VERT_CS|UNIT", 1).ok()??.parse().ok()
}

fn file_from_pixel(dataset: &Dataset, cell_m: Option<f64>) -> Result<Affine, String> {
    let height = dataset.raster_size().1 as f64;
    let upright = |cell_m: f64| [0.0, cell_m, 0.0, height * cell_m, 0.0, -cell_m];
    let [x, xx, xy, y, yx, yy] =
        dataset.geo_transform().ok().or(cell_m.map(upright)).ok_or_else(|| {
            format!(
                "does not say how large its cells are; add a world file, or set {}",
                setting("cell_size")
            )
        })?;
    let (column_step, row_step) = (Vector::new(xx, yx), Vector::new(xy, yy));
    if !(x.is_finite() && y.is_finite() && column_step.perp(&row_step).is_normal()) {
        return Err("its origin or its cell size is zero or not a number".into());
    }
    Ok(Affine { corner: Point::new(x, y), column_step, row_step })
}
