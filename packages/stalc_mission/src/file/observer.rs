//! An entry of `observers`.

use schemars::JsonSchema;
use serde::Deserialize;
use stalc_grid::{Observer, Point};

use super::{Place, given};
use crate::fault::{Fault, ensure, ensure_positive, ensure_within};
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
    64
}

impl ObserverEntry {
    pub(crate) fn observer(&self, at: Point) -> Result<Observer, Fault> {
        ensure_positive("height", self.height)?;
        ensure_positive("range", self.range)?;
        ensure_within("draws", self.draws, 1, MAX_DRAWS)?;
        Ok(Observer {
            at,
            covariance_m2: self.covariance_m2()?,
            height_m: self.height,
            range_m: self.range,
            draws: self.draws,
        })
    }

    fn covariance_m2(&self) -> Result<[[f64; 2]; 2], Fault> {
        let Some(covariance @ [[xx, xy], [yx, yy]]) = self.covariance else {
            let sigma_m = self.sigma.unwrap_or(0.0);
            ensure_within("sigma", sigma_m, 0.0, MAX_LENGTH_M)?;
            return Ok([[sigma_m.powi(2), 0.0], [0.0, sigma_m.powi(2)]]);
        };
        ensure(self.sigma.is_none(), "sigma", "give `sigma` or `covariance`, not both")?;
        ensure_within("covariance[0][0]", xx, 0.0, MAX_LENGTH_M.powi(2))?;
        ensure_within("covariance[1][1]", yy, 0.0, MAX_LENGTH_M.powi(2))?;
        let cause = "must be symmetric, [[xx, xy], [xy, yy]], with xy^2 at most xx * yy";
        ensure(xy == yx && xy * xy <= xx * yy, "covariance", cause)?;
        Ok(covariance)
    }
}
