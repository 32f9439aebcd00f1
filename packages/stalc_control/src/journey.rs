//! One leg from start to end: driving, waiting, backing out, and arriving.

use stalc_grid::{Point, wrap_angle};

use crate::following::keep_gap;
use crate::guard::Guard;
use crate::helm::{CREEP_MPS, Helm, Run, Steering};
use crate::lookout::{self, Lookout, Reservation, Way};
use crate::manoeuvre::Manoeuvre;
use crate::route::Route;
use crate::situation::Situation;
use crate::surroundings::Surroundings;
use crate::watchdog::Watchdog;
use crate::{Activity, Leg, LegId, Permit, StopReason, Velocity};

/// The robot aims to stop this far short of the end of its permit.
const PERMIT_SPARE_M: f64 = 0.05;
/// A moving robot stops when less than the first of these is left; one at rest needs the second.
const LEFT_M: [f64; 2] = [0.05, 0.15];
/// A robot further than this from its route drives back to it on a line of its own.
const ASTRAY_M: f64 = 0.8;
/// The end is reached within the first of these; after two more tries, within the second.
const ARRIVED_M: [f64; 2] = [0.35, 0.8];
const FACING_RAD: f64 = 0.12;
const TRIES: u32 = 2;
const BACK_OUT_M: f64 = 1.0;
/// A team-mate this near may be what shuts the way round an obstacle; it gets this long to leave.
const IN_THE_WAY_M: f64 = 10.0;
const PATIENCE_S: f64 = 10.0;
/// A robot that is stuck on nothing that it can see tries again after this long.
const RETRY_S: f64 = 10.0;

pub(crate) type Decision = (Velocity, Activity);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Driving,
    BackingOut,
    /// It has backed out, and has stood so long before an obstruction.
    Shut { waited_s: f64 },
    /// It has backed out in vain, and has stood so long since.
    Stuck { waited_s: f64 },
    /// It is at the end, and turns to its final heading.
    Facing { tries: u32 },
    Arrived { at: Point },
}

/// What a journey works with, and hands on to the next.
#[derive(Debug)]
pub(crate) struct Crew {
    pub(crate) helm: Helm,
    pub(crate) surroundings: Surroundings,
}

#[derive(Debug)]
pub(crate) struct Journey {
    pub(crate) id: LegId,
    route: Route,
    phase: Phase,
    lookout: Lookout,
    watchdog: Watchdog,
    approaches: u32,
}

impl Journey {
    pub(crate) fn new(leg: &Leg) -> Self {
        let (lookout, watchdog) = Default::default();
        Self { id: leg.id, route: Route::new(&leg.path), phase: Phase::Driving, lookout, watchdog, approaches: 0 }
    }

    pub(crate) fn progress_m(&self, leg: &Leg) -> f64 {
        if self.is_at_end() { leg.path.length_m() } else { self.route.progress_m() }
    }

    pub(crate) fn track(&mut self, position: Point, leg: &Leg) {
        match self.phase {
            Phase::Arrived { at } if (position - at).norm() < 1.0 => return,
            Phase::Arrived { .. } => (self.phase, self.approaches) = (Phase::Driving, 0),
            _ => {}
        }
        self.route.track(position, &leg.path);
    }

    /// One cycle. `permit` is `None` while the robot is told to stand still.
    pub(crate) fn drive(
        &mut self,
        situation: &Situation,
        crew: &mut Crew,
        leg: &Leg,
        permit: Option<&Permit>,
        speed_limit_mps: f64,
    ) -> Decision {
        if matches!(self.phase, Phase::Arrived { .. }) {
            return (situation.braking(), Activity::Arrived);
        }
        let Some(permit) = permit.filter(|_| speed_limit_mps > 0.0) else {
            let activity = if speed_limit_mps > 0.0 { Activity::Waiting } else { Activity::Paused };
            return self.stand(situation, &mut crew.helm, activity);
        };
        let is_all_cleared = permit.cleared_m >= leg.path.length_m() - PERMIT_SPARE_M;
        let cleared_m = if is_all_cleared { f64::INFINITY } else { permit.cleared_m - PERMIT_SPARE_M };
        let reservation = Reservation { leg: &leg.path, cleared_m };
        let mut run = self.run(situation, reservation, speed_limit_mps);
        if let Some(following) = &permit.following {
            keep_gap(situation, following, &self.route, crew.helm.reach_m(), &mut run);
        }
        if self.phase == Phase::Driving && is_over(situation, run) {
            if !(is_all_cleared && self.route.path().length_m() - run.from_m < LEFT_M[1]) {
                return self.stand(situation, &mut crew.helm, Activity::Waiting);
            }
            return self.reach_end(situation, &mut crew.helm, leg);
        }
        let reach_m = lookout::LOOKAHEAD_M.max(crew.helm.reach_m()).max(situation.model.braking_m() + 4.0);
        let obstacles = crew.surroundings.update(situation, reach_m + situation.model.radius_m);
        let guard = Guard::new(situation, obstacles);
        if guard.is_buried() {
            return self.stand(situation, &mut crew.helm, Activity::Stopped(StopReason::NoSafeTrajectory));
        }
        match self.phase {
            Phase::Facing { tries } => self.face(&guard, &mut crew.helm, leg, tries),
            Phase::BackingOut => self.back_out(&guard, &mut crew.helm, reservation, run),
            _ => self.go_on(&guard, &mut crew.helm, reservation, run),
        }
    }

    fn is_at_end(&self) -> bool {
        matches!(self.phase, Phase::Facing { .. } | Phase::Arrived { .. })
    }

    /// What the permit, and the part of the ground that the costmap shows, allow.
    fn run(&mut self, situation: &Situation, reservation: Reservation, speed_limit_mps: f64) -> Run {
        let (model, route) = (situation.model, &mut self.route);
        let limit_m = |route: &Route| route.cleared_m(reservation.cleared_m).min(route.path().length_m());
        if self.phase == Phase::Driving && route.off_m() > ASTRAY_M && limit_m(route) >= route.along_m() {
            let to_m = (route.along_m() + 1.5 * route.off_m()).min(*route.section_m().end()).min(limit_m(route));
            route.connect(situation.pose.position, to_m);
        }
        let position = situation.start.pose.position;
        let seen_m = situation.costmap.map_or(f64::INFINITY, |costmap| costmap.depth_m(position) - model.radius_m);
        let top_mps = model.speed_to_stop_in(seen_m).max(CREEP_MPS).min(speed_limit_mps).min(model.max_speed_mps);
        Run { from_m: route.locate(position).along_m, stop_m: limit_m(route), top_mps }
    }

    fn go_on(&mut self, guard: &Guard, helm: &mut Helm, reservation: Reservation, mut run: Run) -> Decision {
        let situation = guard.situation();
        let way = self.lookout.watch(situation, guard.obstacles(), &mut self.route, reservation);
        match (self.phase, way) {
            (_, Way::Diverted) => {
                self.phase = Phase::Driving;
                helm.set_manoeuvre(None);
                run = self.run(situation, reservation, run.top_mps);
            }
            (Phase::Shut { waited_s }, Way::Shut { at, .. }) => {
                self.phase = Phase::Shut { waited_s: waited_s + situation.elapsed_s };
                let may_clear = waited_s < PATIENCE_S && situation.has_team_mate_within(at, IN_THE_WAY_M);
                return self.stand(situation, helm, if may_clear { Activity::Waiting } else { Activity::Blocked { at } });
            }
            (Phase::Stuck { waited_s }, _) if waited_s < RETRY_S => {
                self.phase = Phase::Stuck { waited_s: waited_s + situation.elapsed_s };
                return self.stand(situation, helm, self.blocked_here());
            }
            (_, Way::Open) => self.phase = Phase::Driving,
            (_, Way::Uncleared { stop_m } | Way::Shut { stop_m, .. }) => {
                (self.phase, run.stop_m) = (Phase::Driving, run.stop_m.min(stop_m));
            }
        }
        if !is_over(situation, run) {
            self.steer(guard, helm, run)
        } else if matches!(way, Way::Shut { .. }) && situation.is_still {
            self.begin_backing_out(situation, helm)
        } else {
            self.stand(situation, helm, Activity::Waiting)
        }
    }

    fn steer(&mut self, guard: &Guard, helm: &mut Helm, mut run: Run) -> Decision {
        let situation = guard.situation();
        if self.watchdog.tick(situation, &self.route, run.top_mps) {
            return self.begin_backing_out(situation, helm);
        }
        let to_pivot = Run { stop_m: run.stop_m.min(*self.route.section_m().end()), ..run };
        if !is_over(situation, to_pivot) {
            run = to_pivot;
        } else if situation.start.velocity.speed_mps == 0.0 {
            self.route.pass_pivot();
            helm.set_manoeuvre(None);
            run = Run { from_m: self.route.along_m(), stop_m: run.stop_m.min(*self.route.section_m().end()), ..run };
        } else {
            return (situation.braking(), Activity::Driving);
        }
        match helm.manoeuvre(guard, run.top_mps).unwrap_or_else(|| helm.follow(guard, &self.route, run)) {
            Steering::Command(command) if self.watchdog.strikes > TRIES => (command, self.blocked_here()),
            Steering::Command(command) => (command, Activity::Driving),
            Steering::Refused => (situation.braking(), Activity::Stopped(StopReason::NoSafeTrajectory)),
        }
    }

    fn begin_backing_out(&mut self, situation: &Situation, helm: &mut Helm) -> Decision {
        if self.watchdog.strikes > TRIES {
            self.phase = Phase::Stuck { waited_s: 0.0 };
            return self.stand(situation, helm, self.blocked_here());
        }
        self.phase = Phase::BackingOut;
        self.watchdog.rest();
        helm.set_manoeuvre(Some(Manoeuvre::Straight { from: situation.start.pose, distance_m: -BACK_OUT_M }));
        (situation.braking(), Activity::BackingOut)
    }

    fn back_out(&mut self, guard: &Guard, helm: &mut Helm, reservation: Reservation, run: Run) -> Decision {
        let situation = guard.situation();
        let (model, pose) = (situation.model, situation.start.pose);
        let behind = pose.position - pose.forward() * 0.4;
        let has_room = !situation.has_team_mate_within(behind, 2.0 * model.radius_m + 0.3);
        if has_room
            && !self.watchdog.is_motionless(situation, run.top_mps)
            && let Some(Steering::Command(command)) = helm.manoeuvre(guard, run.top_mps)
        {
            return (command, Activity::BackingOut);
        }
        if situation.is_still {
            self.phase = Phase::Shut { waited_s: 0.0 };
            self.lookout.hurry();
            if self.watchdog.strikes > 0 {
                let here_m = self.route.along_m();
                lookout::divert(situation, &mut self.route, reservation, here_m, here_m + 2.0 * BACK_OUT_M);
            }
        }
        self.stand(situation, helm, Activity::BackingOut)
    }

    /// At the end of the route: accepts the place, or makes another approach.
    fn reach_end(&mut self, situation: &Situation, helm: &mut Helm, leg: &Leg) -> Decision {
        if situation.is_still {
            let (here, tolerance_m) = (situation.pose.position, ARRIVED_M[usize::from(self.approaches >= TRIES)]);
            if (here - leg.path.end()).norm() <= tolerance_m {
                self.phase = Phase::Facing { tries: 0 };
            } else {
                self.approaches += 1;
                self.route.connect(here, self.route.path().length_m());
            }
        }
        self.stand(situation, helm, Activity::Driving)
    }

    /// Turns to the final heading. Where there is no room for that, the robot stays as it is.
    fn face(&mut self, guard: &Guard, helm: &mut Helm, leg: &Leg, tries: u32) -> Decision {
        let situation = guard.situation();
        if !self.watchdog.is_motionless(situation, CREEP_MPS)
            && let Some(Steering::Command(command)) = helm.manoeuvre(guard, CREEP_MPS)
        {
            return (command, Activity::Driving);
        }
        if !situation.is_still {
            return self.stand(situation, helm, Activity::Driving);
        }
        let is_off = |heading_rad: &f64| wrap_angle(heading_rad - situation.pose.heading_rad).abs() > FACING_RAD;
        let heading_rad = leg.final_heading_rad.filter(|heading_rad| tries <= TRIES && is_off(heading_rad));
        let Some(turn) = heading_rad.and_then(|heading_rad| Manoeuvre::turn_to(guard, heading_rad)) else {
            self.phase = Phase::Arrived { at: situation.pose.position };
            return self.stand(situation, helm, Activity::Arrived);
        };
        self.phase = Phase::Facing { tries: tries + 1 };
        helm.set_manoeuvre(Some(turn));
        (situation.braking(), Activity::Driving)
    }

    fn stand(&mut self, situation: &Situation, helm: &mut Helm, activity: Activity) -> Decision {
        helm.set_manoeuvre(None);
        self.watchdog.rest();
        let is_rolling_up = activity == Activity::Waiting && !situation.is_still;
        (situation.braking(), if is_rolling_up { Activity::Driving } else { activity })
    }

    fn blocked_here(&self) -> Activity {
        Activity::Blocked { at: self.route.path().point_at(self.route.along_m() + 2.0 * BACK_OUT_M) }
    }
}

fn is_over(situation: &Situation, run: Run) -> bool {
    run.stop_m - run.from_m < LEFT_M[usize::from(situation.start.velocity.is_zero())]
}
