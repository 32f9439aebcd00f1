//! One robot's choice of step: the lowest potential among steps that touch nothing.
//!
//! The potential is the distance from where the robot wishes to be, plus repulsion from the robots
//! that it gives way to. Only one of any two gives way, so a crowd does not jam in a doorway.

use stalc_grid::{Point, Vector};

use super::Rules;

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
    /// The squared least distance while both make their steps.
    #[inline]
    pub(super) fn squared_passing(&self, step: Vector) -> f64 {
        let closing = step - self.step;
        let along = self.offset.dot(&closing);
        match closing.norm_squared() {
            _ if along <= 0.0 => self.offset.norm_squared(),
            squared if along >= squared => (self.offset - closing).norm_squared(),
            squared => self.offset.norm_squared() - along * along / squared,
        }
    }
}

pub(super) struct Steering {
    /// The cosine and sine of each turn.
    turns: [Vector; TURNS_DEG.len()],
}

impl Steering {
    pub(super) fn new() -> Self {
        Self {
            turns: TURNS_DEG.map(f64::to_radians).map(|turn| Vector::new(turn.cos(), turn.sin())),
        }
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
        others: &[Other],
    ) -> Vector {
        let attraction = |step: Vector| (wish - step).norm() + EFFORT * step.norm();
        let (mut best, mut lowest) =
            (Vector::zeros(), wish.norm() + repulsion(rules, Vector::zeros(), others));
        for (index, turn) in self.turns.iter().enumerate() {
            let direction =
                Vector::new(wish.x * turn.x - wish.y * turn.y, wish.x * turn.y + wish.y * turn.x);
            for step in SHARES.map(|share| direction * share) {
                if attraction(step) >= lowest
                    || !others.iter().all(|other| keeps_apart(rules, step, other))
                {
                    continue;
                }
                let potential = attraction(step) + repulsion(rules, step, others);
                let is_clear = || {
                    is_direct && index == 0
                        || rules.is_clear(at, at + step) && rules.is_clear(at + step, aim)
                };
                if potential < lowest && is_clear() {
                    if step == wish && potential == attraction(step) {
                        return wish;
                    }
                    (best, lowest) = (step, potential);
                }
            }
        }
        best
    }
}

/// Robots that start nearer than they should must only come no nearer.
#[inline]
fn keeps_apart(rules: &Rules, step: Vector, other: &Other) -> bool {
    let squared = other.squared_passing(step);
    squared >= (2.0 * rules.guard_m).powi(2) || squared >= other.offset.norm_squared()
}

#[inline]
fn repulsion(rules: &Rules, step: Vector, others: &[Other]) -> f64 {
    let squares = others
        .iter()
        .filter(|other| other.has_right_of_way)
        .map(|other| (other.offset + other.step - step).norm_squared());
    let near = squares.filter(|&squared| squared < rules.comfort_m * rules.comfort_m);
    REPULSION * near.map(|squared| rules.comfort_m - squared.sqrt()).sum::<f64>()
}
