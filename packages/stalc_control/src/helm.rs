//! Turns "go along this route" and "face this way" into safe commands.

use std::f64::consts::PI;

use stalc_grid::{Pose, wrap_angle};

use crate::guard::Guard;
use crate::manoeuvre::{Manoeuvre, Steering};
use crate::motion::{CREEP_MPS, Model};
use crate::mppi::Mppi;
use crate::route::Route;
use crate::situation::Situation;
use crate::stretch::Stretch;
use crate::{MppiSettings, Velocity};

/// The robot aims at the route this far ahead when it turns on the spot.
const AIM_M: f64 = 1.5;
/// A robot at rest turns on the spot if it is off its aim by more than the first of these, unless
/// there is no room and it is within the second. A moving one stops beyond the third.
const SET_OFF_RAD: [f64; 2] = [0.3, 0.6];
const STOP_RAD: f64 = 1.0;
/// The robot reverses to an end that is behind it and nearer than this.
const REVERSE_WITHIN_M: f64 = 2.0;
const REVERSE_MPS: f64 = 0.7;

/// How much of the route to drive, and how fast.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(crate) from_m: f64,
    pub(crate) stop_m: f64,
    pub(crate) top_mps: f64,
}

#[derive(Debug)]
pub(crate) struct Helm {
    stretch: Stretch,
    mppi: Mppi,
    manoeuvre: Option<Manoeuvre>,
    /// Whether the last command came from the rollouts, and if so whether in reverse.
    rolled_in_reverse: Option<bool>,
}

impl Helm {
    pub(crate) fn new(model: &Model, settings: &MppiSettings, seed: u64) -> Self {
        let mppi = Mppi::new(model, settings, seed);
        Self {
            stretch: Stretch::new(model, mppi.reach_m()),
            mppi,
            manoeuvre: None,
            rolled_in_reverse: None,
        }
    }

    pub(crate) fn reach_m(&self) -> f64 {
        self.mppi.reach_m()
    }

    pub(crate) fn begin_cycle(&mut self) {
        if self.rolled_in_reverse.take().is_none() {
            self.mppi.forget();
        }
    }

    /// The pose so long after this cycle's command takes effect, if rollouts have planned it.
    pub(crate) fn planned_pose(&self, after_s: f64) -> Option<Pose> {
        let (in_reverse, pose) = (self.rolled_in_reverse?, self.mppi.planned_pose(after_s)?);
        Some(Pose { heading_rad: pose.heading_rad + if in_reverse { PI } else { 0.0 }, ..pose })
    }

    pub(crate) fn set_manoeuvre(&mut self, manoeuvre: Option<Manoeuvre>) {
        self.manoeuvre = manoeuvre;
    }

    /// Goes on with the manoeuvre; `None` if there is none, or it is over.
    pub(crate) fn manoeuvre(&mut self, guard: &Guard, top_mps: f64) -> Option<Steering> {
        let mut manoeuvre = self.manoeuvre.take()?;
        let steering = manoeuvre.steer(guard, top_mps)?;
        self.manoeuvre = (steering != Steering::Refused).then_some(manoeuvre);
        Some(steering)
    }

    /// Drives along the route, turning on the spot first if it must.
    pub(crate) fn follow(&mut self, guard: &Guard, route: &Route, run: Run) -> Steering {
        let situation = guard.situation();
        let (pose, velocity) = (situation.start.pose, situation.start.velocity);
        self.stretch.load(route, run.from_m, run.stop_m);
        let to_aim = self.stretch.point_at(AIM_M) - pose.position;
        let aim_rad = to_aim.y.atan2(to_aim.x);
        let off_rad = wrap_angle(aim_rad - pose.heading_rad).abs();
        let is_end_near = route.path().length_m() - run.from_m < REVERSE_WITHIN_M;

        if velocity.speed_mps != 0.0 {
            let in_reverse = velocity.speed_mps < 0.0;
            let can_turn_now =
                in_reverse && !is_end_near && guard.has_room_to_turn(pose.position, 0.15);
            if can_turn_now || (if in_reverse { PI - off_rad } else { off_rad }) > STOP_RAD {
                return Steering::Command(situation.braking());
            }
            return self.roll(guard, run, in_reverse);
        }
        if off_rad <= SET_OFF_RAD[0] || (is_end_near && PI - off_rad <= SET_OFF_RAD[1]) {
            return self.roll(guard, run, off_rad > PI / 2.0);
        }
        let may_shuffle = off_rad.min(PI - off_rad) > SET_OFF_RAD[1];
        self.manoeuvre = Manoeuvre::turn_to(guard, aim_rad, pose.position)
            .or_else(|| may_shuffle.then(|| Manoeuvre::shuffle(guard))?);
        match self.manoeuvre(guard, run.top_mps) {
            Some(steering) => steering,
            None if off_rad.min(PI - off_rad) < STOP_RAD => {
                self.roll(guard, run, off_rad > PI / 2.0)
            }
            None => Steering::Refused,
        }
    }

    /// The rollouts' command if it is safe; else a slower one on the same arc, or plain pursuit.
    fn roll(&mut self, guard: &Guard, run: Run, in_reverse: bool) -> Steering {
        let situation = guard.situation();
        let (model, start) = (*situation.model, situation.start);
        let (model, start) =
            if in_reverse { (model.mirrored(), start.mirrored()) } else { (model, start) };
        let top_mps = if in_reverse { run.top_mps.min(REVERSE_MPS) } else { run.top_mps };
        self.stretch.plan_speeds(&model, top_mps);
        let best = self.mppi.optimise(
            &Situation { model: &model, start, ..*situation },
            guard.obstacles(),
            &self.stretch,
        );
        let pursuit = self.stretch.pursue(&model, &start, 0.0, situation.elapsed_s);
        let slow_mps = (start.velocity.speed_mps - model.acceleration_mps2 * situation.elapsed_s)
            .max(CREEP_MPS / 2.0)
            .min(pursuit.speed_mps);
        let slowed = |target: Velocity| Velocity {
            speed_mps: slow_mps,
            turn_rate_radps: target.turn_rate_radps
                * (slow_mps / target.speed_mps.max(1e-3)).min(1.0),
        };
        let straight = Velocity { speed_mps: slow_mps, turn_rate_radps: 0.0 };
        let targets = [best, slowed(best), slowed(pursuit), straight];
        let commands = targets
            .map(|target| situation.towards(if in_reverse { target.mirrored() } else { target }));
        let Some(safe) = commands.iter().position(|&command| guard.allows(command)) else {
            return Steering::Refused;
        };
        self.rolled_in_reverse = Some(in_reverse);
        Steering::Command(commands[safe])
    }
}
