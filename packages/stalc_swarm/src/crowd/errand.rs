//! What is left of a reference path. Robots are alike, so two may trade errands.

use stalc_grid::{Point, Vector};

use super::rules::Rules;
use super::tally::nearest_target;
use crate::Waypoint;
use crate::robots::SLOT_REACH;

/// No robot dawdles below this share of the speed limit, however early it is.
const SLOWEST: f64 = 0.4;
/// A robot this near to a stop stands on it.
const EXACT_M: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Stop {
    waypoint: Waypoint,
    /// The path's length from here on.
    beyond_m: f64,
    /// The leg that follows.
    onward: Vector,
}

/// Its robot always has a clear line to the next stop.
pub(super) struct Errand {
    next: Stop,
    /// The stops after it, the last one first.
    later: Vec<Stop>,
}

impl Errand {
    pub(super) fn new(path: &[Waypoint]) -> Option<Self> {
        let (&last, before) = path.split_last()?;
        let mut errand = Self {
            next: Stop { waypoint: last, beyond_m: 0.0, onward: Vector::zeros() },
            later: Vec::new(),
        };
        before.iter().rev().for_each(|&waypoint| errand.prepend(waypoint));
        Some(errand)
    }

    #[inline]
    pub(super) fn aim(&self) -> Point {
        self.next.waypoint.at
    }

    #[inline]
    pub(super) fn remaining_m(&self, from: Point) -> f64 {
        (self.aim() - from).norm() + self.next.beyond_m
    }

    /// Passes on from stops that are reached or behind. A robot that is held up passes on as soon
    /// as it sees further, so that a queue does not press towards one point.
    #[inline]
    pub(super) fn advance(&mut self, at: Point, mut is_held_up: bool, rules: &Rules) {
        while let Some(after) = self.later.last() {
            let to_aim = self.aim() - at;
            let is_due = to_aim.norm() <= rules.stride_m
                || std::mem::take(&mut is_held_up)
                || to_aim.dot(&self.next.onward) < 0.0;
            if !(to_aim.norm() < EXACT_M || is_due && rules.is_clear(at, after.waypoint.at)) {
                return;
            }
            self.next = *after;
            self.later.pop();
        }
    }

    /// The step that keeps the robot in time with its Gaussian; zero at the end.
    #[inline]
    pub(super) fn wish(&self, at: Point, now_s: f64, rules: &Rules) -> Vector {
        let to_aim = self.aim() - at;
        if to_aim.norm() < EXACT_M {
            return Vector::zeros();
        }
        let steps_left = ((self.next.waypoint.time_s - now_s) / rules.step_s).max(1.0);
        let length_m = (to_aim.norm() / steps_left).clamp(SLOWEST * rules.stride_m, rules.stride_m);
        to_aim.cap_magnitude(length_m)
    }

    /// Whether a point is well inside the target in which the errand ends.
    pub(super) fn is_as_good_as_done(&self, at: Point, rules: &Rules) -> bool {
        let end = self.later.first().unwrap_or(&self.next).waypoint.at;
        let target = |at| nearest_target(&rules.targets, at, SLOT_REACH);
        target(at).is_some() && target(at) == target(end)
    }

    /// Makes the errand lead by way of a point first.
    pub(super) fn go_by(&mut self, at: Point) {
        self.prepend(Waypoint { time_s: 0.0, at });
    }

    fn prepend(&mut self, waypoint: Waypoint) {
        let (beyond_m, onward) = (self.remaining_m(waypoint.at), self.aim() - waypoint.at);
        let stop = Stop { waypoint, beyond_m, onward };
        self.later.push(std::mem::replace(&mut self.next, stop));
    }
}
