//! One robot's choice of step: the lowest potential among steps that touch nothing.
//!
//! The potential is the distance from where the robot wishes to be, plus repulsion from the robots
//! that it gives way to. Only one of any two gives way, so a crowd does not jam in a doorway.

use stalc_grid::{Point, Vector};

use super::rules::Rules;

/// The weights of repulsion, and of moving at all, against that of the wish.
const REPULSION: f64 = 3.0;
const EFFORT: f64 = 0.25;
/// The steps tried, as shares of the wish and turns from it.
const SHARES: [f64; 5] = [1.0, 0.7, 0.45, 0.22, 0.08];
const TURNS_DEG: [f64; 12] =
    [0.0, -18.0, 18.0, -40.0, 40.0, -68.0, 68.0, -95.0, 95.0, -135.0, 135.0, 180.0];

/// Another robot, as seen from the one that steers.
#[derive(Clone, Copy)]
pub(super) struct Other {
    pub offset: Vector,
    /// Zero if it has yet to choose. Standing still is therefore always safe for it.
    pub step: Vector,
    pub has_right_of_way: bool,
}

impl Other {
    /// The squared distance once both have made their steps.
    #[inline]
    fn squared_after(&self, step: Vector) -> f64 {
        (self.offset + self.step - step).norm_squared()
    }

    /// The squared least distance while both make their steps.
    #[inline]
    pub(super) fn squared_passing(&self, step: Vector) -> f64 {
        let closing = step - self.step;
        let nearest = self.offset.dot(&closing) / (closing.norm_squared() + f64::MIN_POSITIVE);
        (self.offset - closing * nearest.clamp(0.0, 1.0)).norm_squared()
    }
}

/// A step to try, for a wish of length 1 along x.
struct Candidate {
    step: Vector,
    /// Its potential without repulsion.
    attraction: f64,
    is_straight: bool,
}

pub(super) struct Steering {
    /// From the least attraction up.
    candidates: Vec<Candidate>,
}

impl Steering {
    pub(super) fn new() -> Self {
        let candidate = |turn_deg: f64, share: f64| {
            let (sin, cos) = turn_deg.to_radians().sin_cos();
            let step = Vector::new(cos, sin) * share;
            let attraction = (Vector::x() - step).norm() + EFFORT * share;
            Candidate { step, attraction, is_straight: turn_deg == 0.0 }
        };
        let turns = TURNS_DEG.iter().flat_map(|&turn| SHARES.map(|share| candidate(turn, share)));
        let mut candidates: Vec<Candidate> = turns.collect();
        candidates.sort_by(|a, b| a.attraction.total_cmp(&b.attraction));
        Self { candidates }
    }

    /// The best step from `at` that keeps `aim` in sight. `is_direct` says that the wish leads
    /// straight towards it.
    pub(super) fn choose(
        &self,
        rules: &Rules,
        at: Point,
        aim: Point,
        wish: Vector,
        is_direct: bool,
        others: &mut [Other],
    ) -> Vector {
        let is_free = |free: bool, other: &Other| {
            free & keeps_apart(rules, wish, other) & !repels(rules, wish, other)
        };
        if is_direct && others.iter().fold(true, is_free) {
            return wish;
        }
        let (length_m, left) = (wish.norm(), Vector::new(-wish.y, wish.x));
        let mut best = Vector::zeros();
        let mut lowest = length_m + repulsion(rules, best, others);
        for candidate in &self.candidates {
            let attraction = candidate.attraction * length_m;
            if attraction >= lowest {
                break;
            }
            let step = wish * candidate.step.x + left * candidate.step.y;
            if let Some(hit) = others.iter().position(|other| !keeps_apart(rules, step, other)) {
                // It will likely rule out the next step too.
                others.swap(0, hit);
                continue;
            }
            let potential = attraction + repulsion(rules, step, others);
            let is_clear = || {
                is_direct && candidate.is_straight
                    || rules.is_clear(at, at + step) && rules.is_clear(at + step, aim)
            };
            if potential < lowest && is_clear() {
                (best, lowest) = (step, potential);
            }
        }
        best
    }
}

/// Robots that start nearer than they should must only come no nearer.
#[inline]
fn keeps_apart(rules: &Rules, step: Vector, other: &Other) -> bool {
    let squared = other.squared_passing(step);
    (squared >= (2.0 * rules.guard_m).powi(2)) | (squared >= other.offset.norm_squared())
}

#[inline]
fn repels(rules: &Rules, step: Vector, other: &Other) -> bool {
    other.has_right_of_way & (other.squared_after(step) < rules.comfort_m.powi(2))
}

#[inline]
fn repulsion(rules: &Rules, step: Vector, others: &[Other]) -> f64 {
    let near = others.iter().filter(|other| repels(rules, step, other));
    REPULSION * near.map(|other| rules.comfort_m - other.squared_after(step).sqrt()).sum::<f64>()
}
