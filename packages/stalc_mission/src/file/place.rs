//! Places and shapes on the terrain.

use std::fmt::{self, Display};

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::either::Either;
use crate::LatLon;

/// `[x, y]` in the ground raster's coordinates, or `{lat: , lon: }` in degrees of WGS 84.
#[derive(Clone, Copy, Debug, PartialEq, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Place {
    Raster([f64; 2]),
    Globe(LatLon),
}

impl Place {
    /// The place that was meant, if its two numbers were given in the wrong order.
    pub(crate) fn swapped(self) -> Self {
        match self {
            Self::Raster([x, y]) => Self::Raster([y, x]),
            Self::Globe(LatLon { lat, lon }) => Self::Globe(LatLon { lat: lon, lon: lat }),
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Raster([x, y]) => write!(f, "[{x:?}, {y:?}]"),
            Self::Globe(LatLon { lat, lon }) => write!(f, "{{lat: {lat:?}, lon: {lon:?}}}"),
        }
    }
}

impl<'de> Deserialize<'de> for Place {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const EXPECTED: &str = "a place, [x, y] or {lat: , lon: }";
        match Either::<Vec<f64>, LatLon>::read(deserializer, EXPECTED)? {
            Either::Section(place) => Ok(Self::Globe(place)),
            Either::List(numbers) => match numbers[..] {
                [x, y] => Ok(Self::Raster([x, y])),
                _ => Err(Error::invalid_length(numbers.len(), &EXPECTED)),
            },
        }
    }
}

/// A polygon, as a list of its corners, or a disc.
#[derive(Clone, Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Shape {
    Polygon(Vec<Place>),
    Disc(Disc),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Disc {
    /// Its centre.
    pub(crate) at: Place,
    /// Its radius.
    pub(crate) radius: f64,
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Either::read(deserializer, "a list of corners, or {at: , radius: }")? {
            Either::List(corners) => Self::Polygon(corners),
            Either::Section(disc) => Self::Disc(disc),
        })
    }
}
