//! Turns "go along this route" and "face this way" into safe commands.

use std::f64::consts::PI;

use stalc_grid::Pose;

use crate::guard::Guard;
use crate::manoeuvre::{Manoeuvre, Steering, has_room_to_turn_round};
use crate::motion::{CREEP_MPS, Model, State};
use crate::mppi::Mppi;
use crate::route::Route;
use crate::shuffle;
use crate::situation::Situation;
use crate::stretch::Stretch;
use crate::{MppiSettings, Velocity};

/// A moving robot stops to turn once it is off its aim by more than this.
const STOP_RAD: f64 = 1.0;
/// After a search for a way to work free has failed, the next one waits this long.
const SEARCH_EVERY_S: f64 = 2.0;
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
    /// When a search for a way to work free last failed.
    failed_s: f64,
}

impl Helm {
    pub(crate) fn new(model: &Model, settings: &MppiSettings, seed: u64) -> Self {
        let mppi = Mppi::new(model, settings, seed);
        Self {
            stretch: Stretch::new(model, mppi.reach_m()),
            mppi,
            manoeuvre: None,
            rolled_in_reverse: None,
            failed_s: f64::NEG_INFINITY,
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
        let steering = self.manoeuvre.as_mut()?.steer(guard, top_mps);
        self.manoeuvre.take_if(|_| steering.is_none());
        steering
    }

    /// Drives along the route, turning on the spot or working free first if it must.
    pub(crate) fn follow(&mut self, guard: &Guard, route: &Route, run: Run) -> Steering {
        let situation = guard.situation();
        let State { pose, velocity } = situation.start;
        self.stretch.load(route, run.from_m, run.stop_m);
        let off_rad = self.stretch.off_aim_rad(&pose);
        let is_end_near = route.path().length_m() - run.from_m < REVERSE_WITHIN_M;
        if velocity.speed_mps == 0.0 {
            return self.set_off(guard, run, off_rad, is_end_near);
        }
        let in_reverse = velocity.speed_mps < 0.0;
        let is_astray = (if in_reverse { PI - off_rad.abs() } else { off_rad.abs() }) > STOP_RAD;
        if is_astray || (in_reverse && !is_end_near && has_room_to_turn_round(guard)) {
            self.manoeuvre = Some(Manoeuvre::Stop);
            return Steering::Command(situation.braking());
        }
        self.roll(guard, run, in_reverse)
    }

    /// The first that can be done of: driving ahead, turning, reversing, and working free.
    fn set_off(&mut self, guard: &Guard, run: Run, off_rad: f64, is_end_near: bool) -> Steering {
        let situation = guard.situation();
        let (pose, is_behind) = (situation.start.pose, off_rad.abs() > PI / 2.0);
        let is_lined_up = shuffle::can_set_off(guard, &self.stretch);
        let backs_up = is_behind && is_end_near;
        if !is_lined_up || (is_behind && !backs_up) {
            let heading_rad = pose.heading_rad + off_rad + if backs_up { PI } else { 0.0 };
            self.manoeuvre = Manoeuvre::turn_to(guard, heading_rad, pose.position);
        }
        if self.manoeuvre.is_none() && !is_lined_up {
            if !situation.is_still {
                return Steering::Command(situation.braking());
            }
            self.search(guard);
        }
        let can_steer = off_rad.abs().min(PI - off_rad.abs()) < STOP_RAD;
        match self.manoeuvre(guard, run.top_mps) {
            Some(steering) => steering,
            None if can_steer => self.roll(guard, run, is_behind),
            None => Steering::Refused,
        }
    }

    fn search(&mut self, guard: &Guard) {
        let now_s = guard.situation().now_s;
        if (now_s - self.failed_s).abs() > SEARCH_EVERY_S {
            self.manoeuvre = shuffle::first_move(guard, &self.stretch);
            if self.manoeuvre.is_none() {
                self.failed_s = now_s;
            }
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
