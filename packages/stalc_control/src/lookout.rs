//! Watches the route ahead for obstructions, and finds ways round them.

use stalc_grid::{Path, Point};

use crate::detour::{Request, Search};
use crate::obstacles::{Obstacles, Source};
use crate::route::Route;
use crate::situation::Situation;

/// The route is watched at least this far ahead.
pub(crate) const LOOKAHEAD_M: f64 = 8.0;
/// An unmapped obstacle that leaves less than this beside the footprint obstructs the route.
const TIGHT_M: f64 = 0.05;
/// A detour leaves the route this far before the obstruction.
const LEAD_IN_M: f64 = 3.5;
/// The robot waits this far before an obstruction.
const STANDOFF_M: f64 = 1.2;
/// A permit that reaches this far is cut short by distance rather than by a team-mate. It grows as
/// the robot moves, so a detour may set out before the permit reaches the place where it rejoins.
const LONG_PERMIT_M: f64 = 11.0;
/// The time between searches while the permit is awaited, and while there is no way.
const SEARCH_EVERY_S: [f64; 2] = [1.0, 3.0];

/// What lies ahead. Distances are along the route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    Open,
    /// The route has just been changed, and is open.
    Diverted,
    /// There is a way round, which rejoins the leg beyond the permit.
    Uncleared { stop_m: f64 },
    /// There is no way round.
    Shut { stop_m: f64, at: Point },
}

#[derive(Debug, Default)]
pub(crate) struct Lookout {
    next_search_s: Option<f64>,
    awaits_permit: bool,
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
        let lookahead_m = LOOKAHEAD_M.max(situation.model.braking_m() + LEAD_IN_M);
        let until_m = route.cleared_m(reservation.cleared_m).min(route.along_m() + lookahead_m);
        let Some(obstructed_m) = first_obstruction_m(situation, obstacles, route, until_m) else {
            return Way::Open;
        };
        if self.next_search_s.is_none_or(|due_s| due_s <= situation.now_s || due_s > situation.now_s + 10.0) {
            let leave_m = obstructed_m - LEAD_IN_M;
            let outcome = divert(situation, route, reservation, leave_m, obstructed_m);
            self.awaits_permit = outcome != Outcome::NoWay;
            self.next_search_s = Some(situation.now_s + SEARCH_EVERY_S[usize::from(!self.awaits_permit)]);
            if outcome == Outcome::Diverted {
                return Way::Diverted;
            }
        }
        let stop_m = obstructed_m - STANDOFF_M;
        if self.awaits_permit {
            Way::Uncleared { stop_m }
        } else {
            Way::Shut { stop_m, at: route.path().point_at(obstructed_m) }
        }
    }

    /// Makes the next look search at once.
    pub(crate) fn hurry(&mut self) {
        self.next_search_s = None;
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
) -> Outcome {
    let leave_m = if leave_m < route.along_m() + 0.5 { route.along_m() } else { leave_m };
    let from = if leave_m > route.along_m() { route.path().point_at(leave_m) } else { situation.pose.position };
    let after_m = route.leg_m(obstructed_m).min(leg.length_m());
    let search = |until_m| Search::new(situation, Request { from, leg, after_m, until_m }).run();
    let is_long = cleared_m - route.progress_m() >= LONG_PERMIT_M;
    let Some(detour) = search(f64::INFINITY) else { return Outcome::NoWay };
    let detour = if detour.rejoin_m <= cleared_m || is_long { Some(detour) } else { search(cleared_m) };
    let Some(detour) = detour else { return Outcome::Uncleared };
    route.divert(leave_m, &detour.way, leg, detour.rejoin_m);
    Outcome::Diverted
}

/// The first place that the robot cannot pass. Team-mates are the manager's business, and a route
/// may start on forbidden ground and lead out of it.
fn first_obstruction_m(situation: &Situation, obstacles: &Obstacles, route: &Route, until_m: f64) -> Option<f64> {
    const LEAST_STEP_M: f64 = 0.2;
    let half_width_m = situation.model.half_size_m.y;
    let until_m = until_m.min(route.path().length_m());
    let (mut along_m, mut has_been_allowed) = (route.along_m(), false);
    loop {
        let point = route.path().point_at(along_m);
        let unmapped_m = obstacles.distance_m(point, |block| block.source == Source::Unmapped) - TIGHT_M;
        let prior_m = situation.prior_clearance_m(point, half_width_m + 2.0 * LEAST_STEP_M);
        if unmapped_m < half_width_m || (has_been_allowed && prior_m < half_width_m) {
            return Some(along_m);
        }
        if along_m >= until_m {
            return None;
        }
        has_been_allowed |= prior_m >= half_width_m + LEAST_STEP_M;
        along_m = until_m.min(along_m + (unmapped_m.min(prior_m) - half_width_m).max(LEAST_STEP_M));
    }
}
