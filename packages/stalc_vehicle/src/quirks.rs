//! The ways in which the simulated robot differs from an ideal one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use stalc_grid::SettingError;

/// How the simulated robot differs from an ideal one. The defaults are like a Warthog.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Quirks {
    /// How long a command takes to reach the motors.
    pub command_delay_s: f64,
    /// The time constant with which the motors follow it.
    pub motor_lag_s: f64,
    /// The driver brakes when its newest command is this old.
    pub command_timeout_s: f64,
    /// The mean share of the wheels' speed that is lost; twice as much of the turn rate is.
    pub slip: f64,
    /// How far the robot slides sideways for each radian of a turn: half its wheelbase.
    pub slide_m: f64,
    /// A slower turn on the spot does not move the robot.
    pub min_spot_turn_radps: f64,
    /// The most that the localiser's position is off.
    pub localiser_error_m: f64,
}

impl Default for Quirks {
    fn default() -> Self {
        Self {
            command_delay_s: 0.1,
            motor_lag_s: 0.08,
            command_timeout_s: 0.25,
            slip: 0.03,
            slide_m: 0.457,
            min_spot_turn_radps: 0.2,
            localiser_error_m: 0.1,
        }
    }
}

impl Quirks {
    /// Names the first key that is out of range.
    pub fn validate(&self) -> Result<(), SettingError> {
        [
            ("command_delay_s", self.command_delay_s, 0.0..=2.0),
            ("motor_lag_s", self.motor_lag_s, 0.0..=2.0),
            ("command_timeout_s", self.command_timeout_s, 0.01..=10.0),
            ("slip", self.slip, 0.0..=0.3),
            ("slide_m", self.slide_m, 0.0..=1.0),
            ("min_spot_turn_radps", self.min_spot_turn_radps, 0.0..=1.0),
            ("localiser_error_m", self.localiser_error_m, 0.0..=2.0),
        ]
        .into_iter()
        .try_for_each(|(key, value, range)| SettingError::check(key, value, range))
    }
}
