//! The examples: a commented mission and its terrain.

use stalc_grid::Point;

use super::{farmyard, meadow};
use crate::GeoTiffError;
use crate::crs::Crs;
use crate::raster::geotiff;

/// The terrain is made up, but has a place on the globe so that GIS and GNSS tools work with it.
const UTM_ZONE_18_NORTH: u32 = 32618;
const SOUTH_WEST: Point = Point::new(400_000.0, 4_500_000.0);

/// A mission to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Example {
    /// Four robots bound from copse to copse across 500 m of open valley.
    Meadow,
    /// Three robots cross 100 m; it runs quickly.
    Farmyard,
    /// Three robots share eight places to visit, in the farmyard.
    Tasks,
    /// The meadow, with a less certain observer and two scouts.
    Scouts,
}

impl Example {
    /// The name of the mission among the [`files`](Self::files).
    pub const MISSION_FILE: &str = "mission.yaml";

    /// The names and contents of the mission and of its rasters, which belong in one folder.
    pub fn files(self) -> Result<Vec<(&'static str, Vec<u8>)>, GeoTiffError> {
        let (mission, terrain) = match self {
            Self::Meadow => {
                (include_str!("../../../../config/missions/meadow.yaml"), meadow::terrain())
            }
            Self::Farmyard => {
                (include_str!("../../../../config/missions/farmyard.yaml"), farmyard::terrain())
            }
            Self::Tasks => {
                (include_str!("../../../../config/missions/tasks.yaml"), farmyard::terrain())
            }
            Self::Scouts => {
                (include_str!("../../../../config/missions/scouts.yaml"), meadow::terrain())
            }
        };
        let crs = Crs::epsg(UTM_ZONE_18_NORTH).map_err(GeoTiffError)?;
        Ok(vec![
            (Self::MISSION_FILE, mission.into()),
            ("ground.tif", geotiff(&terrain.ground_m, SOUTH_WEST, Some(&crs))?),
            ("surface.tif", geotiff(&terrain.surface_m, SOUTH_WEST, Some(&crs))?),
        ])
    }
}
