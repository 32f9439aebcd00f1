//! Smooth random fields.

use rand::{Rng, RngExt};
use stalc_grid::Point;

const SIDE: usize = 32;

/// Value noise from -1 to 1, which repeats after 32 wavelengths.
pub(super) struct Noise {
    lattice: Vec<f64>,
}

impl Noise {
    pub(super) fn new(random: &mut impl Rng) -> Self {
        Self { lattice: (0..SIDE * SIDE).map(|_| random.random_range(-1.0..1.0)).collect() }
    }

    /// Three octaves, each turned against the last so that the lattice does not show.
    pub(super) fn at(&self, point: Point, wavelength_m: f64) -> f64 {
        let turned =
            |p: Point| Point::new(1.6 * p.x - 1.2 * p.y + 7.3, 1.2 * p.x + 1.6 * p.y + 2.9);
        let coarse = turned(point / (2.0 * wavelength_m));
        let (middle, fine) = (turned(coarse), turned(turned(coarse)));
        0.68 * self.octave(coarse) + 0.24 * self.octave(middle) + 0.08 * self.octave(fine)
    }

    fn octave(&self, point: Point) -> f64 {
        let corner = point.map(f64::floor);
        let share = (point - corner).map(|t| t * t * t * (t * (6.0 * t - 15.0) + 10.0));
        let wrapped = |at: f64| (at as i64).rem_euclid(SIDE as i64) as usize;
        let value = |x: f64, y: f64| self.lattice[wrapped(y) * SIDE + wrapped(x)];
        let along = |y| value(corner.x, y) * (1.0 - share.x) + value(corner.x + 1.0, y) * share.x;
        along(corner.y) * (1.0 - share.y) + along(corner.y + 1.0) * share.y
    }
}
