//! The mission file, terrain rasters and coordinates.
//!
//! [`Mission::load`] checks a mission file and turns it into plain data in the `map` frame: the
//! terrain grid's axes, in metres, from the south-west corner of the loaded window.

mod checks;
mod crs;
mod file;
mod generate;
mod georeference;
mod limits;
mod mission;
mod offline;
mod places;
mod raster;
mod ros_map;
mod site;

pub use crs::LatLon;
pub use file::{HeightUnit, RasterHints};
pub use generate::{Example, Recipe, generate};
pub use georeference::Georeference;
pub use mission::{Goal, Mission, Robot};
pub use raster::GeoTiffError;
pub use ros_map::RosMap;
pub use site::{Occupancy, Survey};
