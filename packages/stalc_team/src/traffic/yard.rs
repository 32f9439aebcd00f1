//! Driving one trip at a time, on paper, round the robots that stand.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use stalc_grid::{Path, Point};

use super::disc::Disc;
use super::lattice::Lattice;
use super::parking::{Appraiser, Berth, PARKING_MARGIN_M, key, spots_around};
use super::room::Room;
use super::router::route;
use super::site::Site;
use super::trip::{Move, Trip};

/// Team-mates make way, rather than have a robot take on more exposure than this to go round them.
pub(super) const TOLERABLE_EXPOSURE: f64 = 3.0;

type Spots = Rc<Vec<(Point, f64)>>;
/// A place, and whether it is a goal.
type Destination = ([u64; 2], bool);

/// The team as it stands after the moves so far.
#[derive(Clone)]
pub(super) struct Yard<'a> {
    pub(super) site: Site<'a>,
    fixed: &'a [Disc],
    pub(super) standing: Vec<Option<Point>>,
    pub(super) moves: Vec<Move>,
    /// The spots around each place, kept because a whole line parks at one.
    spots: Rc<RefCell<HashMap<Destination, Spots>>>,
}

impl<'a> Yard<'a> {
    pub(super) fn new(site: Site<'a>, standing: Vec<Option<Point>>, fixed: &'a [Disc]) -> Self {
        Self { site, fixed, standing, moves: Vec::new(), spots: Rc::default() }
    }

    /// Adds the trip's move, if it can be driven as things stand, and going round team-mates adds
    /// no more than `tolerable` to its exposure.
    pub(super) fn drive(&mut self, trip: &Trip, tolerable: f64) -> bool {
        let Some(room) = self.room(trip.robot, true) else { return false };
        let staying = || trip.is_there().then(|| Path::at(room.start));
        let is_tolerable = |path: &Path| {
            // Going round those who are parked at the place is part of parking.
            let parking_m = 4.0 * (path.end() - trip.berth.place).norm();
            let beyond =
                self.site.field.exposure(&path.slice(0.0, path.length_m() - parking_m)) - tolerable;
            let unhindered = || route(&self.room(trip.robot, false)?, &trip.guide, path.end());
            beyond <= self.site.field.exposure(&trip.guide)
                || unhindered().is_none_or(|direct| beyond <= self.site.field.exposure(&direct))
        };
        let path = self.way(trip, &room).filter(is_tolerable).or_else(staying);
        path.map(|path| self.add(trip.robot, path, Some(trip.line))).is_some()
    }

    /// The route to the best spot that can be reached. It has no length if staying is as good.
    pub(super) fn way(&self, trip: &Trip, room: &Room) -> Option<Path> {
        const ATTEMPTS: usize = 4;
        const FAIR_DETOUR_M: f64 = 8.0;
        let spots = self.spots_around(&trip.berth);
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

    fn spots_around(&self, berth: &Berth) -> Spots {
        let mut spots = self.spots.borrow_mut();
        let find = || Rc::new(spots_around(self.site, berth, self.standing.len()));
        spots.entry((key(berth.place), berth.is_goal)).or_insert_with(find).clone()
    }

    pub(super) fn room(&self, robot: usize, round_others: bool) -> Option<Room<'a>> {
        let bodies = (self.others(robot))
            .filter(|_| round_others)
            .map(|(_, centre)| Disc { centre, radius_m: self.site.separation_m });
        Some(Room::new(self.site, self.standing[robot]?, bodies.chain(self.fixed.iter().copied())))
    }

    pub(super) fn others(&self, robot: usize) -> impl Iterator<Item = (usize, Point)> + '_ {
        let all = self.standing.iter().enumerate();
        all.filter_map(move |(other, at)| Some((other, at.filter(|_| other != robot)?)))
    }

    pub(super) fn add(&mut self, robot: usize, path: Path, line: Option<usize>) {
        self.standing[robot] = Some(path.end());
        self.moves.push(Move { robot, path, line });
    }
}
