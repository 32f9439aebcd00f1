//! An order in which trips can be driven one at a time, with robots making way where they must.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use stalc_grid::{Path, Point};

use super::lattice::Lattice;
use super::parking::{Appraiser, Berth, PARKING_MARGIN_M, spots_around};
use super::room::{Disc, Room, Site};
use super::router::{distance_left_m, route};

/// Team-mates make way, rather than have a robot take on more exposure than this to go round them.
const TOLERABLE_EXPOSURE: f64 = 3.0;
/// How many of the next trips are tried as things stand, before others are made to give way.
const CANDIDATES: usize = 12;
/// How many lattice points are searched for a place to give way: 100 m of road, or so.
const SIDING_SEARCH: usize = 12_000;

/// A robot is to follow a guide path and park at its end.
#[derive(Clone, Debug)]
pub(crate) struct Trip {
    pub(crate) robot: usize,
    /// Trips of one line share a guide. A line with a lower number has the right of way.
    pub(crate) line: usize,
    pub(crate) guide: Arc<Path>,
    pub(crate) berth: Berth,
}

impl Trip {
    /// The robot is at its place already, and at most looks for a better spot.
    fn is_there(&self) -> bool {
        self.guide.length_m() == 0.0
    }
}

/// A path that is free while every other robot stands where the moves before it left it.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) robot: usize,
    pub(crate) path: Path,
    /// The trip's line; `None` for making way and for coming back.
    pub(crate) line: Option<usize>,
}

/// No order was found in which this robot gets through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Jam {
    pub(crate) robot: usize,
}

/// Orders the trips. `standing` has each robot that can be moved; `fixed` is what cannot be.
pub(crate) fn sequence(
    site: Site,
    standing: Vec<Option<Point>>,
    fixed: &[Disc],
    trips: &[Trip],
) -> Result<Vec<Move>, Jam> {
    let mut yard = Yard { site, fixed, standing, moves: Vec::new(), spots: Rc::default() };
    let mut pending = yard.by_right_of_way(trips);
    while let Some(first) = pending.first() {
        let jam = Jam { robot: first.robot };
        let mut seen = HashSet::new();
        let next: Vec<usize> =
            (0..pending.len()).filter(|&i| seen.insert(pending[i].robot)).collect();
        let done =
            (next.iter().take(CANDIDATES).find(|&&i| yard.drive(pending[i], TOLERABLE_EXPOSURE)))
                .or_else(|| next.iter().take(4).find(|&&i| yard.force(pending[i])))
                .or_else(|| next.iter().find(|&&i| yard.drive(pending[i], f64::INFINITY)));
        pending.remove(*done.ok_or(jam)?);
    }
    yard.bring_back();
    Ok(yard.moves)
}

type Spots = Rc<Vec<(Point, f64)>>;

/// The team as it stands after the moves so far.
#[derive(Clone)]
struct Yard<'a> {
    site: Site<'a>,
    fixed: &'a [Disc],
    standing: Vec<Option<Point>>,
    moves: Vec<Move>,
    /// The spots around each place, kept because a whole line parks at one.
    spots: Rc<RefCell<HashMap<[u64; 2], Spots>>>,
}

impl<'a> Yard<'a> {
    /// By line, and within a line by who is ahead, so that no one has to overtake.
    fn by_right_of_way<'t>(&self, trips: &'t [Trip]) -> Vec<&'t Trip> {
        let ranked = |trip: &'t Trip| {
            let left_m = distance_left_m(&self.site, &trip.guide, self.standing[trip.robot]?);
            Some((trip, left_m))
        };
        let mut trips: Vec<(&Trip, f64)> = trips.iter().filter_map(ranked).collect();
        trips.sort_by(|a, b| a.0.line.cmp(&b.0.line).then(a.1.total_cmp(&b.1)));
        trips.into_iter().map(|(trip, _)| trip).collect()
    }

    /// Adds the trip's move, if it can be driven as things stand, and going round team-mates adds
    /// no more than `tolerable` to its exposure.
    fn drive(&mut self, trip: &Trip, tolerable: f64) -> bool {
        let Some(room) = self.room(trip.robot, true) else { return false };
        let staying = || trip.is_there().then(|| Path::at(room.start));
        let is_tolerable = |path: &Path| {
            // Going round those who are parked at the place is part of parking.
            let parking_m = 4.0 * (path.end() - trip.berth.place).norm();
            let beyond =
                self.site.path_exposure(&path.slice(0.0, path.length_m() - parking_m)) - tolerable;
            let unhindered = || route(&self.room(trip.robot, false)?, &trip.guide, path.end());
            beyond <= self.site.path_exposure(&trip.guide)
                || unhindered().is_none_or(|direct| beyond <= self.site.path_exposure(&direct))
        };
        let path = self.way(trip, &room).filter(is_tolerable).or_else(staying);
        path.map(|path| self.add(trip.robot, path, Some(trip.line))).is_some()
    }

    /// Has others make way until the trip can be driven. Changes nothing if that fails.
    fn force(&mut self, trip: &Trip) -> bool {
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
                    && self.site.clearance.at_m(point, needed_m) >= needed_m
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
    fn bring_back(&mut self) {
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

    /// The route to the best spot that can be reached. It has no length if staying is as good.
    fn way(&self, trip: &Trip, room: &Room) -> Option<Path> {
        const ATTEMPTS: usize = 4;
        const FAIR_DETOUR_M: f64 = 8.0;
        let spots = self.spots_around(trip.berth.place);
        let (crowd, empty) = (self.room(trip.robot, true)?, self.room(trip.robot, false)?);
        let mut appraiser = Appraiser::new(self.site, &trip.berth);
        let mut ruled_out = HashSet::new();
        let mut first_off_m = None;
        let mut best: Option<(Path, f64)> = None;
        for _ in 0..ATTEMPTS {
            let vacant = spots.iter().copied().filter(|(spot, _)| {
                !ruled_out.contains(&key(*spot)) && crowd.is_vacant(*spot, PARKING_MARGIN_M)
            });
            let Some((spot, cost_m)) = appraiser.best(vacant) else { break };
            let off_m = (spot - trip.berth.place).norm();
            let is_too_far = off_m > *first_off_m.get_or_insert(off_m) + self.queue_m(trip, off_m);
            if is_too_far || best.as_ref().is_some_and(|(_, best_m)| *best_m <= cost_m) {
                break;
            }
            if trip.is_there() && appraiser.is_as_good(room.start, cost_m) {
                return Some(Path::at(room.start));
            }
            let lattice = Lattice::new(room);
            if room.site.clearance_m(room.start) > 0.0 && lattice.is_cut_off(room.start, spot) {
                break;
            }
            // A spot behind team-mates is no better than its neighbours: try one elsewhere.
            let mut pocket_m = f64::INFINITY;
            if let Some(path) = route(room, &trip.guide, spot) {
                let direct_m = route(&empty, &trip.guide, spot).map_or(0.0, |path| path.length_m());
                // A crowd must be gone round, or it would grow along the way in and plug it.
                let fair_m = FAIR_DETOUR_M + self.queue_m(trip, off_m) / 2.0;
                let detour_m = (path.length_m() - direct_m - fair_m).max(0.0);
                pocket_m = detour_m / 2.0;
                best = best
                    .filter(|(_, best_m)| *best_m <= cost_m + detour_m)
                    .or(Some((path, cost_m + detour_m)));
                if detour_m == 0.0 {
                    break;
                }
            }
            let pocket = lattice
                .flood(spot)
                .take(2 * spots.len())
                .take_while(|(_, far_m)| *far_m < pocket_m);
            ruled_out.extend(pocket.map(|(point, _)| point).chain([spot]).map(key));
        }
        best.map(|(path, _)| path)
    }

    /// How far short of its place a robot may stop, for those that are parked nearer.
    fn queue_m(&self, trip: &Trip, off_m: f64) -> f64 {
        let nearer =
            self.others(trip.robot).filter(|(_, at)| (at - trip.berth.place).norm() < off_m);
        (self.site.separation_m + 2.0 * PARKING_MARGIN_M) * nearer.count() as f64
    }

    fn spots_around(&self, place: Point) -> Spots {
        let mut spots = self.spots.borrow_mut();
        let find = || Rc::new(spots_around(self.site, place, self.standing.len()));
        spots.entry(key(place)).or_insert_with(find).clone()
    }

    fn room(&self, robot: usize, round_others: bool) -> Option<Room<'a>> {
        let bodies = (self.others(robot))
            .filter(|_| round_others)
            .map(|(_, centre)| Disc { centre, radius_m: self.site.separation_m });
        Some(Room::new(self.site, self.standing[robot]?, bodies.chain(self.fixed.iter().copied())))
    }

    fn others(&self, robot: usize) -> impl Iterator<Item = (usize, Point)> + '_ {
        let all = self.standing.iter().enumerate();
        all.filter_map(move |(other, at)| Some((other, at.filter(|_| other != robot)?)))
    }

    fn add(&mut self, robot: usize, path: Path, line: Option<usize>) {
        self.standing[robot] = Some(path.end());
        self.moves.push(Move { robot, path, line });
    }
}

fn key(point: Point) -> [u64; 2] {
    [point.x.to_bits(), point.y.to_bits()]
}
