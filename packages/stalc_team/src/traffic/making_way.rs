//! Moving robots aside for a trip, and bringing them back.

use std::collections::HashSet;

use stalc_grid::Path;

use super::lattice::Lattice;
use super::parking::{Berth, PARKING_MARGIN_M};
use super::trip::{Move, Trip};
use super::yard::{TOLERABLE_EXPOSURE, Yard};

/// How many lattice points are searched for a place to give way: 100 m of road, or so.
const SIDING_SEARCH: usize = 12_000;

impl Yard<'_> {
    /// Has others make way until the trip can be driven. Changes nothing if that fails.
    pub(super) fn force(&mut self, trip: &Trip) -> bool {
        const ROUNDS: usize = 6;
        let mut trial = self.clone();
        for _ in 0..ROUNDS {
            let Some(way) = trial.room(trip.robot, false).and_then(|room| trial.way(trip, &room))
            else {
                return false;
            };
            if !trial.clear(trip.robot, &[&trip.guide, &way], 2) {
                return false;
            }
            if trial.drive(trip, TOLERABLE_EXPOSURE) {
                *self = trial;
                return true;
            }
        }
        false
    }

    /// Moves everyone but `robot` off the last of the ways, to places that are on none of them.
    /// A robot that is shut in has a way cleared for it in turn, up to `depth` deep.
    fn clear(&mut self, robot: usize, ways: &[&Path], depth: usize) -> bool {
        let Some(way) = ways.last() else { return true };
        for _ in 0..2 * self.standing.len() {
            let blockers: Vec<usize> = (self.others(robot))
                .filter(|(_, at)| way.distance_m(*at) < self.site.separation_m)
                .map(|(other, _)| other)
                .collect();
            let Some(&first) = blockers.first() else { return true };
            let stepping_aside = |&other: &usize| Some((other, self.siding(other, ways, true)?));
            if let Some((other, path)) = blockers.iter().find_map(stepping_aside) {
                self.add(other, path, None);
                continue;
            }
            let Some(escape) = self.siding(first, ways, false).filter(|_| depth > 0) else {
                return false;
            };
            // `robot` itself may have to back out for it, which leaves its way out of date.
            let before = self.standing[robot];
            if !self.clear(first, &[&escape], depth - 1) {
                return false;
            }
            self.add(first, escape, None);
            if self.standing[robot] != before {
                return true;
            }
        }
        false
    }

    /// The way to the nearest place that is off the ways.
    fn siding(&self, robot: usize, ways: &[&Path], round_others: bool) -> Option<Path> {
        let room = self.room(robot, round_others)?;
        let crowd = self.room(robot, true)?;
        let berth_m = self.site.separation_m + PARKING_MARGIN_M;
        let nearest_with = |needed_m: f64, most_points: usize| {
            Lattice::new(&room).nearest(room.start, most_points, |point| {
                crowd.is_vacant(point, PARKING_MARGIN_M)
                    && self.site.field.clearance.at_m(point, needed_m) >= needed_m
                    && ways.iter().all(|way| way.distance_m(point) >= berth_m)
            })
        };
        if !round_others {
            // A robot that must first get past others needs a place where two fit side by side.
            return nearest_with(self.site.least_clearance_m() + berth_m / 2.0, SIDING_SEARCH);
        }
        nearest_with(self.site.ample_clearance_m(), SIDING_SEARCH / 10)
            .or_else(|| nearest_with(self.site.least_clearance_m(), SIDING_SEARCH))
    }

    /// Sends robots that made way, and had no trip after that, back to about where they were.
    pub(super) fn bring_back(&mut self) {
        let moves = self.moves.clone();
        let mut retraced: Vec<Option<Path>> = vec![None; self.standing.len()];
        let mut order = Vec::new();
        let mut settled = HashSet::new();
        for Move { robot, path, line } in moves.iter().rev() {
            if line.is_some() {
                settled.insert(*robot);
            } else if !settled.contains(robot) {
                let back = retraced[*robot].get_or_insert_with(|| Path::at(path.end()));
                back.extend(path.points().iter().rev().copied());
                order.push(*robot);
            }
        }
        for robot in order {
            let Some(guide) = retraced[robot].take() else { continue };
            let trip =
                Trip { robot, line: 0, berth: Berth::at_goal(guide.end()), guide: guide.into() };
            if let Some(path) = self.room(robot, true).and_then(|room| self.way(&trip, &room)) {
                self.add(robot, path, None);
            }
        }
    }
}
