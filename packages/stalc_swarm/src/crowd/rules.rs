//! The distances and the time step that the controller works with.

use std::sync::Arc;

use stalc_grid::Point;

use crate::field::Field;
use crate::{Gaussian, SwarmPlan};

const LONGEST_STEP_S: f64 = 0.5;
/// In radii.
const LONGEST_STRIDE: f64 = 4.0;
const GUARD: f64 = 1.02;
/// How much nearer to a wall a robot may come than its reference path, in radii.
const LEEWAY: f64 = 0.08;
const COMFORT: f64 = 3.0;
/// Leaves room for rounding when positions are written.
const SPEED_SHARE: f64 = 0.998;

pub(super) struct Rules {
    pub field: Arc<Field>,
    pub targets: Vec<Gaussian>,
    pub step_s: f64,
    /// The longest move in one step.
    pub stride_m: f64,
    /// The radius of the disc that is kept from touching the others.
    pub guard_m: f64,
    /// The least distance from a centre to a wall.
    wall_guard_m: f64,
    /// The distance between centres under which a robot backs away from one that it gives way to.
    pub comfort_m: f64,
}

impl Rules {
    pub(super) fn new(plan: &SwarmPlan) -> Self {
        let mut step_s = LONGEST_STEP_S;
        while step_s * plan.max_speed_mps > LONGEST_STRIDE * plan.robot_radius_m {
            step_s /= 2.0;
        }
        Self {
            field: plan.field.clone(),
            targets: plan.targets.clone(),
            step_s,
            stride_m: SPEED_SHARE * step_s * plan.max_speed_mps,
            guard_m: GUARD * plan.robot_radius_m,
            wall_guard_m: plan.margin_m - LEEWAY * plan.robot_radius_m,
            comfort_m: COMFORT * plan.robot_radius_m,
        }
    }

    /// Robots further apart than this cannot affect each other within a step.
    pub(super) fn reach_m(&self) -> f64 {
        (2.0 * self.guard_m + 2.0 * self.stride_m).max(self.comfort_m + self.stride_m)
    }

    pub(super) fn is_clear(&self, from: Point, to: Point) -> bool {
        self.field.is_clear(from, to, self.wall_guard_m)
    }
}
