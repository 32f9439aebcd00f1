//! Nodes on the routes: in the last cover before open ground, and the first after it.

use stalc_grid::Point;

use super::routes::Route;
use crate::cover::Room;
use crate::field::Entry;
use crate::links::Link;
use crate::progress::stop_if;
use crate::site::{Role, Site};
use crate::{Edge, Field};

/// A stretch with less exposure is not worth a halt on each side.
pub(crate) const MIN_CROSSING_EXPOSURE: f64 = 1.0;

/// How far back from open ground a halt may lie to have more room.
const SET_BACK_M: f64 = 10.0;

/// Room for this many teams is as good as any.
const AMPLE_ROOM: f64 = 3.0;

/// Halts in the same cover are at least this far apart.
pub(super) const SEPARATION_M: f64 = 25.0;

/// The most halts that one route gets for its crossings, since each is a step of the plan.
const MOST_HALTS: usize = 12;

/// Places nodes until there are `most_sites`.
pub(super) struct Placer<'a> {
    pub(super) field: &'a Field,
    pub(super) room: &'a Room,
    pub(super) sites: Vec<Site>,
    pub(super) most_sites: usize,
}

impl Placer<'_> {
    /// Places halts at the route's worst crossings, and wherever a leg would be too long.
    pub(super) fn halt_along(&mut self, route: &Route, max_edge_m: f64) {
        let mut stops: Vec<usize> = self.stops(route).into_iter().map(|(at, _)| at).collect();
        let mut crossings = route.gaps(|cell| self.room.fits(cell));
        crossings.retain(|gap| route.exposure(gap.start, gap.end) >= MIN_CROSSING_EXPOSURE);
        crossings
            .sort_by_key(|gap| std::cmp::Reverse(route.exposure(gap.start, gap.end).to_bits()));
        for crossing in crossings {
            if stops.len() >= MOST_HALTS {
                break;
            }
            let before = self.set_back(route, (0..=crossing.start).rev());
            let after = self.set_back(route, crossing.end..route.cells.len());
            for at in before.into_iter().chain(after) {
                self.try_halt(route, at, &mut stops);
            }
        }

        // A few legs even in unbroken cover, so that other ways can branch off.
        let longest_m = (route.length_m() / 2.5).max(4.0 * SEPARATION_M).min(max_edge_m);
        stops.sort_unstable();
        for leg in stops.clone().windows(2) {
            let length_m = route.distance_m(leg[0], leg[1]);
            let parts = (length_m / longest_m).ceil();
            for part in 1..(parts as usize).min(self.most_sites) {
                let ideal_m = route.along_m[leg[0]] + length_m * part as f64 / parts;
                let off_m = |&at: &usize| (route.along_m[at] - ideal_m).abs();
                let fitting = (leg[0]..leg[1]).filter(|&at| self.room.fits(route.cells[at]));
                let near = fitting.filter(|at| off_m(at) < longest_m / 3.0);
                let flaw = |at: &usize| off_m(at) / longest_m - self.merit(route.cells[*at]);
                if let Some(at) = near.min_by(|a, b| flaw(a).total_cmp(&flaw(b))) {
                    self.try_halt(route, at, &mut stops);
                }
            }
        }
    }

    /// Places a node in the nearest cover to an exposed start, unless there is one.
    pub(super) fn shelter(&mut self, start: usize) {
        let mut nearest = None;
        self.field.roads().search(&[self.sites[start].entry.cell], |reached| {
            nearest = (self.room.spare(reached.index) >= 1.5).then_some(reached.index);
            stop_if(nearest.is_some())
        });
        let is_free =
            |&cell: &usize| !self.has_cover_near(self.field.roads().place(cell), SEPARATION_M);
        if let Some(cell) = nearest.filter(is_free) {
            self.add(cell, Role::Halt);
        }
    }

    /// The route cut into links at the sites that lie on it.
    pub(super) fn legs(&self, route: &Route) -> Vec<Link> {
        let leg = |ends: &[(usize, usize)]| {
            let ((first, from), (last, to)) = (ends[0], ends[1]);
            let cells = &route.cells[first..=last];
            let path = self.field.path_over(&self.sites[from].entry, cells, &self.sites[to].entry);
            Link { edge: Edge::along(self.field, from, to, path), on_route: true }
        };
        self.stops(route).windows(2).map(leg).collect()
    }

    /// Adds a site if the budget allows, and says whether it did.
    pub(super) fn add(&mut self, cell: usize, role: Role) -> bool {
        let is_new = self.sites.iter().all(|site| site.entry.cell != cell);
        let adds = is_new && self.sites.len() < self.most_sites;
        if adds {
            self.sites.push(Site::new(self.field, Entry::on(self.field.roads(), cell), role));
        }
        adds
    }

    /// From 0 to 1, how good a place the cell is to wait in: roomy, and not seen at all.
    pub(super) fn merit(&self, cell: usize) -> f64 {
        let seen =
            f64::from(self.field.visibility.values()[cell]) / self.field.rules.cover_threshold;
        self.room.spare(cell).min(AMPLE_ROOM) / AMPLE_ROOM * (1.0 - seen / 2.0)
    }

    pub(super) fn has_cover_near(&self, point: Point, reach_m: f64) -> bool {
        self.sites.iter().any(|site| site.in_cover && (site.at() - point).norm() < reach_m)
    }

    /// The sites on a route, in order: the position on the route and the index of each.
    fn stops(&self, route: &Route) -> Vec<(usize, usize)> {
        let site = |cell: usize| self.sites.iter().position(|site| site.entry.cell == cell);
        route.cells.iter().enumerate().filter_map(|(at, &cell)| Some((at, site(cell)?))).collect()
    }

    /// The best of the positions that lead away from a crossing; of equals, the nearest to it.
    fn set_back(&self, route: &Route, away: impl Iterator<Item = usize>) -> Option<usize> {
        let mut away = away.peekable();
        let edge = *away.peek()?;
        let merit = |&at: &usize| {
            self.merit(route.cells[at]) - 0.1 * route.distance_m(edge, at) / SET_BACK_M
        };
        away.take_while(|&at| route.distance_m(edge, at) <= SET_BACK_M)
            .take_while(|&at| self.room.fits(route.cells[at]))
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
    }

    fn try_halt(&mut self, route: &Route, at: usize, stops: &mut Vec<usize>) {
        let roads = self.field.roads();
        let serves = |&stop: &usize| {
            self.field.in_cover(roads.place(route.cells[stop]))
                && route.distance_m(stop, at) < SEPARATION_M
                && route.exposure(stop, at) < MIN_CROSSING_EXPOSURE
        };
        let is_crowded = self.has_cover_near(roads.place(route.cells[at]), SEPARATION_M / 2.0);
        if !stops.iter().any(serves) && !is_crowded && self.add(route.cells[at], Role::Halt) {
            stops.push(at);
        }
    }
}
