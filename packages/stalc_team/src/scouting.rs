//! What scouts have found out, and how it enters the next problem.

use serde::{Deserialize, Serialize};
use stalc_graph::CoverGraph;
use stalc_grid::Point;
use stalc_planner::{Problem, Scouts};

/// What a scout reports of one edge.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Observation {
    /// The number of the plan whose graph names the nodes.
    pub plan: u32,
    /// The node at one end.
    pub from: String,
    /// The node at the other end.
    pub to: String,
    /// The exposure of one crossing, as the scout found it.
    pub exposure: f64,
}

/// What is known of an edge. Its ends are places, since a new graph may name its nodes anew.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inspection {
    /// One end.
    pub from: Point,
    /// The other end.
    pub to: Point,
    /// The exposure that was last reported.
    pub exposure: f64,
    /// For each report, how many steps have ended since it came.
    pub steps_ago: Vec<usize>,
}

impl Observation {
    /// A report on the edge between two nodes of a plan's graph.
    pub fn new(plan: u32, from: String, to: String, exposure: f64) -> Self {
        Self { plan, from, to, exposure }
    }
}

impl Inspection {
    /// An edge that has just been reported on for the first time.
    pub fn new(from: Point, to: Point, exposure: f64) -> Self {
        Self { from, to, exposure, steps_ago: vec![0] }
    }

    fn joins(&self, a: Point, b: Point) -> bool {
        let same = |a: Point, b: Point| (a - b).norm() < 0.5;
        (same(self.from, a) && same(self.to, b)) || (same(self.from, b) && same(self.to, a))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Knowledge {
    pub(crate) inspections: Vec<Inspection>,
}

impl Knowledge {
    pub(crate) fn record(&mut self, from: Point, to: Point, exposure: f64) -> Inspection {
        let Some(known) = self.inspections.iter_mut().find(|known| known.joins(from, to)) else {
            let first = Inspection::new(from, to, exposure);
            self.inspections.push(first.clone());
            return first;
        };
        known.exposure = exposure;
        if !known.steps_ago.contains(&0) {
            known.steps_ago.push(0);
        }
        known.clone()
    }

    pub(crate) fn age(&mut self, steps: usize) {
        self.inspections
            .iter_mut()
            .flat_map(|known| &mut known.steps_ago)
            .for_each(|ago| *ago = ago.saturating_add(steps));
    }

    /// The graph's problem, with the scouts, and with reported exposures in place of expected ones.
    pub(crate) fn problem(
        &self,
        graph: &CoverGraph,
        scouts: Option<&Scouts>,
        carriers: usize,
    ) -> Problem {
        let mut problem = graph.problem.clone();
        let Some(scouts) = scouts else { return problem };
        problem.scouts.insert(scouts.clone()).count = scouts.count.min(carriers);
        for (edge, priced) in graph.edges.iter().zip(&mut problem.edges) {
            let (from, to) = (graph.nodes[edge.from].at, graph.nodes[edge.to].at);
            let Some(known) = self.inspections.iter().find(|known| known.joins(from, to)) else {
                continue;
            };
            let ages = known.steps_ago.iter().map(|&ago| ago.max(1));
            priced.inspected_ago = ages.filter(|&ago| ago <= scouts.memory).collect();
            priced.inspected_ago.dedup();

            // Rewards and reliefs are shares of the exposure, so they change with it.
            let cost = (priced.cost - edge.exposure).max(0.0) + known.exposure;
            let scale = if priced.cost > 0.0 { cost / priced.cost } else { 1.0 };
            priced.cost = cost;
            priced.shortfall_cost *= scale;
            priced.teaming_reward *= scale;
            priced.min_cost = priced.min_cost.map(|floor| floor * scale);
            priced.uncertainty_low = priced.uncertainty_low.min(cost);
            let ends = [&priced.from, &priced.to];
            for watch in &mut problem.overwatch {
                if ends.contains(&&watch.from) && ends.contains(&&watch.to) {
                    watch.benefit *= scale;
                    watch.extra_reward *= scale;
                }
            }
        }
        problem
    }
}
