//! The cheapest ways from one node of the roadmap to all others.

use pathfinding::prelude::dijkstra_reach;
use stalc_grid::Point;

use super::{Piece, Pricing, Roadmap};
use crate::Gaussian;

/// Costs are searched as whole numbers of this.
const UNIT_M: f64 = 1e-4;
/// No edge costs more, so that sums do not overflow.
const MOST_UNITS: f64 = 1e13;

#[derive(Clone, Copy)]
struct Reached {
    parent: Option<usize>,
    cost_m: f64,
}

pub(crate) struct Tree<'a> {
    roadmap: &'a Roadmap<'a>,
    pricing: Pricing<'a>,
    root: usize,
    reached: Vec<Option<Reached>>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(roadmap: &'a Roadmap<'a>, root: usize, pricing: Pricing<'a>) -> Self {
        let successors = |&node: &usize| {
            roadmap.edges[node].iter().map(move |edge| {
                (edge.to, (pricing.cost_m(&edge.pieces) / UNIT_M).min(MOST_UNITS) as u64)
            })
        };
        let mut reached = vec![None; roadmap.nodes.len()];
        for item in dijkstra_reach(&root, successors) {
            reached[item.node] =
                Some(Reached { parent: item.parent, cost_m: item.total_cost as f64 * UNIT_M });
        }
        Self { roadmap, pricing, root, reached }
    }

    pub(crate) fn reaches(&self, node: usize) -> bool {
        self.reached[node].is_some()
    }

    /// The Gaussians from the root to a node that it reaches, with the roadmap's zigzags cut short.
    pub(crate) fn chain_to(&self, node: usize) -> Vec<Gaussian> {
        let Roadmap { nodes, edges, safety, cap, .. } = self.roadmap;
        let mut stops: Vec<(usize, f64)> = self.towards_root(node).collect();
        stops.reverse();
        let mut chain = vec![nodes[self.root]];
        let mut stop = 0;
        while stop + 1 < stops.len() {
            let (from, from_m) = stops[stop];
            let short_cut = |later: usize| {
                let (to, to_m) = stops[later];
                let cut = safety.join(&nodes[from], &nodes[to])?;
                let cost_m = self.pricing.cost_m(&Piece::along(&nodes[from], &cut, *cap));
                (cost_m <= to_m - from_m).then_some((later, cut))
            };
            let (next, way) =
                (stop + 2..stops.len()).rev().find_map(short_cut).unwrap_or_else(|| {
                    let edge = edges[from].iter().find(|edge| edge.to == stops[stop + 1].0);
                    (stop + 1, edge.map(|edge| edge.chain.clone()).unwrap_or_default())
                });
            chain.extend(way);
            stop = next;
        }
        chain
    }

    /// The corners of a single robot's way from a point to the root's mean, without the point.
    pub(crate) fn way_from(&self, point: Point) -> Option<Vec<Point>> {
        let mean = |node: usize| self.roadmap.nodes[node].mean;
        if self.roadmap.sees(point, self.root) {
            return Some(vec![mean(self.root)]);
        }
        let by_way_of =
            |node: usize| Some((node, self.reached[node]?.cost_m + (mean(node) - point).norm()));
        let mut entries: Vec<(usize, f64)> =
            self.roadmap.nodes_near(point).filter_map(by_way_of).collect();
        entries.sort_by(|a, b| a.1.total_cmp(&b.1));
        let &(entry, _) = entries.iter().find(|&&(node, _)| self.roadmap.sees(point, node))?;
        Some(self.towards_root(entry).map(|(node, _)| mean(node)).collect())
    }

    /// Each node from this one to the root, with its cost.
    fn towards_root(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let nodes = std::iter::successors(Some(node), |&node| self.reached[node]?.parent);
        nodes.filter_map(|node| Some((node, self.reached[node]?.cost_m)))
    }
}
