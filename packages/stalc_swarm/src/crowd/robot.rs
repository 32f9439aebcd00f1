//! One robot of the crowd: what it wants, and how well it is getting on.

use stalc_grid::{Point, Vector};

use super::{Errand, Rules};

/// A step is progress if it makes good this share of the wish.
const PROGRESS: f64 = 0.4;

pub(super) struct Robot {
    pub errand: Errand,
    /// The step that it would make alone.
    pub wish: Vector,
    /// The wish's direction; zero for a robot that has arrived.
    pub heading: Vector,
    /// `None` until it has chosen.
    pub step: Option<Vector>,
    /// How many steps in a row made no progress.
    pub held_steps: u32,
    /// How many steps must pass before it trades again.
    pub resting_steps: u32,
}

impl Robot {
    pub(super) fn new(errand: Errand) -> Self {
        Self {
            errand,
            wish: Vector::zeros(),
            heading: Vector::zeros(),
            step: None,
            held_steps: 0,
            resting_steps: 0,
        }
    }

    pub(super) fn has_arrived(&self) -> bool {
        self.heading == Vector::zeros()
    }

    pub(super) fn aim(&mut self, at: Point, now_s: f64, rules: &Rules) {
        self.errand.advance(at, self.held_steps > 1, rules);
        self.wish = if self.errand.is_done(at) {
            Vector::zeros()
        } else {
            self.errand.wish(at, now_s, rules)
        };
        self.heading = self.wish.try_normalize(0.0).unwrap_or_default();
    }

    /// Makes the chosen step, and returns it.
    pub(super) fn make_step(&mut self, at: &mut Point) -> Vector {
        let step = self.step.take().unwrap_or_default();
        *at += step;
        let is_held = step.dot(&self.wish) < PROGRESS * self.wish.norm_squared();
        self.held_steps = if is_held { self.held_steps + 1 } else { 0 };
        self.resting_steps = self.resting_steps.saturating_sub(1);
        step
    }
}
