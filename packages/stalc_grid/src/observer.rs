//! Someone who may see the robots.

use serde::{Deserialize, Serialize};

use crate::Point;

/// An observer whose place is known only as a Gaussian.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observer {
    /// The Gaussian's mean.
    pub at: Point,
    /// The Gaussian's covariance, row by row.
    pub covariance_m2: [[f64; 2]; 2],
    /// The eye's height above the ground.
    pub height_m: f64,
    /// How far beyond the 2-sigma ellipse the chance of being seen falls to zero.
    pub range_m: f64,
    /// How many eyes are drawn from the Gaussian.
    pub draws: usize,
}
