//! A problem by indices, for the baselines. They share no code with the planner.

use stalc_planner::{Edge, Overwatch, Problem};

pub(crate) struct Graph<'a> {
    pub arcs: Vec<Arc<'a>>,
    pub start: Vec<usize>,
    pub goal: Vec<usize>,
    pub steps: usize,
    pub time_weight: f64,
}

pub(crate) struct Arc<'a> {
    pub from: usize,
    pub to: usize,
    pub edge: &'a Edge,
    pub floor: f64,
    pub posts: Vec<(usize, &'a Overwatch)>,
}

impl<'a> Graph<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let ids = || problem.nodes.iter().map(|node| &node.id);
        let index = |id: &String| ids().take_while(|other| *other != id).count();
        let mut arcs = Vec::new();
        for edge in &problem.edges {
            let ways = [(&edge.from, &edge.to), (&edge.to, &edge.from)];
            for (from, to) in ways.into_iter().take(if edge.one_way { 1 } else { 2 }) {
                let covers = |watch: &&Overwatch| {
                    let ends = (&watch.from, &watch.to);
                    ends == (from, to) || (!watch.one_way && ends == (to, from))
                };
                arcs.push(Arc {
                    from: index(from),
                    to: index(to),
                    edge,
                    floor: edge.min_cost.unwrap_or(problem.min_edge_cost),
                    posts: problem
                        .overwatch
                        .iter()
                        .filter(covers)
                        .map(|w| (index(&w.node), w))
                        .collect(),
                });
            }
        }
        Self {
            arcs,
            start: ids().map(|id| problem.start.get(id).map_or(0, |start| start.count())).collect(),
            goal: ids().map(|id| problem.goal.get(id).copied().unwrap_or(0)).collect(),
            steps: problem.steps.unwrap_or(problem.nodes.len()),
            time_weight: problem.time_weight,
        }
    }

    /// Each robot's start.
    pub(crate) fn robots(&self) -> Vec<usize> {
        self.start.iter().enumerate().flat_map(|(node, &robots)| vec![node; robots]).collect()
    }
}
