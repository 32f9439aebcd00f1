//! Plays the receding-horizon loop against hidden edge costs: plan, take one step, learn, replan.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use crate::explain::tidy;
use crate::{
    Edge, FORMAT_VERSION, Limits, Plan, PlanError, Problem, Route, Sortie, Start, Step, solve,
};

/// How a problem is played.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rehearsal {
    /// Decides the true costs, which do not depend on what the team does.
    pub seed: u64,
    /// The most that a true cost changes in a step, as a share of its interval, from 0 to 1.
    pub drift: f64,
    /// What the planner makes use of.
    pub awareness: Awareness,
    /// For each replan.
    pub limits: Limits,
}

/// What the planner makes use of. Each adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Awareness {
    /// The expected costs.
    Expected,
    /// Their intervals.
    Uncertainty,
    /// Scouts, whose reports are taken to hold for ever.
    Scouts,
    /// Knowledge that fades.
    Fading,
}

/// What happened, and what it truly cost.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The format's version: 1.
    pub version: u32,
    /// The sum of the next three.
    pub true_cost: f64,
    /// What the carriers paid for their crossings.
    pub carrier_cost: f64,
    /// What the scouts paid for their launches and crossings.
    pub scout_cost: f64,
    /// What the steps cost.
    pub time_cost: f64,
    /// What the first plan reckoned with, uncertainty included.
    pub planned_cost: f64,
    /// Where the carriers went.
    pub routes: Vec<Route>,
    /// The steps that were taken, at their true costs.
    pub steps: Vec<Step>,
    /// What the scouts found.
    pub inspections: Vec<Inspection>,
}

/// A scout's report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The step, from 1.
    pub step: usize,
    /// The edge's `from`.
    pub from: String,
    /// The edge's `to`.
    pub to: String,
    /// Its true cost in that step.
    pub cost: f64,
}

impl Default for Rehearsal {
    fn default() -> Self {
        let limits = Limits::default().with_work(Limits::WORK_PER_SECOND);
        Self { seed: 0, drift: 0.25, awareness: Awareness::Fading, limits }
    }
}

impl Rehearsal {
    /// Plays until the goals are met.
    pub fn play(&self, problem: &Problem) -> Result<Outcome, PlanError> {
        if !(0.0..=1.0).contains(&self.drift) {
            return Err(PlanError::invalid(
                "drift",
                format!("must be from 0 to 1, not {}", self.drift),
            ));
        }
        problem.validate()?;
        let mut belief = self.first_belief(problem);
        let mut plan = solve(&belief, &self.limits)?;
        let mut outcome =
            Outcome { version: FORMAT_VERSION, planned_cost: plan.cost, ..Outcome::default() };
        let at_start = |route: &Route| Route { nodes: route.nodes[..1].to_vec(), ..route.clone() };
        outcome.routes = plan.routes.iter().map(at_start).collect();
        let mut truth = Truth::new(problem, self.seed);
        while !meets_goals(problem, &outcome.routes) {
            let step = truth.take_first_step(&belief, &plan, outcome.steps.len() + 1)?;
            self.learn(&mut belief, &truth, &step, &mut outcome);
            outcome.record(step);
            belief.start = starts(&outcome.routes);
            belief.steps = Some(plan.horizon - 1);
            truth.drift(self.drift);
            plan = solve(&belief, &self.limits)?;
        }
        Ok(outcome)
    }

    fn first_belief(&self, problem: &Problem) -> Problem {
        let mut belief = problem.clone();
        if self.awareness == Awareness::Expected {
            belief.edges.iter_mut().for_each(make_certain);
        }
        if let Some(scouts) =
            belief.scouts.as_mut().filter(|_| self.awareness == Awareness::Uncertainty)
        {
            scouts.count = 0;
        }
        belief
    }

    /// Ages the reports, and takes in the new ones. An edge's interval stays where it was.
    fn learn(&self, belief: &mut Problem, truth: &Truth, step: &Step, outcome: &mut Outcome) {
        for (edge, &cost) in belief.edges.iter_mut().zip(&truth.costs) {
            edge.inspected_ago.iter_mut().for_each(|age| *age = age.saturating_add(1));
            if !step.sorties.iter().any(|sortie| passes(sortie, edge)) {
                continue;
            }
            let (from, to) = (edge.from.clone(), edge.to.clone());
            outcome.inspections.push(Inspection {
                step: outcome.steps.len() + 1,
                from,
                to,
                cost: tidy(cost),
            });
            edge.uncertainty_low = (edge.uncertainty_low + cost - edge.cost).max(0.0);
            edge.uncertainty_high = (edge.uncertainty_high + edge.cost - cost).max(0.0);
            edge.cost = cost;
            edge.inspected_ago.push(1);
            if self.awareness == Awareness::Scouts {
                make_certain(edge);
            }
        }
    }
}

impl Outcome {
    fn record(&mut self, step: Step) {
        for route in &mut self.routes {
            let own = step.moves.iter().find(|crossing| crossing.robots.contains(&route.robot));
            route.nodes.extend(own.map(|crossing| &crossing.to).or(route.nodes.last()).cloned());
        }
        self.carrier_cost = tidy(step.moves.iter().fold(self.carrier_cost, |sum, m| sum + m.cost));
        self.scout_cost = tidy(step.sorties.iter().fold(self.scout_cost, |sum, s| sum + s.cost));
        self.time_cost = tidy(self.time_cost + step.time_cost);
        self.true_cost = tidy(self.carrier_cost + self.scout_cost + self.time_cost);
        self.steps.push(step);
    }
}

/// The hidden costs: uniform in their intervals at first, then a random walk between the ends.
struct Truth<'a> {
    problem: &'a Problem,
    costs: Vec<f64>,
    random: Pcg64Mcg,
}

impl<'a> Truth<'a> {
    fn new(problem: &'a Problem, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let draw = |(least, most): (f64, f64)| least + (most - least) * random.random::<f64>();
        let costs = problem.edges.iter().map(interval).map(draw).collect();
        Self { problem, costs, random }
    }

    fn drift(&mut self, share: f64) {
        for (cost, (least, most)) in
            self.costs.iter_mut().zip(self.problem.edges.iter().map(interval))
        {
            let moved = *cost + share * (most - least) * self.random.random_range(-1.0..=1.0);
            *cost = (2.0 * moved.clamp(least, most) - moved).clamp(least, most);
        }
    }

    /// The plan's first step at its true cost, as the mission's step with this number.
    fn take_first_step(
        &self,
        belief: &Problem,
        plan: &Plan,
        number: usize,
    ) -> Result<Step, PlanError> {
        let mut real =
            Problem { time_weight: belief.time_weight * number as f64, ..belief.clone() };
        for (edge, &cost) in real.edges.iter_mut().zip(&self.costs) {
            make_certain(edge);
            edge.cost = cost;
        }
        let sorties: Vec<_> = plan.steps.iter().map(|step| step.sorties.clone()).collect();
        let priced = Plan::from_routes(&real, plan.routes.clone(), &sorties)?;
        Ok(priced.steps.into_iter().next().unwrap_or_default())
    }
}

fn interval(edge: &Edge) -> (f64, f64) {
    ((edge.cost - edge.uncertainty_low).max(0.0), edge.cost + edge.uncertainty_high)
}

fn make_certain(edge: &mut Edge) {
    (edge.uncertainty_low, edge.uncertainty_high) = (0.0, 0.0);
}

fn passes(sortie: &Sortie, edge: &Edge) -> bool {
    let joins = |from: &String, to: &String| (from, to) == (&edge.from, &edge.to);
    sortie
        .nodes
        .windows(2)
        .any(|hop| joins(&hop[0], &hop[1]) || (!edge.one_way && joins(&hop[1], &hop[0])))
}

fn meets_goals(problem: &Problem, routes: &[Route]) -> bool {
    let held =
        |node: &String| routes.iter().filter(|route| route.nodes.last() == Some(node)).count();
    problem.goal.iter().all(|(node, &robots)| held(node) >= robots)
}

fn starts(routes: &[Route]) -> std::collections::BTreeMap<String, Start> {
    let mut names = std::collections::BTreeMap::<String, Vec<String>>::new();
    for (route, node) in routes.iter().filter_map(|route| Some((route, route.nodes.last()?))) {
        names.entry(node.clone()).or_default().push(route.robot.clone());
    }
    names.into_iter().map(|(node, names)| (node, Start::Names(names))).collect()
}
