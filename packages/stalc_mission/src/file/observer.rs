//! An entry of `observers`.

use schemars::JsonSchema;
use serde::Deserialize;
use stalc_grid::{Observer, Point, SettingError};

use super::{Place, given};
use crate::checks::{ensure, ensure_positive};
use crate::limits::{MAX_DRAWS, MAX_LENGTH_M};

/// Someone who may see the robots, and whose place is known only as a Gaussian.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Observer")]
pub(crate) struct ObserverEntry {
    /// The likeliest place.
    pub(crate) at: Place,
    /// The standard deviation of the place; 0 if neither this nor `covariance` is given.
    #[serde(default, deserialize_with = "given")]
    sigma: Option<f64>,
    /// In place of `sigma`: `[[xx, xy], [xy, yy]]`, in square metres.
    covariance: Option<[[f64; 2]; 2]>,
    /// The eye's height above the ground.
    #[serde(default = "default_height")]
    height: f64,
    /// The distance at which the chance of being seen falls to zero.
    range: f64,
    /// How many eyes are drawn from the Gaussian.
    #[serde(default = "default_draws")]
    #[schemars(range(min = 1, max = MAX_DRAWS))]
    draws: usize,
}

fn default_height() -> f64 {
    2.0
}

fn default_draws() -> usize {
    Observer::DRAWS
}

impl ObserverEntry {
    pub(crate) fn observer(&self, at: Point) -> Result<Observer, SettingError> {
        ensure_positive("height", self.height)?;
        ensure_positive("range", self.range)?;
        SettingError::check("draws", self.draws, 1..=MAX_DRAWS)?;
        let sigma_m = self.sigma.unwrap_or(0.0);
        SettingError::check("sigma", sigma_m, 0.0..=MAX_LENGTH_M)?;
        let mut observer = Observer::new(at, sigma_m, self.height, self.range);
        observer.draws = self.draws;
        if let Some(covariance) = self.covariance {
            ensure(self.sigma.is_none(), "sigma", "give `sigma` or `covariance`, not both")?;
            check_covariance(covariance)?;
            observer.covariance_m2 = covariance;
        }
        Ok(observer)
    }
}

fn check_covariance([[xx, xy], [yx, yy]]: [[f64; 2]; 2]) -> Result<(), SettingError> {
    SettingError::check("covariance[0][0]", xx, 0.0..=MAX_LENGTH_M.powi(2))?;
    SettingError::check("covariance[1][1]", yy, 0.0..=MAX_LENGTH_M.powi(2))?;
    let cause = "must be symmetric, [[xx, xy], [xy, yy]], with xy^2 at most xx * yy";
    ensure(xy == yx && xy * xy <= xx * yy, "covariance", cause)
}
