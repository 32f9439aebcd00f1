//! Watches the route ahead for obstructions, and finds ways round them.

use stalc_grid::{Path, Point};

use crate::detour::{Request, Search};
use crate::obstacles::{Obstacles, Source};
use crate::route::Route;
use crate::situation::Situation;

/// The route is watched at least this far ahead.
pub(crate) const LOOKAHEAD_M: f64 = 10.0;
/// An unmapped obstacle that leaves less than this beside the footprint obstructs the route.
const TIGHT_M: f64 = 0.05;
/// A detour leaves the route this far before the obstruction.
const LEAD_IN_M: f64 = 3.5;
const SHARP_RAD: f64 = 0.8;
/// The robot waits this far before an obstruction.
const STANDOFF_M: f64 = 1.2;
/// A permit that reaches this far beyond the robot, or beyond the obstruction, is cut short by distance rather than by a team-mate. It grows as
/// the robot moves, so a detour may set out before the permit reaches the place where it rejoins.
const LONG_PERMIT_M: [f64; 2] = [13.0, 9.0];
/// It also sets out once it has waited this long, in case the permit is short for another reason.
const PATIENCE_S: f64 = 30.0;
/// The time between searches while the permit is awaited, and while there is no way.
const SEARCH_EVERY_S: [f64; 2] = [0.5, 3.0];
/// After so many diversions that gain no ground, the next search waits long enough for the robot
/// to report its way blocked.
const MAX_DIVERSIONS: u32 = 8;
const LONG_WAIT_S: f64 = 30.0;

/// What lies ahead. Distances are along the route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    Open,
    /// The route has just been changed, and is open.
    Diverted,
    /// There is a way round, which rejoins the leg beyond the permit.
    Uncleared {
        stop_m: f64,
    },
    /// There is no way round.
    Shut {
        stop_m: f64,
        at: Point,
    },
}

#[derive(Debug, Default)]
pub(crate) struct Lookout {
    /// The time until the next search.
    wait_s: f64,
    /// The diversions since the robot last gained ground, and its progress then.
    diversions: u32,
    progress_m: f64,
    /// How long a detour has been waiting for its permit.
    awaited_s: Option<f64>,
}

/// The leg and how much of it is cleared.
#[derive(Clone, Copy)]
pub(crate) struct Reservation<'a> {
    pub(crate) leg: &'a Path,
    pub(crate) cleared_m: f64,
}

impl Lookout {
    /// Looks along the cleared part of the route, and diverts the route if it must and can.
    pub(crate) fn watch(
        &mut self,
        situation: &Situation,
        obstacles: &Obstacles,
        route: &mut Route,
        reservation: Reservation,
    ) -> Way {
        self.wait_s -= situation.elapsed_s;
        let lookahead_m = LOOKAHEAD_M.max(situation.model.braking_m() + LEAD_IN_M);
        let until_m = route.cleared_m(reservation.cleared_m).min(route.along_m() + lookahead_m);
        let Some(obstructed_m) = first_obstruction_m(situation, obstacles, route, until_m) else {
            self.awaited_s = None;
            return Way::Open;
        };
        if self.wait_s <= 0.0 {
            let is_impatient = self.awaited_s.is_some_and(|awaited_s| awaited_s > PATIENCE_S);
            let outcome = divert(
                situation,
                route,
                reservation,
                obstructed_m - LEAD_IN_M,
                obstructed_m,
                is_impatient,
            );
            self.awaited_s = (outcome == Outcome::Uncleared).then(|| self.awaited_s.unwrap_or(0.0));
            self.wait_s = SEARCH_EVERY_S[usize::from(outcome == Outcome::NoWay)];
            if outcome == Outcome::Diverted {
                self.count_diversion(route);
                return Way::Diverted;
            }
        }
        let stop_m = obstructed_m - STANDOFF_M;
        if let Some(awaited_s) = &mut self.awaited_s {
            *awaited_s += situation.elapsed_s;
            Way::Uncleared { stop_m }
        } else {
            Way::Shut { stop_m, at: route.path().point_at(obstructed_m) }
        }
    }

    /// Makes the next look search at once, unless searches have led nowhere.
    pub(crate) fn hurry(&mut self) {
        if self.diversions < MAX_DIVERSIONS {
            self.wait_s = 0.0;
        }
    }

    fn count_diversion(&mut self, route: &Route) {
        if route.progress_m() > self.progress_m + 1.0 {
            (self.diversions, self.progress_m) = (0, route.progress_m());
        }
        self.diversions += 1;
        if self.diversions >= MAX_DIVERSIONS {
            self.wait_s = LONG_WAIT_S;
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    Diverted,
    Uncleared,
    NoWay,
}

/// Searches a way from `leave_m` on the route to the leg beyond `obstructed_m`, and takes it.
pub(crate) fn divert(
    situation: &Situation,
    route: &mut Route,
    Reservation { leg, cleared_m }: Reservation,
    leave_m: f64,
    obstructed_m: f64,
    is_impatient: bool,
) -> Outcome {
    let after_m = route.leg_m(obstructed_m).min(leg.length_m());
    let search_from = |leave_m: f64, until_m| {
        let from = if leave_m > route.along_m() {
            route.path().point_at(leave_m)
        } else {
            situation.pose.position
        };
        Search::new(situation, Request { from, leg, after_m, until_m }).run()
    };
    let speed_mps = situation.start.velocity.speed_mps.max(0.0);
    let soonest_m = route.along_m() + speed_mps * (situation.model.delay_s + 0.5);
    let mut leave_m = if leave_m < soonest_m + 0.5 { soonest_m } else { leave_m };
    let Some(mut detour) = search_from(leave_m, f64::INFINITY) else { return Outcome::NoWay };
    // A way that starts with a sharp turn is better left for sooner, as at the mouth of a pocket.
    let ahead = route.path().point_at(leave_m + 1.0) - route.path().point_at(leave_m);
    if leave_m > soonest_m
        && (detour.way[1] - detour.way[0]).angle(&ahead) > SHARP_RAD
        && let Some(sooner) = search_from(soonest_m, f64::INFINITY)
    {
        (leave_m, detour) = (soonest_m, sooner);
    }
    let is_long = is_impatient
        || cleared_m - route.progress_m() >= LONG_PERMIT_M[0]
        || cleared_m - after_m >= LONG_PERMIT_M[1];
    if detour.rejoin_m > cleared_m && !is_long && leave_m > soonest_m + 2.0 {
        return Outcome::Uncleared;
    }
    let detour = if detour.rejoin_m <= cleared_m || is_long {
        Some(detour)
    } else {
        search_from(leave_m, cleared_m)
    };
    let Some(detour) = detour else { return Outcome::Uncleared };
    route.divert(leave_m, &detour.way, leg, detour.rejoin_m);
    Outcome::Diverted
}

/// The first place that the robot cannot pass. Team-mates are the manager's business, and a route
/// may start on forbidden ground and lead out of it.
fn first_obstruction_m(
    situation: &Situation,
    obstacles: &Obstacles,
    route: &Route,
    until_m: f64,
) -> Option<f64> {
    const LEAST_STEP_M: f64 = 0.2;
    let half_width_m = situation.model.half_size_m.y;
    let until_m = until_m.min(route.path().length_m());
    let to_unmapped_m =
        |point| obstacles.distance_m(point, |block| block.source == Source::Unmapped);
    // Where the robot is, it fits.
    let least_m = half_width_m
        .min(to_unmapped_m(situation.pose.position) - 2.0 * TIGHT_M)
        .max(0.5 * half_width_m);
    let (mut along_m, mut has_been_allowed) = (route.along_m(), false);
    loop {
        let point = route.path().point_at(along_m);
        let unmapped_m = to_unmapped_m(point) - TIGHT_M;
        let prior_m = situation.prior_clearance_m(point, half_width_m + 2.0 * LEAST_STEP_M);
        if unmapped_m < least_m || (has_been_allowed && prior_m < half_width_m) {
            return Some(along_m);
        }
        if along_m >= until_m {
            return None;
        }
        has_been_allowed |= prior_m >= half_width_m + LEAST_STEP_M;
        along_m = until_m.min(along_m + (unmapped_m.min(prior_m) - half_width_m).max(LEAST_STEP_M));
    }
}
