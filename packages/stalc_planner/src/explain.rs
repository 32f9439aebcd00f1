//! Writes a schedule out as a plan, with what each step costs and why.

use crate::best::OPTIMALITY_GAP;
use crate::model::{Arc, Count, Model, Post};
use crate::pricing::{self, Bill};
use crate::routes::Walk;
use crate::schedule::Turn;
use crate::{FORMAT_VERSION, Move, Plan, Problem, Route, Sortie, Status, Step, Watch};

pub(crate) struct Explainer<'a> {
    pub problem: &'a Problem,
    pub model: &'a Model,
    pub schedule: &'a [Turn],
    /// They follow the schedule.
    pub walks: &'a [Walk],
}

impl Explainer<'_> {
    pub(crate) fn plan(&self, lower_bound: f64) -> Plan {
        let bills = pricing::bills(self.model, self.schedule).enumerate();
        let mut steps: Vec<Step> = bills.map(|(step, bill)| self.step(step, &bill)).collect();
        while steps.last() == Some(&Step::default()) {
            steps.pop();
        }
        let route = |walk: &Walk| Route {
            robot: walk.robot.clone(),
            nodes: (0..=steps.len()).map(|step| self.id(place(walk, step))).collect(),
        };
        let cost = pricing::cost(self.model, self.schedule);
        let is_proved = cost - lower_bound <= OPTIMALITY_GAP * cost;
        Plan {
            version: FORMAT_VERSION,
            status: if is_proved { Status::Optimal } else { Status::Feasible },
            cost: tidy(cost),
            lower_bound: tidy(if is_proved { cost } else { lower_bound }),
            horizon: self.model.steps,
            routes: self.walks.iter().map(route).collect(),
            steps,
        }
    }

    fn step(&self, index: usize, bill: &Bill) -> Step {
        let mut step = Step {
            cost: tidy(bill.total()),
            time_cost: tidy(bill.time),
            uncertainty_cost: tidy(bill.uncertainty),
            ..Step::default()
        };
        let Some(turn) = self.schedule.get(index) else { return step };
        for (crossing, &cost) in turn.crossings.iter().zip(&bill.crossings) {
            let arc = &self.model.arcs[crossing.arc];
            let robots = self.robots(index, arc.from, arc.to);
            let (from, to) = (self.id(arc.from), self.id(arc.to));
            step.moves.push(Move { from, to, robots, cost: tidy(cost) });
            step.watches.extend(self.watches(index, arc, arc.price(crossing.robots, |_| 0) - cost));
        }
        step.sorties = self.sorties(index, &turn.flights, &bill.flights);
        step
    }

    /// Shares what was `saved` on an arc among its manned posts, in proportion to their reliefs.
    fn watches(&self, step: usize, arc: &Arc, saved: f64) -> Vec<Watch> {
        let watch = |posts: &[Post]| {
            let node = posts[0].node;
            let robots = self.robots(step, node, node);
            let saves = posts.iter().map(|post| post.relief(robots.len() as Count)).sum();
            Watch {
                node: self.id(node),
                robots,
                from: self.id(arc.from),
                to: self.id(arc.to),
                saves,
            }
        };
        let mut watches: Vec<Watch> =
            arc.posts.chunk_by(|a, b| a.node == b.node).map(watch).collect();
        watches.retain(|watch| watch.saves > 0.0 && saved > 0.0);
        let reliefs: f64 = watches.iter().map(|watch| watch.saves).sum();
        watches.iter_mut().for_each(|watch| watch.saves = tidy(saved * watch.saves / reliefs));
        watches
    }

    fn sorties(&self, step: usize, flights: &[Vec<usize>], costs: &[f64]) -> Vec<Sortie> {
        let (launches, landings): (Vec<_>, Vec<_>) =
            flights.iter().map(|arcs| self.model.ends(arcs)).unzip();
        // A node's carriers serve its round trips first, so that those land where they left.
        let carrier = |flight: usize, pads: &[usize]| {
            let rank = |at: usize| (launches[at] != landings[at], at);
            let is_earlier = |&at: &usize| pads[at] == pads[flight] && rank(at) < rank(flight);
            let earlier = (0..flights.len()).filter(is_earlier).count();
            self.robots(step, pads[flight], pads[flight]).swap_remove(earlier)
        };
        let sortie = |flight: usize| Sortie {
            carrier: carrier(flight, &launches),
            lands_on: carrier(flight, &landings),
            nodes: std::iter::once(launches[flight])
                .chain(flights[flight].iter().map(|&arc| self.model.arcs[arc].to))
                .map(|node| self.id(node))
                .collect(),
            cost: tidy(costs[flight]),
        };
        (0..flights.len()).map(sortie).collect()
    }

    /// Who goes from one node to another in a step, or waits if they are the same.
    fn robots(&self, step: usize, from: usize, to: usize) -> Vec<String> {
        let goes = |walk: &&Walk| (place(walk, step), place(walk, step + 1)) == (from, to);
        self.walks.iter().filter(goes).map(|walk| walk.robot.clone()).collect()
    }

    fn id(&self, node: usize) -> String {
        self.problem.nodes[node].id.clone()
    }
}

fn place(walk: &Walk, step: usize) -> usize {
    walk.nodes[step.min(walk.nodes.len() - 1)]
}

/// Drops the rounding noise of sums, so that 68.9 is not written as 68.89999999999999.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.12e}").parse().unwrap_or(value)
}
