//! Where the `map` frame lies on the globe.

use stalc_grid::{Grid, Point, Vector};

use crate::crs::{Conversion, Crs, LatLon};
use crate::raster::{self, GeoTiffError};

/// Ties the `map` frame to the terrain's metric coordinate system and, if it has one, to the globe.
///
/// The metric system is the ground raster's own, counted in metres if that is in feet. A raster in
/// degrees, or in a projection that distorts or mirrors shapes, takes the UTM zone of its middle.
#[derive(Clone, Debug)]
pub struct Georeference {
    origin: Point,
    terrain_from_raster: Conversion,
    raster_from_terrain: Conversion,
    globe: Option<Globe>,
}

#[derive(Clone, Debug)]
struct Globe {
    crs: Crs,
    lon_lat_from_terrain: Conversion,
    terrain_from_lon_lat: Conversion,
}

impl Georeference {
    /// A terrain in plain metres, with no known place on the globe.
    pub fn local(origin: Point) -> Self {
        let same = Conversion::Scale(1.0);
        Self { origin, terrain_from_raster: same.clone(), raster_from_terrain: same, globe: None }
    }

    /// The metric system for a raster, chosen for the given point of it. The origin is the system's.
    pub(crate) fn for_raster(raster: Option<&Crs>, middle: Point) -> Result<Self, String> {
        let Some(raster) = raster else { return Ok(Self::local(Point::origin())) };
        let wgs84 = Crs::wgs84()?;
        let lon_lat = Conversion::new(raster, &wgs84)?.apply(middle);
        if !(lon_lat.x.is_finite() && lon_lat.y.abs() <= 90.0) {
            return Err(format!(
                "its coordinates lie outside its coordinate system, {}",
                raster.name
            ));
        }
        let utm = Crs::utm_around(LatLon { lat: lon_lat.y, lon: lon_lat.x })?;
        let to_utm = Conversion::new(raster, &utm)?;
        let (crs, terrain_from_raster, raster_from_terrain) = match raster.unit_m {
            Some(unit_m) if keeps_shapes(&to_utm, middle, unit_m) => {
                (raster.in_metres()?, Conversion::Scale(unit_m), Conversion::Scale(1.0 / unit_m))
            }
            _ => (utm.clone(), to_utm, Conversion::new(&utm, raster)?),
        };
        let globe = Globe {
            lon_lat_from_terrain: Conversion::new(&crs, &wgs84)?,
            terrain_from_lon_lat: Conversion::new(&wgs84, &crs)?,
            crs,
        };
        Ok(Self {
            origin: Point::origin(),
            terrain_from_raster,
            raster_from_terrain,
            globe: Some(globe),
        })
    }

    pub(crate) fn with_origin(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// The `map` frame's origin, in the metric coordinate system.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The metric coordinate system as WKT; `None` for a local terrain.
    pub fn crs_wkt(&self) -> Option<&str> {
        self.crs().map(|crs| crs.wkt.as_str())
    }

    /// A short name of the metric coordinate system, such as `EPSG:32611`.
    pub fn crs_name(&self) -> Option<&str> {
        self.crs().map(|crs| crs.name.as_str())
    }

    /// From the `map` frame to the metric coordinate system.
    pub fn terrain_from_map(&self, point: Point) -> Point {
        point + self.origin.coords
    }

    /// From the metric coordinate system to the `map` frame.
    pub fn map_from_terrain(&self, point: Point) -> Point {
        point - self.origin.coords
    }

    /// From the `map` frame to the ground raster's coordinates, in which a mission file is written.
    pub fn raster_from_map(&self, point: Point) -> Point {
        self.raster_from_terrain.apply(self.terrain_from_map(point))
    }

    /// From the ground raster's coordinates to the `map` frame.
    pub fn map_from_raster(&self, point: Point) -> Point {
        self.map_from_terrain(self.terrain_from_raster.apply(point))
    }

    /// `None` for a local terrain, or a point that the coordinate system does not reach.
    pub fn lat_lon_from_map(&self, point: Point) -> Option<LatLon> {
        let place = self.globe.as_ref()?.lon_lat_from_terrain.apply(self.terrain_from_map(point));
        finite(place).map(|place| LatLon { lat: place.y, lon: place.x })
    }

    /// `None` for a local terrain, or a place that the coordinate system does not reach.
    pub fn map_from_lat_lon(&self, place: LatLon) -> Option<Point> {
        let point =
            self.globe.as_ref()?.terrain_from_lon_lat.apply(Point::new(place.lon, place.lat));
        finite(self.map_from_terrain(point))
    }

    /// The angle from the `map` frame's y axis to true north at the origin, anticlockwise. Add it to
    /// a heading measured from true east to get the heading in `map`.
    pub fn convergence_rad(&self) -> Option<f64> {
        const STEP_DEG: f64 = 1e-5;
        let here = self.lat_lon_from_map(Point::origin())?;
        let ahead = self.map_from_lat_lon(LatLon { lat: here.lat + STEP_DEG, ..here })?;
        let north = ahead - self.map_from_lat_lon(here)?;
        Some((-north.x).atan2(north.y))
    }

    /// A point as GeoJSON has it: longitude and latitude, or metres for a local terrain.
    pub fn geojson_position(&self, point: Point) -> [f64; 2] {
        match self.lat_lon_from_map(point) {
            Some(LatLon { lat, lon }) => [lon, lat],
            None => self.terrain_from_map(point).into(),
        }
    }

    /// The bytes of a GeoTIFF that holds a grid of the `map` frame, with NaN as its void.
    pub fn geotiff(&self, grid: &Grid<f32>) -> Result<Vec<u8>, GeoTiffError> {
        raster::geotiff(grid, self.terrain_from_map(grid.layout().origin), self.crs())
    }

    pub(crate) fn crs(&self) -> Option<&Crs> {
        self.globe.as_ref().map(|globe| &globe.crs)
    }

    pub(crate) fn raster_from_terrain(&self) -> &Conversion {
        &self.raster_from_terrain
    }
}

fn finite(point: Point) -> Option<Point> {
    (point.x.is_finite() && point.y.is_finite()).then_some(point)
}

/// Whether a projection's unit is its nominal length on the ground, as Web Mercator's is not, and
/// its axes are no mirror image, as Krovak's south and west are.
fn keeps_shapes(to_utm: &Conversion, at: Point, unit_m: f64) -> bool {
    const TOLERANCE: f64 = 0.01;
    let [x, y] = [Vector::x(), Vector::y()].map(|step| to_utm.apply(at + step) - to_utm.apply(at));
    x.perp(&y) > 0.0 && [x, y].iter().all(|step| (step.norm() / unit_m - 1.0).abs() < TOLERANCE)
}
