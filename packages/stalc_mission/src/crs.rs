//! Coordinate systems and conversions between them, through GDAL.

use std::sync::{Arc, Mutex, PoisonError};

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use stalc_grid::Point;

use crate::offline::{configure_gdal, gdal_cause};

/// A place on the globe, in degrees of WGS 84.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LatLon {
    /// North of the equator.
    pub lat: f64,
    /// East of Greenwich.
    pub lon: f64,
}

/// A horizontal coordinate system, with x east (or longitude) and y north (or latitude).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Crs {
    pub(crate) wkt: String,
    /// `EPSG:32611` where there is such a code, or else the system's name.
    pub(crate) name: String,
    /// The length of one unit; `None` for degrees.
    pub(crate) unit_m: Option<f64>,
}

impl Crs {
    pub(crate) fn epsg(code: u32) -> Result<Self, String> {
        configure_gdal();
        Self::new(SpatialRef::from_epsg(code).map_err(|_| format!("EPSG:{code} is not known"))?)
    }

    pub(crate) fn wgs84() -> Result<Self, String> {
        Self::epsg(4326)
    }

    /// The UTM zone of a place, or the polar system beyond the zones.
    pub(crate) fn utm_around(place: LatLon) -> Result<Self, String> {
        let zone = match place.lat {
            -80.0..=84.0 => ((place.lon + 180.0).rem_euclid(360.0) / 6.0) as u32 % 60 + 1,
            _ => 61,
        };
        Self::epsg(if place.lat < 0.0 { 32700 } else { 32600 } + zone)
    }

    /// Reads the `crs` key; `local` gives `None`. GDAL's own parser would also follow URLs.
    pub(crate) fn parse(text: &str) -> Result<Option<Self>, String> {
        configure_gdal();
        let text = text.trim();
        let lower = text.to_lowercase();
        if lower == "local" {
            return Ok(None);
        }
        if let Ok(code) = lower.trim_start_matches("epsg:").parse() {
            return Self::epsg(code).map(Some);
        }
        let parse =
            if text.starts_with('+') { SpatialRef::from_proj4 } else { SpatialRef::from_wkt };
        let expected = "must be a code such as EPSG:32611, WKT, a PROJ string, or `local`";
        Self::new(parse(text).map_err(|_| expected)?).map(Some)
    }

    pub(crate) fn new(system: SpatialRef) -> Result<Self, String> {
        if !system.is_projected() && !system.is_geographic() {
            return Err("the coordinate system is neither projected nor geographic".into());
        }
        #[allow(unsafe_code)]
        // SAFETY: the handle is live and ours alone; a null name keeps the present one.
        let _ = unsafe { gdal_sys::OSRDemoteTo2D(system.to_c_hsrs(), std::ptr::null()) };
        Ok(Self {
            wkt: system.to_wkt().map_err(gdal_cause)?,
            name: system.authority().ok().or_else(|| system.name()).unwrap_or_default(),
            unit_m: system.is_projected().then(|| system.linear_units()),
        })
    }

    /// The same projection, counted in metres.
    pub(crate) fn in_metres(&self) -> Result<Self, String> {
        if self.unit_m == Some(1.0) {
            return Ok(self.clone());
        }
        let system = self.to_gdal()?;
        #[allow(unsafe_code)]
        // SAFETY: the handle is live and ours alone, and the name is a C string.
        let _ = unsafe {
            gdal_sys::OSRSetLinearUnitsAndUpdateParameters(
                system.to_c_hsrs(),
                c"metre".as_ptr(),
                1.0,
            )
        };
        Ok(Self { name: format!("{} in metres", self.name), ..Self::new(system)? })
    }

    pub(crate) fn to_gdal(&self) -> Result<SpatialRef, String> {
        let mut system = SpatialRef::from_wkt(&self.wkt).map_err(gdal_cause)?;
        system.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
        Ok(system)
    }
}

/// A conversion of points from one coordinate system to another.
#[derive(Clone, Debug)]
pub(crate) enum Conversion {
    Scale(f64),
    Project(Arc<Mutex<Projection>>),
}

#[derive(Debug)]
pub(crate) struct Projection(CoordTransform);

#[allow(unsafe_code)]
// SAFETY: GDAL lets any thread use a transformation, one at a time: each call binds it to the
// calling thread's PROJ context. The mutex around it keeps the calls apart.
unsafe impl Send for Projection {}

impl Conversion {
    pub(crate) fn new(from: &Crs, to: &Crs) -> Result<Self, String> {
        let (source, target) = (from.to_gdal()?, to.to_gdal()?);
        if source == target {
            return Ok(Self::Scale(1.0));
        }
        let transform = CoordTransform::new(&source, &target)
            .map_err(|_| format!("no conversion from {} to {} is known", from.name, to.name))?;
        Ok(Self::Project(Arc::new(Mutex::new(Projection(transform)))))
    }

    /// The converted point; not finite if it has no place in the other system.
    pub(crate) fn apply(&self, point: Point) -> Point {
        let mut points = [point];
        self.apply_all(&mut points);
        points[0]
    }

    pub(crate) fn apply_all(&self, points: &mut [Point]) {
        let projection = match self {
            Self::Scale(factor) => return points.iter_mut().for_each(|point| *point *= *factor),
            Self::Project(projection) => projection.lock().unwrap_or_else(PoisonError::into_inner),
        };
        let (mut x, mut y): (Vec<_>, Vec<_>) = points.iter().map(|p| (p.x, p.y)).unzip();
        let converted = projection.0.transform_coords(&mut x, &mut y, &mut []).is_ok();
        drop(projection);
        match points {
            _ if converted => {
                points
                    .iter_mut()
                    .zip(x.into_iter().zip(y))
                    .for_each(|(p, (x, y))| *p = Point::new(x, y));
            }
            [point] => *point = Point::new(f64::NAN, f64::NAN),
            // GDAL does not say which of them failed.
            _ => points.chunks_mut(1).for_each(|point| self.apply_all(point)),
        }
    }
}
