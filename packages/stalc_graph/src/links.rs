//! Candidate edges, and which of them are worth having.

use stalc_grid::Path;

use crate::site::Site;
use crate::ways::cheapest_way;
use crate::{Edge, Field, GraphSettings};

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
