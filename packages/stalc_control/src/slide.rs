//! Learns, while driving, which way the robot slides in a turn.
//!
//! In a turn a skid-steer robot slides downhill or outwards until one axle grips, and then pivots
//! about that axle. With the pivot a distance `p` ahead of the middle, a turn by `a` moves the middle
//! by `-p a` to the left. `p` is estimated from successive poses with a Kalman filter.

use stalc_grid::{Pose, wrap_angle};

use crate::senses::Fix;

/// How much the pivot's variance grows for each metre driven and each radian turned.
const DRIFT_M2_PER_M: f64 = 0.03;
const DRIFT_M2_PER_RAD: f64 = 0.3;
/// How much the variance of the localiser's error grows in a second.
const NOISE_M2_PER_S: f64 = 0.003;
/// The next bend may slide the other way, so the estimate fades over this distance.
const MEMORY_M: f64 = 3.0;
/// Poses further apart in time than this say little of the turn between them.
const MAX_INTERVAL_S: f64 = 0.5;

#[derive(Debug)]
pub(crate) struct SlideEstimator {
    most_m: f64,
    pivot_m: f64,
    variance_m2: f64,
    last: Option<Fix>,
}

impl SlideEstimator {
    pub(crate) fn new(most_m: f64) -> Self {
        Self { most_m, pivot_m: 0.0, variance_m2: most_m.powi(2), last: None }
    }

    /// Takes the newest pose, and returns how far ahead of the middle the pivot is.
    pub(crate) fn update(&mut self, fix: &Fix) -> f64 {
        let Some(last) = self.last.replace(*fix) else { return self.pivot_m };
        let interval_s = fix.stamp_s - last.stamp_s;
        if interval_s > 0.0 && interval_s < MAX_INTERVAL_S && fix.pose != last.pose {
            let turn_rad = wrap_angle(fix.pose.heading_rad - last.pose.heading_rad);
            let forward =
                Pose { heading_rad: last.pose.heading_rad + turn_rad / 2.0, ..last.pose }.forward();
            let moved = fix.pose.position - last.pose.position;
            let drift_m2 =
                DRIFT_M2_PER_M * forward.dot(&moved).abs() + DRIFT_M2_PER_RAD * turn_rad.abs();
            let variance_m2 = (self.variance_m2 + drift_m2).min(self.most_m.powi(2));
            let gain = variance_m2 * turn_rad
                / (variance_m2 * turn_rad.powi(2) + NOISE_M2_PER_S * interval_s);
            self.pivot_m *= 1.0 - (forward.dot(&moved).abs() / MEMORY_M).min(1.0);
            let surprise_m = -forward.perp(&moved) - self.pivot_m * turn_rad;
            self.pivot_m = (self.pivot_m + gain * surprise_m).clamp(-self.most_m, self.most_m);
            self.variance_m2 = variance_m2 * (1.0 - gain * turn_rad);
        }
        self.pivot_m
    }
}
