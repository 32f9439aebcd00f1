//! Notices that the robot tries to drive and gets nowhere.

use stalc_grid::{Pose, wrap_angle};

use crate::motion::CREEP_MPS;
use crate::route::Route;
use crate::situation::Situation;

/// A robot that neither moves nor turns by this much in this time is stuck.
const MOVED_M: f64 = 0.25;
const TURNED_RAD: f64 = 0.25;
const MOTIONLESS_S: f64 = 4.0;
/// So is one that moves, but gains less than this along its leg in this time; off the leg, the
/// time is longer.
const GAINED_M: f64 = 1.0;
const FRUITLESS_S: [f64; 2] = [20.0, 60.0];

#[derive(Debug, Default)]
pub(crate) struct Watchdog {
    anchor: Pose,
    motionless_s: f64,
    progress_m: f64,
    fruitless_s: f64,
    /// How often the robot has been stuck since it last gained ground.
    pub(crate) strikes: u32,
}

impl Watchdog {
    /// Counts a cycle in which the robot tries to move. Returns whether it has just got stuck.
    pub(crate) fn tick(&mut self, situation: &Situation, route: &Route, top_mps: f64) -> bool {
        self.fruitless_s += allowance_s(situation, top_mps);
        if route.progress_m() > self.progress_m + GAINED_M {
            (self.progress_m, self.fruitless_s, self.strikes) = (route.progress_m(), 0.0, 0);
        }
        let is_stuck = self.is_motionless(situation, top_mps)
            || self.fruitless_s > FRUITLESS_S[usize::from(!route.is_on_leg())];
        if is_stuck {
            (self.motionless_s, self.fruitless_s, self.progress_m) = (0.0, 0.0, route.progress_m());
            self.strikes += 1;
        }
        is_stuck
    }

    /// Counts a cycle of a manoeuvre that is not meant to gain ground.
    pub(crate) fn is_motionless(&mut self, situation: &Situation, top_mps: f64) -> bool {
        let pose = situation.pose;
        self.motionless_s += allowance_s(situation, top_mps);
        if (pose.position - self.anchor.position).norm() > MOVED_M
            || wrap_angle(pose.heading_rad - self.anchor.heading_rad).abs() > TURNED_RAD
        {
            (self.anchor, self.motionless_s) = (pose, 0.0);
        }
        self.motionless_s > MOTIONLESS_S
    }

    /// Counts a cycle in which the robot stands because it should.
    pub(crate) fn rest(&mut self) {
        self.motionless_s = 0.0;
    }
}

/// The time that a cycle counts for. A robot that is told to crawl gets longer.
fn allowance_s(situation: &Situation, top_mps: f64) -> f64 {
    situation.elapsed_s * (top_mps / CREEP_MPS).min(1.0)
}
