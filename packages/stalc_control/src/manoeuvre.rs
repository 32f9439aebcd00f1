//! Slow moves that need no rollouts: turning on the spot, and going straight ahead or back.

use std::f64::consts::TAU;

use stalc_grid::{Point, Pose, wrap_angle};

use crate::Velocity;
use crate::guard::Guard;
use crate::motion::Model;

/// A Warthog does not turn on the spot at less than 0.2 rad/s.
const LEAST_TURN_RADPS: f64 = 0.3;
/// A turn uses this share of the top turn rate.
const TURN_RATE_SHARE: f64 = 0.85;
const TURNED_RAD: f64 = 0.05;
const LONGEST_TURN_RAD: f64 = 3.8;
/// Sweeps are checked in steps of this size.
const SWEEP_RAD: f64 = 0.05;
/// The slide is taken to go on for this much of a turn.
const FORESEEN_RAD: f64 = 0.3;
const SWEEP_M: f64 = 0.1;
const STRAIGHT_MPS: f64 = 0.6;
/// How hard a turning robot makes for its spot, and the error that it leaves alone.
const HOLDING_PER_S: f64 = 1.5;
const HOLDING_SLACK_M: f64 = 0.1;
/// The furthest that the robot moves to find room for a turn.
const SHUFFLE_M: f64 = 1.5;
const WANTED_ROOM_M: f64 = 0.15;

/// What comes of a cycle's steering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Steering {
    Command(Velocity),
    /// Nothing that was tried is safe.
    Refused,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Manoeuvre {
    /// Turn anticlockwise (`direction` 1) or clockwise (-1) to a heading, staying near a spot.
    Turn { heading_rad: f64, direction: f64, spot: Point },
    /// Turn wherever that takes the robot, then go straight until a point is abreast.
    Step { heading_rad: f64, direction: f64, to: Point },
    /// Go straight, ahead (`direction` 1) or back (-1), until a point is abreast.
    Straight { direction: f64, to: Point },
}

impl Manoeuvre {
    /// A turn to a heading, if it is clear. A half turn may go either way.
    pub(crate) fn turn_to(guard: &Guard, heading_rad: f64, spot: Point) -> Option<Self> {
        let short_rad = wrap_angle(heading_rad - guard.situation().start.pose.heading_rad);
        let mut angles_rad = [short_rad, short_rad - TAU.copysign(short_rad)].into_iter();
        let angle_rad = angles_rad
            .find(|&angle_rad| angle_rad.abs() < LONGEST_TURN_RAD && can_turn(guard, angle_rad))?;
        Some(Self::Turn { heading_rad, direction: angle_rad.signum(), spot })
    }

    /// A turn of at most a right angle, if it is clear, then a move ahead or back to a point.
    pub(crate) fn step_to(guard: &Guard, to: Point) -> Option<Self> {
        let start = guard.situation().start.pose;
        let offset = to - start.position;
        let angle_rad = (start.forward().perp(&offset) / start.forward().dot(&offset)).atan();
        let step = Self::Step {
            heading_rad: start.heading_rad + angle_rad,
            direction: angle_rad.signum(),
            to,
        };
        can_turn(guard, angle_rad).then_some(step)
    }

    pub(crate) fn straight(from: &Pose, to: Point) -> Self {
        Self::Straight { direction: from.forward().dot(&(to - from.position)).signum(), to }
    }

    /// The smallest turn and straight move after which there is room to turn round; or, failing
    /// that, the one that gains the most room.
    pub(crate) fn shuffle(guard: &Guard) -> Option<Self> {
        let start = guard.situation().start.pose;
        let angles_rad = [0.0, 0.07, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0, 1.5]
            .into_iter()
            .flat_map(|size| [size, -size]);
        let least_room_m = guard.room_m(start.position) + 0.04;
        let wanted_room_m = WANTED_ROOM_M + guard.situation().model.pivot_m.abs();
        let moves =
            angles_rad.filter(|&angle_rad| can_turn(guard, angle_rad)).flat_map(|angle_rad| {
                let turned = Pose { heading_rad: start.heading_rad + angle_rad, ..start };
                let places =
                    [1.0, -1.0].into_iter().flat_map(move |sign| room_along(guard, turned, sign));
                places.filter(move |(_, room_m)| *room_m > least_room_m).map(
                    move |(distance_m, room_m)| {
                        let effort = distance_m.abs()
                            + 0.5 * angle_rad.abs()
                            + 30.0 * (wanted_room_m - room_m).max(0.0);
                        (effort, angle_rad, distance_m)
                    },
                )
            });
        let (_, angle_rad, distance_m) = moves.min_by(|one, other| one.0.total_cmp(&other.0))?;
        let heading_rad = start.heading_rad + angle_rad;
        let to = start.position + Pose { heading_rad, ..start }.forward() * distance_m;
        Some(Self::Step { heading_rad, direction: angle_rad.signum(), to })
    }

    /// The next command; `None` once the manoeuvre is over.
    pub(crate) fn steer(&mut self, guard: &Guard, top_mps: f64) -> Option<Steering> {
        let situation = guard.situation();
        let pose = situation.start.pose;
        let safe = |speed_mps: f64, turn_rate_radps| {
            let command = situation.towards(Velocity {
                speed_mps: speed_mps.clamp(-top_mps, top_mps),
                turn_rate_radps,
            });
            guard.allows(command).then_some(Steering::Command(command))
        };
        let turn = |rate_radps: f64| {
            safe(0.0, rate_radps).or_else(|| safe(0.0, LEAST_TURN_RADPS.copysign(rate_radps)))
        };
        let steering = match *self {
            Self::Turn { heading_rad, direction, spot } => {
                let rate_radps = turn_rate_radps(guard, heading_rad, direction)?;
                safe(holding_speed_mps(situation.model, &pose, spot, direction), rate_radps)
                    .or_else(|| turn(rate_radps))
            }
            Self::Step { heading_rad, direction, to } => {
                let turning = turn_rate_radps(guard, heading_rad, direction).and_then(turn);
                if turning.is_none() {
                    *self = Self::straight(&pose, to);
                }
                turning.or(Some(Steering::Command(situation.braking())))
            }
            Self::Straight { direction, to } => {
                let left_m = direction * pose.forward().dot(&(to - pose.position));
                if left_m < 0.03 {
                    return (!situation.start.velocity.is_zero())
                        .then(|| Steering::Command(situation.braking()));
                }
                safe(direction * situation.model.speed_to_stop_in(left_m).min(STRAIGHT_MPS), 0.0)
            }
        };
        Some(steering.unwrap_or(Steering::Refused))
    }
}

/// `None` once the robot has the heading, or is about to run out of room.
fn turn_rate_radps(guard: &Guard, heading_rad: f64, direction: f64) -> Option<f64> {
    let (model, pose) = (guard.situation().model, guard.situation().start.pose);
    // Up to half a radian past the heading is an overshoot, not a whole turn to go.
    let left_rad = (direction * (heading_rad - pose.heading_rad) + 0.5).rem_euclid(TAU) - 0.5;
    // With little room, a slow turn can be stopped before it slides far.
    let room_share =
        ((guard.room_m(pose.position) + 0.1) / (0.3 + 1.5 * model.pivot_m.abs())).min(1.0);
    let top_radps = TURN_RATE_SHARE * model.max_turn_rate_radps * room_share;
    (left_rad > TURNED_RAD && can_turn(guard, direction * left_rad.min(FORESEEN_RAD))).then(|| {
        direction * model.turn_rate_to_stop_in(left_rad).min(top_radps).max(LEAST_TURN_RADPS)
    })
}

/// On a slope a turn slides the robot sideways, which it cannot undo directly. But ground gained
/// ahead now lies to the side a moment later: with the offsets `e` from the spot and the turn rate
/// `w`, `d e_left / dt = -w (pivot + e_ahead)`. So the robot keeps `e_ahead` at
/// `e_left sign(w) - pivot`.
fn holding_speed_mps(model: &Model, pose: &Pose, spot: Point, direction: f64) -> f64 {
    let (forward, offset) = (pose.forward(), spot - pose.position);
    let error_m = forward.dot(&offset) - direction * forward.perp(&offset) - model.pivot_m;
    (HOLDING_PER_S * (error_m.abs() - HOLDING_SLACK_M)).clamp(0.0, STRAIGHT_MPS).copysign(error_m)
}

/// Whether a turn is clear, if the robot slides at first as it has done lately.
fn can_turn(guard: &Guard, angle_rad: f64) -> bool {
    let situation = guard.situation();
    let steps = (angle_rad.abs() / SWEEP_RAD).ceil();
    let step = Velocity { speed_mps: 0.0, turn_rate_radps: angle_rad / steps };
    let mut pose = situation.start.pose;
    let is_clear = (0..steps as u32).all(|i| {
        let pivot_m =
            if f64::from(i) * SWEEP_RAD < FORESEEN_RAD { situation.model.pivot_m } else { 0.0 };
        pose = Model { pivot_m, ..*situation.model }.advance(&pose, step, 1.0);
        guard.is_clear(&pose)
    });
    is_clear
        && (steps == 0.0
            || guard
                .allows(Velocity { turn_rate_radps: LEAST_TURN_RADPS.copysign(angle_rad), ..step }))
}

/// Each distance that the robot can go ahead (`sign` 1) or back (-1), and the room to turn there.
fn room_along(guard: &Guard, from: Pose, sign: f64) -> impl Iterator<Item = (f64, f64)> {
    let forward = from.forward();
    let moved =
        move |distance_m: f64| Pose { position: from.position + forward * distance_m, ..from };
    (2..=(SHUFFLE_M / SWEEP_M) as u32)
        .map(move |i| sign * f64::from(i) * SWEEP_M)
        .take_while(move |&distance_m| guard.is_clear(&moved(distance_m)))
        .map(move |distance_m| (distance_m, guard.room_m(moved(distance_m).position)))
}
