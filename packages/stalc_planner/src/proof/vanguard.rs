//! A lower bound on the cost to come, from where the team's front stands.
//!
//! Nobody watches from a post before someone has got there. So reaching a node costs at least
//!
//! ```text
//! G(u) = min over arcs v -> u and manned posts W of
//!        hopeful price(W) + max(G(v), max over w in W of G(w))
//! ```
//!
//! which Dijkstra's algorithm finds, if an arc is tried again whenever one of its posts is reached.

use super::hope::Hopes;
use crate::budget::{Budget, Stopped};
use crate::model::Model;

pub(super) struct Vanguard<'a> {
    model: &'a Model,
    hopes: &'a Hopes,
    goals: usize,
    costs: Vec<f64>,
    reached: Vec<bool>,
    open: Vec<usize>,
}

impl<'a> Vanguard<'a> {
    pub(super) fn new(model: &'a Model, hopes: &'a Hopes) -> Self {
        let (costs, reached) = (vec![0.0; model.nodes()], vec![false; model.nodes()]);
        Self { model, hopes, goals: model.goals().count(), costs, reached, open: Vec::new() }
    }

    /// The bound, without time, on getting someone from these nodes to every goal.
    pub(super) fn bound(&mut self, nodes: &[u16], budget: &mut Budget) -> Result<f64, Stopped> {
        let Self { model, hopes, costs, reached, open, .. } = self;
        costs.fill(f64::INFINITY);
        reached.fill(false);
        open.clear();
        open.extend(nodes.iter().map(|&node| usize::from(node)));
        open.iter().for_each(|&node| costs[node] = 0.0);
        let mut goals = self.goals;
        while let Some(at) = (0..open.len()).min_by(|&a, &b| costs[open[a]].total_cmp(&costs[open[b]])) {
            let node = open.swap_remove(at);
            reached[node] = true;
            goals -= usize::from(model.goal[node] > 0);
            if goals == 0 {
                return Ok(costs[node]);
            }
            budget.spend(2 + open.len() / 4 + model.leaving[node].len() + model.overlooked[node].len())?;
            for &arc in model.leaving[node].iter().chain(&model.overlooked[node]) {
                let (from, to) = (model.arcs[arc].from, model.arcs[arc].to);
                if reached[from] && !reached[to] {
                    if costs[to].is_infinite() {
                        open.push(to);
                    }
                    let price = hopes.anywhere(arc, model.team - 1, |post| reached[post]);
                    costs[to] = costs[to].min(costs[node] + price);
                }
            }
        }
        Ok(f64::INFINITY)
    }
}
