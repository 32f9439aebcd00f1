//! The end of a leg: getting onto the spot, and facing the way that the leg says.

use stalc_grid::wrap_angle;

use super::{Decision, Journey, Phase};
use crate::guard::Guard;
use crate::helm::Helm;
use crate::manoeuvre::{Manoeuvre, Steering};
use crate::motion::CREEP_MPS;
use crate::situation::Situation;
use crate::{Activity, Leg};

/// Parking starts within the first of these of the end, and is content within the second.
const NEAR_M: f64 = 1.0;
const ON_THE_SPOT_M: f64 = 0.3;
const FACING_RAD: f64 = 0.12;
/// The most moves that parking takes, so that it never dithers.
const MOVES: u32 = 6;

impl Journey {
    /// At the end of the route: starts to park if the end of the leg is near, or makes for it.
    pub(super) fn reach_end(
        &mut self,
        situation: &Situation,
        helm: &mut Helm,
        leg: &Leg,
    ) -> Decision {
        if situation.is_still {
            let here = situation.pose.position;
            if (here - leg.path.end()).norm() <= NEAR_M {
                self.phase = Phase::Parking { moves: 0 };
            } else {
                self.route.connect(here, self.route.path().length_m());
            }
        }
        self.stand(situation, helm, Activity::Driving)
    }

    /// Steps onto the spot, turns to the final heading, and takes up what it can of the slide in
    /// that turn. Where there is no room for any of this, the robot stays as it is.
    pub(super) fn park(
        &mut self,
        guard: &Guard,
        helm: &mut Helm,
        leg: &Leg,
        moves: u32,
        top_mps: f64,
    ) -> Decision {
        let situation = guard.situation();
        if !self.watchdog.is_motionless(situation, CREEP_MPS)
            && let Some(Steering::Command(command)) = helm.manoeuvre(guard, top_mps)
        {
            return (command, Activity::Driving);
        }
        if !situation.is_still {
            return self.stand(situation, helm, Activity::Driving);
        }
        let manoeuvre = next_move(guard, leg, moves);
        self.watchdog.rest();
        helm.set_manoeuvre(manoeuvre);
        if manoeuvre.is_some() {
            self.phase = Phase::Parking { moves: moves + 1 };
            (situation.braking(), Activity::Driving)
        } else {
            self.phase = Phase::Arrived { at: situation.pose.position };
            (situation.braking(), Activity::Arrived)
        }
    }
}

fn next_move(guard: &Guard, leg: &Leg, moves: u32) -> Option<Manoeuvre> {
    let (pose, end) = (guard.situation().pose, leg.path.end());
    let offset = end - pose.position;
    let is_astray = offset.norm() > ON_THE_SPOT_M;
    let may_step = moves == 0 || (leg.final_heading_rad.is_none() && moves < MOVES / 2);
    let is_off = |heading_rad: &f64| wrap_angle(heading_rad - pose.heading_rad).abs() > FACING_RAD;
    let step = (is_astray && may_step).then(|| Manoeuvre::step_to(guard, end)).flatten();
    let turn = || Manoeuvre::turn_to(guard, leg.final_heading_rad.filter(is_off)?, end);
    let nudge = || {
        (is_astray && pose.forward().dot(&offset).abs() > 0.1)
            .then(|| Manoeuvre::straight(&pose, end))
    };
    step.or_else(turn).or_else(nudge).filter(|_| moves < MOVES)
}
