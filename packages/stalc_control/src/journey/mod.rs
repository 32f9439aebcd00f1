//! One leg from start to end: driving, waiting, backing out, and arriving.

mod following;
mod parking;
mod recovery;
mod watchdog;

use stalc_grid::Point;

use self::following::keep_gap;
use self::watchdog::Watchdog;
use crate::guard::Guard;
use crate::helm::{Helm, Run};
use crate::lookout::{self, Lookout, Reservation, Way};
use crate::manoeuvre::Steering;
use crate::motion::CREEP_MPS;
use crate::route::Route;
use crate::situation::Situation;
use crate::surroundings::Surroundings;
use crate::{Activity, Leg, LegId, Permit, StopReason, Velocity};

/// The robot aims to stop this far short of the end of its permit.
const PERMIT_SPARE_M: f64 = 0.05;
/// A moving robot stops when less than the first of these is left; one at rest needs the second.
const LEFT_M: [f64; 2] = [0.05, 0.15];
/// A robot that stands further than this from its route drives back to it on a line of its own.
const ASTRAY_M: f64 = 1.0;
/// A robot with no safe trajectory brakes at once, and reports it if that lasts this long.
const HESITATION_S: f64 = 0.25;

pub(crate) type Decision = (Velocity, Activity);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Driving,
    BackingOut,
    /// It has backed out, and has stood so long before an obstruction.
    Shut {
        waited_s: f64,
    },
    /// It has backed out in vain, and has stood so long since.
    Stuck {
        waited_s: f64,
    },
    /// It is at the end, and has started so many moves to get onto the spot.
    Parking {
        moves: u32,
    },
    Arrived {
        at: Point,
    },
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
    /// How long the helm has found nothing safe.
    refused_s: f64,
}

impl Journey {
    pub(crate) fn new(leg: &Leg) -> Self {
        let (lookout, watchdog) = Default::default();
        Self {
            id: leg.id,
            route: Route::new(&leg.path),
            phase: Phase::Driving,
            lookout,
            watchdog,
            refused_s: 0.0,
        }
    }

    pub(crate) fn progress_m(&self, leg: &Leg) -> f64 {
        if self.is_at_end() { leg.path.length_m() } else { self.route.progress_m() }
    }

    pub(crate) fn track(&mut self, position: Point, leg: &Leg, permit: Option<&Permit>) {
        match self.phase {
            Phase::Arrived { at } if (position - at).norm() < 1.0 => return,
            Phase::Arrived { .. } => self.phase = Phase::Driving,
            _ => {}
        }
        self.route.track(
            position,
            &leg.path,
            permit.map_or(0.0, |permit| permit.cleared_m - PERMIT_SPARE_M),
        );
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
        let cleared_m =
            if is_all_cleared { f64::INFINITY } else { permit.cleared_m - PERMIT_SPARE_M };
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
        let reach_m =
            lookout::LOOKAHEAD_M.max(crew.helm.reach_m()).max(situation.model.braking_m() + 4.0);
        let obstacles = crew.surroundings.update(situation, reach_m + situation.model.radius_m);
        let guard = Guard::new(situation, obstacles);
        if guard.is_buried() {
            return self.stand(
                situation,
                &mut crew.helm,
                Activity::Stopped(StopReason::NoSafeTrajectory),
            );
        }
        match self.phase {
            Phase::Parking { moves } => self.park(&guard, &mut crew.helm, leg, moves, run.top_mps),
            Phase::BackingOut => self.back_out(&guard, &mut crew.helm, reservation, run),
            _ => self.go_on(&guard, &mut crew.helm, reservation, run),
        }
    }

    fn is_at_end(&self) -> bool {
        matches!(self.phase, Phase::Parking { .. } | Phase::Arrived { .. })
    }

    /// What the permit, and the part of the ground that the costmap shows, allow.
    fn run(
        &mut self,
        situation: &Situation,
        reservation: Reservation,
        speed_limit_mps: f64,
    ) -> Run {
        let (model, route) = (situation.model, &mut self.route);
        let limit_m =
            |route: &Route| route.cleared_m(reservation.cleared_m).min(route.path().length_m());
        if self.phase == Phase::Driving
            && situation.start.velocity.speed_mps == 0.0
            && route.off_m() > ASTRAY_M
            && limit_m(route) >= route.along_m()
        {
            let to_m = (route.along_m() + 1.5 * route.off_m())
                .min(*route.section_m().end())
                .min(limit_m(route));
            route.connect(situation.pose.position, to_m);
        }
        let position = situation.start.pose.position;
        let seen_m = situation
            .costmap
            .map_or(f64::INFINITY, |costmap| costmap.depth_m(position) - model.radius_m);
        let top_mps = model
            .speed_to_stop_in(seen_m)
            .max(CREEP_MPS)
            .min(speed_limit_mps)
            .min(model.max_speed_mps);
        Run { from_m: route.locate(position).along_m, stop_m: limit_m(route), top_mps }
    }

    fn go_on(
        &mut self,
        guard: &Guard,
        helm: &mut Helm,
        reservation: Reservation,
        mut run: Run,
    ) -> Decision {
        let situation = guard.situation();
        let way = self.lookout.watch(situation, guard.obstacles(), &mut self.route, reservation);
        if let Some(activity) = self.wait_blocked(situation, way) {
            return self.stand(situation, helm, activity);
        }
        self.phase = Phase::Driving;
        match way {
            Way::Diverted => {
                helm.set_manoeuvre(None);
                run = self.run(situation, reservation, run.top_mps);
            }
            Way::Open => {}
            Way::Uncleared { stop_m } | Way::Shut { stop_m, .. } => {
                run.stop_m = run.stop_m.min(stop_m)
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
            run = Run {
                from_m: self.route.along_m(),
                stop_m: run.stop_m.min(*self.route.section_m().end()),
                ..run
            };
        } else {
            return (situation.braking(), Activity::Driving);
        }
        let steering = helm
            .manoeuvre(guard, run.top_mps)
            .unwrap_or_else(|| helm.follow(guard, &self.route, run));
        let (command, refused_s) = match steering {
            Steering::Command(command) => (command, 0.0),
            Steering::Refused => (situation.braking(), self.refused_s + situation.elapsed_s),
        };
        self.refused_s = refused_s;
        if self.has_given_up() {
            (command, self.blocked_here())
        } else if refused_s > HESITATION_S {
            (command, Activity::Stopped(StopReason::NoSafeTrajectory))
        } else {
            (command, Activity::Driving)
        }
    }

    fn stand(&mut self, situation: &Situation, helm: &mut Helm, activity: Activity) -> Decision {
        helm.set_manoeuvre(None);
        self.watchdog.rest();
        let is_rolling_up = activity == Activity::Waiting && !situation.is_still;
        (situation.braking(), if is_rolling_up { Activity::Driving } else { activity })
    }
}

fn is_over(situation: &Situation, run: Run) -> bool {
    run.stop_m - run.from_m < LEFT_M[usize::from(situation.start.velocity.speed_mps == 0.0)]
}
