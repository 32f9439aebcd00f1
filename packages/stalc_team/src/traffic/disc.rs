//! A round piece of ground.

use stalc_grid::{Point, Polygon};

/// Ground that a robot's centre must stay out of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Disc {
    pub(crate) centre: Point,
    pub(crate) radius_m: f64,
}

impl Disc {
    pub(crate) fn contains(&self, point: Point) -> bool {
        (point - self.centre).norm_squared() < self.radius_m * self.radius_m
    }

    pub(crate) fn grown(self, by_m: f64) -> Self {
        Self { radius_m: self.radius_m + by_m, ..self }
    }

    pub(crate) fn polygon(&self) -> Polygon {
        Polygon::around(self.centre, self.radius_m)
    }
}
