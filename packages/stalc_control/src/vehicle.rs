//! The robot's size and limits.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The size and limits of a robot. The defaults are a Clearpath Warthog's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Vehicle {
    /// The footprint's length.
    pub length_m: f64,
    /// The footprint's width.
    pub width_m: f64,
    /// The top speed, forwards.
    pub max_speed_mps: f64,
    /// The top turn rate.
    pub max_turn_rate_radps: f64,
    /// The most that speed changes, up or down.
    pub max_acceleration_mps2: f64,
    /// The most that turn rate changes, up or down.
    pub max_turn_acceleration_radps2: f64,
}

impl Default for Vehicle {
    fn default() -> Self {
        Self {
            length_m: 1.52,
            width_m: 1.38,
            max_speed_mps: 2.0,
            max_turn_rate_radps: 1.2,
            max_acceleration_mps2: 2.5,
            max_turn_acceleration_radps2: 2.0,
        }
    }
}

impl Vehicle {
    /// The radius that the footprint sweeps in a turn on the spot.
    pub fn radius_m(&self) -> f64 {
        self.length_m.hypot(self.width_m) / 2.0
    }
}
