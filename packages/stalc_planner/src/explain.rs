//! Turns a schedule's counts into named routes, and says what each step costs and why.

use std::collections::BTreeSet;

use crate::model::{Arc, Count, Model};
use crate::pricing::{self, Bill};
use crate::schedule::{Crossing, Turn};
use crate::{FORMAT_VERSION, Move, Plan, Problem, Route, Sortie, Start, Status, Step, Watch};

/// The relative gap within which a plan counts as optimal.
pub(crate) const OPTIMALITY_GAP: f64 = 1e-6;

pub(crate) fn plan(problem: &Problem, model: &Model, schedule: &[Turn], lower_bound: f64) -> Plan {
    let bills: Vec<Bill> = pricing::bills(model, schedule).collect();
    let cost = pricing::cost(model, schedule);
    let mut schedule = schedule.to_vec();
    schedule.resize(model.steps, Turn::default());
    let matters = |&step: &usize| !schedule[step].is_idle() || bills[step].total() > 0.0;
    let length = (0..schedule.len()).rfind(matters).map_or(0, |last| last + 1);
    let mut team = Team::new(problem, model);
    let steps = (0..length).map(|step| team.play(&schedule[step], &bills[step])).collect();
    let proved = cost - lower_bound <= OPTIMALITY_GAP * cost;
    Plan {
        version: FORMAT_VERSION,
        status: if proved { Status::Optimal } else { Status::Feasible },
        cost: tidy(cost),
        lower_bound: tidy(if proved { cost } else { lower_bound }),
        horizon: model.steps,
        routes: team.routes,
        steps,
    }
}

/// Drops the rounding noise of sums, so that 68.9 is not written as 68.89999999999999.
pub(crate) fn tidy(value: f64) -> f64 {
    format!("{value:.12e}").parse().unwrap_or(value)
}

struct Team<'a> {
    problem: &'a Problem,
    model: &'a Model,
    routes: Vec<Route>,
    /// At each node, the coalitions that came there together, the latest last.
    coalitions: Vec<Vec<Vec<usize>>>,
}

impl<'a> Team<'a> {
    fn new(problem: &'a Problem, model: &'a Model) -> Self {
        let taken: BTreeSet<&String> = (problem.start.values())
            .flat_map(|start| if let Start::Names(names) = start { &names[..] } else { &[] })
            .collect();
        let mut unnamed = (1..).map(|n| format!("r{n}")).filter(|name| !taken.contains(name));
        let mut routes = Vec::new();
        let mut coalitions = vec![Vec::new(); model.nodes()];
        for node in model.starts() {
            let id = &problem.nodes[node].id;
            let names = match &problem.start[id] {
                Start::Names(names) => names.clone(),
                Start::Count(count) => unnamed.by_ref().take(*count).collect(),
            };
            coalitions[node].push((routes.len()..routes.len() + names.len()).collect());
            routes.extend(names.into_iter().map(|robot| Route { robot, nodes: vec![id.clone()] }));
        }
        Self { problem, model, routes, coalitions }
    }

    fn play(&mut self, turn: &Turn, bill: &Bill) -> Step {
        let model = self.model;
        let movers: Vec<_> = turn.crossings.iter().map(|crossing| self.leave(crossing)).collect();
        let mut step = Step {
            cost: tidy(bill.total()),
            time_cost: tidy(bill.time),
            uncertainty_cost: tidy(bill.uncertainty),
            sorties: self.sorties(&turn.flights, &bill.flights),
            ..Step::default()
        };
        for ((crossing, robots), &cost) in turn.crossings.iter().zip(&movers).zip(&bill.crossings) {
            let arc = &model.arcs[crossing.arc];
            let (from, to) = (self.id(arc.from), self.id(arc.to));
            step.moves.push(Move { from, to, robots: self.names(robots), cost: tidy(cost) });
            step.watches.extend(self.watches(arc, arc.price(crossing.robots, |_| 0) - cost));
        }
        for (crossing, robots) in turn.crossings.iter().zip(movers) {
            self.coalitions[model.arcs[crossing.arc].to].push(robots);
        }
        for (node, coalitions) in self.problem.nodes.iter().zip(&self.coalitions) {
            for &robot in coalitions.iter().flatten() {
                self.routes[robot].nodes.push(node.id.clone());
            }
        }
        step
    }

    /// Picks the movers: a coalition of just their number, else the largest that fits in it, and
    /// only then a part of one.
    fn leave(&mut self, crossing: &Crossing) -> Vec<usize> {
        let here = &mut self.coalitions[self.model.arcs[crossing.arc].from];
        let mut movers = Vec::new();
        while let wanted @ 1.. = usize::from(crossing.robots) - movers.len() {
            let fit = |&at: &usize| (here[at].len() > wanted, here[at].len().abs_diff(wanted));
            let Some(best) = (0..here.len()).min_by_key(fit) else { break };
            let taken = wanted.min(here[best].len());
            movers.extend(here[best].drain(..taken));
            here.retain(|coalition| !coalition.is_empty());
        }
        movers.sort_unstable();
        movers
    }

    /// Shares what was `saved` on an arc among its manned posts, in proportion to their reliefs.
    fn watches(&self, arc: &Arc, saved: f64) -> Vec<Watch> {
        let reliefs: Vec<f64> = (arc.posts.iter())
            .map(|post| post.relief(self.waiting(post.node).len() as Count))
            .collect();
        let total: f64 = reliefs.iter().sum();
        (arc.posts.iter().zip(reliefs))
            .filter(|&(_, relief)| relief > 0.0 && saved > 0.0)
            .map(|(post, relief)| Watch {
                node: self.id(post.node),
                robots: self.names(&self.waiting(post.node)),
                from: self.id(arc.from),
                to: self.id(arc.to),
                saves: tidy(saved * relief / total),
            })
            .collect()
    }

    fn sorties(&self, flights: &[Vec<usize>], costs: &[f64]) -> Vec<Sortie> {
        let arcs = &self.model.arcs;
        let launch = |flight: usize| arcs[flights[flight][0]].from;
        let landing = |flight: usize| arcs[flights[flight][flights[flight].len() - 1]].to;
        // A node's carriers serve its round trips first, so that those land where they left.
        let carrier = |flight: usize, end: &dyn Fn(usize) -> usize| {
            let rank = |at: usize| (launch(at) != landing(at), at);
            let earlier = |&at: &usize| end(at) == end(flight) && rank(at) < rank(flight);
            let robot = self.waiting(end(flight))[(0..flights.len()).filter(earlier).count()];
            self.routes[robot].robot.clone()
        };
        let sortie = |flight: usize| Sortie {
            carrier: carrier(flight, &launch),
            lands_on: carrier(flight, &landing),
            nodes: std::iter::once(launch(flight))
                .chain(flights[flight].iter().map(|&arc| arcs[arc].to))
                .map(|node| self.id(node))
                .collect(),
            cost: tidy(costs[flight]),
        };
        (0..flights.len()).map(sortie).collect()
    }

    fn waiting(&self, node: usize) -> Vec<usize> {
        let mut robots = self.coalitions[node].concat();
        robots.sort_unstable();
        robots
    }

    fn id(&self, node: usize) -> String {
        self.problem.nodes[node].id.clone()
    }

    fn names(&self, robots: &[usize]) -> Vec<String> {
        robots.iter().map(|&robot| self.routes[robot].robot.clone()).collect()
    }
}
