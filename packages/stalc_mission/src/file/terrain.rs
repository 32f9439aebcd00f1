//! The `terrain` section.

use std::path::PathBuf;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::Deserialize;
use stalc_grid::SettingError;

use super::given;
use crate::checks::{ensure, ensure_positive};
use crate::limits::MAX_LENGTH_M;

/// The site. Paths are relative to the mission file; at least one of the three files is needed.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Terrain")]
pub(crate) struct TerrainEntry {
    /// A raster of the heights that wheels roll on.
    #[serde(default, deserialize_with = "given")]
    pub(crate) ground: Option<PathBuf>,
    /// A raster of the heights that block sight: trees and buildings too.
    #[serde(default, deserialize_with = "given")]
    pub(crate) surface: Option<PathBuf>,
    /// A raster in which all but zero is blocked, or the YAML file of a ROS map.
    #[serde(default, deserialize_with = "given")]
    pub(crate) obstacles: Option<PathBuf>,
    /// Without `obstacles`, a cell is blocked where the surface is this far above the ground.
    /// The default is 0.5.
    obstacle_height: Option<f64>,
    /// `[xmin, ymin, xmax, ymax]` in the ground raster's coordinates: where robots may drive.
    #[serde(default, deserialize_with = "given")]
    pub(crate) area: Option<[f64; 4]>,
    /// Whether robots may drive where `obstacles` has no value. The default is `blocked`.
    #[serde(default)]
    pub(crate) unknown: Unknown,
    /// With `obstacles` alone, the ground is level and each obstacle is this tall. The default is 2.5.
    wall_height: Option<f64>,
    /// The side of the grid's cells. By default it follows the rasters.
    cell_size: Option<f64>,
    /// The coordinate system of rasters that name none: `EPSG:32611`, WKT, a PROJ string, or
    /// `local` for plain metres.
    crs: Option<String>,
    /// The unit of heights, whatever the rasters say.
    #[schemars(schema_with = "height_unit_schema")]
    #[serde(default)]
    height_unit: Option<HeightUnit>,
    /// A height that marks a void, besides the one that a raster declares.
    no_data: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unknown {
    #[default]
    Blocked,
    Drivable,
}

impl TerrainEntry {
    pub(crate) fn obstacle_height_m(&self) -> f32 {
        self.obstacle_height.unwrap_or(0.5) as f32
    }

    pub(crate) fn wall_height_m(&self) -> f32 {
        self.wall_height.unwrap_or(2.5) as f32
    }

    pub(crate) fn hints(&self) -> RasterHints {
        RasterHints {
            crs: self.crs.clone(),
            height_unit: self.height_unit,
            no_data: self.no_data,
            cell_m: self.cell_size,
            area: self.area,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        ensure_positive("obstacle_height", self.obstacle_height_m().into())?;
        SettingError::check("wall_height", self.wall_height_m().into(), 0.0..=MAX_LENGTH_M)?;
        self.hints().validate()
    }
}

/// What a raster may leave unsaid. Each is a key of a mission's `terrain` section.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RasterHints {
    /// The coordinate system, if the raster names none: `EPSG:32611`, WKT, a PROJ string or `local`.
    pub crs: Option<String>,
    /// The unit of heights, whatever the raster says.
    pub height_unit: Option<HeightUnit>,
    /// A value that marks a void, besides the declared one.
    pub no_data: Option<f64>,
    /// The side of the grid's cells.
    pub cell_m: Option<f64>,
    /// `[xmin, ymin, xmax, ymax]` in the raster's coordinates: the part to read.
    pub area: Option<[f64; 4]>,
}

impl RasterHints {
    pub(crate) fn validate(&self) -> Result<(), SettingError> {
        self.cell_m
            .map_or(Ok(()), |cell_m| SettingError::check("cell_size", cell_m, 0.001..=1e4))?;
        let ordered = |[xmin, ymin, xmax, ymax]: [f64; 4]| xmin < xmax && ymin < ymax;
        let cause = "must be [xmin, ymin, xmax, ymax], each minimum below its maximum";
        ensure(self.area.is_none_or(ordered), "area", cause)
    }
}

/// A unit of height: `m`, `dm`, `cm`, `mm`, `ft`, `us-ft`, or the metres in one unit as a number.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct HeightUnit {
    pub(crate) metres: f64,
}

impl FromStr for HeightUnit {
    type Err = String;

    /// Also takes the spellings that rasters use.
    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim().to_lowercase().replace(['-', '_'], " ").replace("meter", "metre");
        let metres = match name.trim_end_matches('s').replace("feet", "foot").as_str() {
            "m" | "metre" => Some(1.0),
            "dm" | "decimetre" => Some(0.1),
            "cm" | "centimetre" => Some(0.01),
            "mm" | "millimetre" => Some(0.001),
            "ft" | "foot" | "international foot" => Some(0.3048),
            "us ft" | "ftu" | "foot u" | "us foot" | "us survey foot" => Some(1200.0 / 3937.0),
            _ => text.trim().parse().ok().filter(|metres| (1e-9..=1e6).contains(metres)),
        };
        metres.map(|metres| Self { metres }).ok_or_else(|| {
            "must be m, dm, cm, mm, ft, us-ft, or the metres in one unit as a positive number"
                .into()
        })
    }
}

impl TryFrom<String> for HeightUnit {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

fn height_unit_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    schemars::json_schema!({
        "type": ["string", "number"],
        "examples": ["m", "dm", "cm", "mm", "ft", "us-ft", 0.25],
    })
}
