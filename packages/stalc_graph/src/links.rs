//! Candidate edges, and which of them are worth having.

use std::collections::BTreeMap;

use rayon::prelude::*;
use stalc_grid::Path;

use crate::progress::Reporter;
use crate::site::Site;
use crate::ways::cheapest_way;
use crate::{Edge, Field, GraphError, GraphSettings};

/// The share of its weight that exposure has at a `haste` of 0.75, and of 1.
pub(crate) const HASTY_SHARE: f64 = 0.05;
pub(crate) const HEEDLESS_SHARE: f64 = 0.0025;

/// An edge is needless if a detour costs at most this much more: on a route, and elsewhere.
const ROUTE_SLACK_M: f64 = 3.0;
const STRETCH: f64 = 1.3;

/// An edge that may or may not be kept.
pub(crate) struct Link {
    pub(crate) edge: Edge,
    /// Whether it is part of a best way from a start to a goal.
    pub(crate) on_route: bool,
}

impl Edge {
    pub(crate) fn along(field: &Field, from: usize, to: usize, path: Path) -> Self {
        Self { from, to, exposure: field.exposure(&path), path }
    }

    pub(crate) fn cost_m(&self, detour_per_exposure_m: f64) -> f64 {
        self.path.length_m() + detour_per_exposure_m * self.exposure
    }

    pub(crate) fn touches(&self, node: usize) -> bool {
        self.from == node || self.to == node
    }

    fn joins_same_nodes(&self, other: &Edge) -> bool {
        self.touches(other.from) && self.touches(other.to)
    }
}

/// The ground shared out among the sites by least cost, and the best way over each border.
///
/// One search serves all sites. A way between two sites that would run through the ground of a
/// third is redundant, and is never found.
pub(crate) struct Territories {
    /// For each cell, 1 more than the index of its site; 0 if no site reaches it.
    pub(crate) owners: Vec<u16>,
    ways: BTreeMap<(usize, usize), Vec<usize>>,
}

impl Territories {
    pub(crate) fn new(
        field: &Field,
        sites: &[Site],
        reporter: &Reporter,
    ) -> Result<Self, GraphError> {
        let roads = field.roads();
        let sources: Vec<usize> = sites.iter().map(|site| site.entry.cell).collect();
        let mut owners = vec![0_u16; field.layout().cell_count()];
        sources.iter().enumerate().for_each(|(site, &cell)| owners[cell] = site as u16 + 1);
        let mut borders = Vec::new();
        let tree = roads.search(&sources, |reached| {
            let owner = owners[reached.previous];
            owners[reached.index] = owner;
            for (other, length) in roads.lattice().neighbours(reached.index) {
                if owners[other] != owner && owners[other] != 0 {
                    borders.push(([reached.index, other], length));
                }
            }
            reporter.poll(reached.index)
        });
        reporter.go_on()?;

        let mut crossings: BTreeMap<(usize, usize), (f32, [usize; 2])> = BTreeMap::new();
        for (mut cells, length) in borders {
            cells.sort_by_key(|&cell| owners[cell]);
            let half =
                |cell| tree.cost(cell).unwrap_or(f32::INFINITY) + length / 2.0 * roads.cost(cell);
            let crossing = (half(cells[0]) + half(cells[1]), cells);
            let [from, to] = cells.map(|cell| usize::from(owners[cell]) - 1);
            let best = crossings.entry((from, to)).or_insert(crossing);
            if crossing.0 < best.0 {
                *best = crossing;
            }
        }
        let way =
            |[a, b]: [usize; 2]| tree.way_to(a).into_iter().chain(tree.way_to(b).into_iter().rev());
        let ways = crossings.into_iter().map(|(pair, (_, cells))| (pair, way(cells).collect()));
        Ok(Self { ways: ways.collect(), owners })
    }

    /// The links between those neighbouring sites that are wanted.
    pub(crate) fn links(
        &self,
        field: &Field,
        sites: &[Site],
        wanted: impl Fn(usize, usize) -> bool + Sync,
    ) -> Vec<Link> {
        let link = |(&(from, to), cells): (&(usize, usize), &Vec<usize>)| {
            let path = field.path_over(&sites[from].entry, cells, &sites[to].entry);
            Link { edge: Edge::along(field, from, to, path), on_route: false }
        };
        self.ways.par_iter().filter(|&(&(from, to), _)| wanted(from, to)).map(link).collect()
    }
}

/// Adds the links, routes first and then cheapest first, for which there is no fair detour yet.
///
/// A detour is fair if it suits both a careful and a hasty driver, and takes no route by way of an
/// exposed start. A link over `max_edge_m` that is on no route is added only if there is no detour
/// at all. So nothing is cut off.
pub(crate) fn add_needed(
    edges: &mut Vec<Edge>,
    mut links: Vec<Link>,
    sites: &[Site],
    settings: &GraphSettings,
) {
    let (weight, max_edge_m) = (settings.detour_per_exposure_m, settings.max_edge_m);
    let order = |link: &Link| (!link.on_route, link.edge.cost_m(weight).to_bits());
    links.sort_by_key(order);
    let (long, short): (Vec<_>, Vec<_>) = links
        .into_iter()
        .partition(|link| !link.on_route && link.edge.path.length_m() > max_edge_m);
    for Link { edge, on_route } in short {
        let fair_m = |cost_m: f64| if on_route { cost_m + ROUTE_SLACK_M } else { cost_m * STRETCH };
        let share = if on_route { HEEDLESS_SHARE } else { HASTY_SHARE };
        let halts_in_open = |other: &Edge| {
            let is_open = |end: usize| sites[end].is_exposed_start() && !edge.touches(end);
            on_route && (is_open(other.from) || is_open(other.to))
        };
        let saves = |weight: f64| {
            let cost_m = |other: &Edge| {
                if halts_in_open(other) { f64::INFINITY } else { other.cost_m(weight) }
            };
            let detour = cheapest_way(edges, edge.from, edge.to, |other| cost_m(&edges[other]));
            detour.is_none_or(|(cost_m, _)| cost_m > fair_m(edge.cost_m(weight)))
        };
        let is_new = !edges.iter().any(|other| other.joins_same_nodes(&edge));
        if is_new && (saves(weight) || saves(weight * share)) {
            edges.push(edge);
        }
    }
    for Link { edge, .. } in long {
        if cheapest_way(edges, edge.from, edge.to, |_| 1.0).is_none() {
            edges.push(edge);
        }
    }
}
