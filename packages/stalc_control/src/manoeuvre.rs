//! Slow moves that need no rollouts: turning on the spot, and going straight ahead or back.

use std::f64::consts::TAU;

use stalc_grid::{Pose, wrap_angle};

use crate::Velocity;
use crate::guard::Guard;
use crate::situation::Situation;

/// A Warthog does not turn on the spot at less than 0.2 rad/s.
const LEAST_TURN_RADPS: f64 = 0.3;
/// A turn uses this share of the top turn rate.
const TURN_RATE_SHARE: f64 = 0.85;
const TURNED_RAD: f64 = 0.05;
/// Sweeps are checked in steps of this size.
const SWEEP_RAD: f64 = 0.05;
const SWEEP_M: f64 = 0.1;
const STRAIGHT_MPS: f64 = 0.6;
/// The furthest that the robot moves to find room for a turn.
const SHUFFLE_M: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Manoeuvre {
    /// Turn anticlockwise (`direction` 1) or clockwise (-1) to a heading, then go straight.
    Turn { heading_rad: f64, direction: f64, then_m: f64 },
    /// Go straight; in reverse if the distance is negative.
    Straight { from: Pose, distance_m: f64 },
}

impl Manoeuvre {
    /// A turn to a heading, the long way round if the short way is not clear.
    pub(crate) fn turn_to(guard: &Guard, heading_rad: f64) -> Option<Self> {
        let short_rad = wrap_angle(heading_rad - guard.situation().start.pose.heading_rad);
        let angles_rad = [short_rad, short_rad - TAU.copysign(short_rad)];
        let angle_rad = angles_rad.into_iter().find(|&angle_rad| can_turn(guard, angle_rad))?;
        Some(Self::Turn { heading_rad, direction: angle_rad.signum(), then_m: 0.0 })
    }

    /// The smallest turn and straight move after which there is room to turn round.
    pub(crate) fn shuffle(guard: &Guard) -> Option<Self> {
        let start = guard.situation().start.pose;
        let angles_rad = [0.0, 0.12, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5].into_iter().flat_map(|size| [size, -size]);
        let moves = angles_rad.filter(|&angle_rad| can_turn(guard, angle_rad)).flat_map(|angle_rad| {
            let turned = Pose { heading_rad: start.heading_rad + angle_rad, ..start };
            [1.0, -1.0].into_iter().filter_map(move |sign| Some((angle_rad, distance_to_room_m(guard, turned, sign)?)))
        });
        let effort = |(angle_rad, distance_m): &(f64, f64)| distance_m.abs() + 0.5 * angle_rad.abs();
        let (angle_rad, then_m) = moves.min_by(|one, other| effort(one).total_cmp(&effort(other)))?;
        Some(Self::Turn { heading_rad: start.heading_rad + angle_rad, direction: angle_rad.signum(), then_m })
    }

    /// The next command, or `None` once the manoeuvre is over.
    pub(crate) fn command(&mut self, situation: &Situation, top_mps: f64) -> Option<Velocity> {
        let (model, start) = (situation.model, situation.start);
        match *self {
            Self::Turn { heading_rad, direction, then_m } => {
                // Up to half a radian past the heading is an overshoot, not a whole turn to go.
                let left_rad = (direction * (heading_rad - start.pose.heading_rad) + 0.5).rem_euclid(TAU) - 0.5;
                if left_rad > TURNED_RAD {
                    let top_radps = TURN_RATE_SHARE * model.max_turn_rate_radps;
                    let rate_radps = model.turn_rate_to_stop_in(left_rad).min(top_radps).max(LEAST_TURN_RADPS);
                    Some(situation.towards(Velocity { speed_mps: 0.0, turn_rate_radps: direction * rate_radps }))
                } else if then_m == 0.0 {
                    None
                } else {
                    if start.velocity.is_zero() {
                        *self = Self::Straight { from: start.pose, distance_m: then_m };
                    }
                    Some(situation.braking())
                }
            }
            Self::Straight { from, distance_m } => {
                let sign = distance_m.signum();
                let left_m = sign * (distance_m - (start.pose.position - from.position).dot(&from.forward()));
                if left_m < 0.03 {
                    return (!start.velocity.is_zero()).then(|| situation.braking());
                }
                let speed_mps = sign * model.speed_to_stop_in(left_m).min(STRAIGHT_MPS).min(top_mps);
                Some(situation.towards(Velocity { speed_mps, turn_rate_radps: 0.0 }))
            }
        }
    }
}

fn can_turn(guard: &Guard, angle_rad: f64) -> bool {
    let start = guard.situation().start.pose;
    let steps = (angle_rad.abs() / SWEEP_RAD).ceil();
    let turned = |i: u32| Pose { heading_rad: start.heading_rad + angle_rad * f64::from(i) / steps, ..start };
    (1..=steps as u32).all(|i| guard.is_clear(&turned(i)))
}

/// How far ahead (`sign` 1) or back (-1) there is room to turn, if the way there is clear.
fn distance_to_room_m(guard: &Guard, from: Pose, sign: f64) -> Option<f64> {
    let forward = from.forward();
    let moved = |distance_m: f64| Pose { position: from.position + forward * distance_m, ..from };
    (2..=(SHUFFLE_M / SWEEP_M) as u32)
        .map(|i| sign * f64::from(i) * SWEEP_M)
        .take_while(|&distance_m| guard.is_clear(&moved(distance_m)))
        .find(|&distance_m| guard.has_room_to_turn(moved(distance_m).position, 0.08))
}
