//! One robot of the crowd: what it wants, and how well it is getting on.

use stalc_grid::{Point, Vector};

use super::errand::Errand;
use super::rules::Rules;
use super::steering::Other;

/// A step is progress if it makes good this share of the wish.
const PROGRESS: f64 = 0.4;

pub(super) struct Robot {
    /// Its place in the plan's list of paths.
    pub number: usize,
    pub at: Point,
    pub errand: Errand,
    /// The step that it would make alone.
    pub wish: Vector,
    /// The wish's direction; zero for a robot that has arrived.
    pub heading: Vector,
    /// Zero until it has chosen.
    pub step: Vector,
    pub had_turn: bool,
    /// How many steps in a row made no progress.
    pub held_steps: u32,
    /// How many steps must pass before it trades again.
    pub resting_steps: u32,
}

impl Robot {
    pub(super) fn new(number: usize, errand: Errand) -> Self {
        Self {
            number,
            at: errand.aim(),
            errand,
            wish: Vector::zeros(),
            heading: Vector::zeros(),
            step: Vector::zeros(),
            had_turn: false,
            held_steps: 0,
            resting_steps: 0,
        }
    }

    #[inline]
    pub(super) fn has_arrived(&self) -> bool {
        self.heading == Vector::zeros()
    }

    /// Whether the other is under way, and ahead along the way that both are going.
    #[inline]
    pub(super) fn gives_way_to(&self, other: &Self) -> bool {
        !other.has_arrived() & ((other.at - self.at).dot(&(self.heading + other.heading)) > 0.0)
    }

    #[inline]
    pub(super) fn view_of(&self, other: &Self) -> Other {
        Other {
            offset: other.at - self.at,
            step: other.step,
            has_right_of_way: self.gives_way_to(other),
        }
    }

    #[inline]
    pub(super) fn aim(&mut self, now_s: f64, rules: &Rules) {
        self.errand.advance(self.at, self.held_steps > 1, rules);
        self.wish = self.errand.wish(self.at, now_s, rules);
        self.heading = self.wish.try_normalize(0.0).unwrap_or_default();
    }

    #[inline]
    pub(super) fn make_step(&mut self) {
        let step = std::mem::take(&mut self.step);
        (self.at, self.had_turn) = (self.at + step, false);
        let is_held = step.dot(&self.wish) < PROGRESS * self.wish.norm_squared();
        self.held_steps = if is_held { self.held_steps + 1 } else { 0 };
        self.resting_steps = self.resting_steps.saturating_sub(1);
    }
}
