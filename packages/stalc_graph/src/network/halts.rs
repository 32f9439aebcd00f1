//! Nodes on the routes: in the last cover before open ground, and the first after it.

use std::collections::BTreeMap;

use stalc_grid::Path;

use super::placer::{Placer, SEPARATION_M};
use super::routes::Route;
use crate::Edge;
use crate::field::Entry;
use crate::links::Link;
use crate::site::{Role, Site};

/// A stretch with less exposure is not worth a halt on each side.
pub(crate) const MIN_CROSSING_EXPOSURE: f64 = 1.0;

/// How far back from open ground a halt may lie to have more room.
const SET_BACK_M: f64 = 10.0;

/// The most halts that one route gets for its crossings, since each is a step of the plan.
const MOST_HALTS: usize = 12;

/// Where a route halts: by position on the route, the cell of the site that it halts at.
pub(super) type Stops = BTreeMap<usize, usize>;

impl Placer<'_> {
    /// Places halts at the route's worst crossings, and wherever a leg would be too long.
    pub(super) fn halt_along(&mut self, route: &Route, max_edge_m: f64) -> Stops {
        let mut stops = self.sites_on(route);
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

        self.split_long_legs(route, max_edge_m, &mut stops);
        stops
    }

    /// Makes a few legs even in unbroken cover, so that other ways can branch off.
    fn split_long_legs(&mut self, route: &Route, max_edge_m: f64, stops: &mut Stops) {
        let longest_m = (route.length_m() / 2.5).max(4.0 * SEPARATION_M).min(max_edge_m);
        for leg in stops.keys().copied().collect::<Vec<_>>().windows(2) {
            let length_m = route.distance_m(leg[0], leg[1]);
            let parts = (length_m / longest_m).ceil();
            for part in 1..(parts as usize).min(self.most_sites) {
                let ideal_m = route.along_m[leg[0]] + length_m * part as f64 / parts;
                let off_m = |&at: &usize| (route.along_m[at] - ideal_m).abs();
                let fitting = (leg[0]..leg[1]).filter(|&at| self.room.fits(route.cells[at]));
                let near = fitting.filter(|at| off_m(at) < longest_m / 3.0);
                let flaw = |at: &usize| off_m(at) / longest_m - self.merit(route.cells[*at]);
                if let Some(at) = near.min_by(|a, b| flaw(a).total_cmp(&flaw(b))) {
                    self.try_halt(route, at, stops);
                }
            }
        }
    }

    /// The route cut into links at its stops, and at any other sites that lie on it.
    pub(super) fn legs(&self, route: &Route, mut stops: Stops) -> Vec<Link> {
        stops.extend(self.sites_on(route));
        let end = |(at, cell): (usize, usize)| {
            let site = self.site_at(cell)?;
            let mut way_out = self.sites[site].entry.way_out.clone();
            way_out.push(self.field.roads().place(route.cells[at]));
            Some((at, site, Entry { way_out, cell: route.cells[at] }))
        };
        let ends: Vec<_> = stops.into_iter().filter_map(end).collect();
        let leg = |((first, from, start), (last, to, end)): (
            &(usize, usize, Entry),
            &(usize, usize, Entry),
        )| {
            let path = self.field.path_over(start, &route.cells[*first..=*last], end);
            Link { edge: Edge::along(self.field, *from, *to, path), on_route: true }
        };
        ends.iter().zip(ends.iter().skip(1)).filter(|(a, b)| a.1 != b.1).map(leg).collect()
    }

    /// The route's two ends, and the sites between them that are worth a halt.
    fn sites_on(&self, route: &Route) -> Stops {
        let is_stop = |&(at, cell): &(usize, usize)| {
            let is_end = at == 0 || at + 1 == route.cells.len();
            self.site_at(cell).is_some_and(|site| is_end || !self.sites[site].is_exposed_start())
        };
        route.cells.iter().copied().enumerate().filter(is_stop).collect()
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

    /// Halts at a position, unless the route already does nearby. A site beside it is shared.
    fn try_halt(&mut self, route: &Route, at: usize, stops: &mut Stops) {
        let (field, here) = (self.field, self.field.roads().place(route.cells[at]));
        let serves = |(&stop, &cell): (&usize, &usize)| {
            field.in_cover(field.roads().place(cell))
                && route.distance_m(stop, at) < SEPARATION_M
                && route.exposure(stop, at) < MIN_CROSSING_EXPOSURE
        };
        if stops.iter().any(serves) {
            return;
        }
        let is_beside = |site: &&Site| {
            let is_hidden = |path: Path| field.exposure(&path) < MIN_CROSSING_EXPOSURE / 4.0;
            site.in_cover
                && (site.at() - here).norm() < SEPARATION_M / 2.0
                && field.clearance.is_clear(site.at(), here, field.rules.min_clearance_m)
                && Path::through([site.at(), here]).is_some_and(is_hidden)
        };
        if let Some(site) = self.sites.iter().find(is_beside) {
            stops.insert(at, site.entry.cell);
        } else if self.add(route.cells[at], Role::Halt) {
            stops.insert(at, route.cells[at]);
        }
    }
}
