//! The team-planning problem, its cost and its solvers.
//!
//! ```
//! use stalc_planner::{Edge, Limits, Node, Overwatch, Problem, Start, Status, solve};
//!
//! let mut problem = Problem::default();
//! problem.nodes = vec![Node::new("wood"), Node::new("barn")];
//! problem.edges.push(Edge::new("wood", "barn", 100.0));
//! problem.overwatch.push(Overwatch::new("wood", "wood", "barn", 60.0));
//! problem.start.insert("wood".into(), Start::Count(2));
//! problem.goal.insert("barn".into(), 1);
//!
//! let plan = solve(&problem, &Limits::default())?;
//! assert_eq!((plan.status, plan.cost), (Status::Optimal, 41.0));
//! assert_eq!(plan.steps[0].watches[0].robots, ["r2"]);
//! # Ok::<(), stalc_planner::PlanError>(())
//! ```
//!
//! Structs may gain fields. Start from `new` or `default`, as above, and then set what differs.

mod best;
mod budget;
mod error;
mod explain;
mod ledger;
mod lenient;
mod limits;
mod local;
mod milp;
mod model;
mod plan;
mod pricing;
mod problem;
mod proof;
mod reach;
mod rehearsal;
mod routes;
mod rules;
mod schedule;
mod scouting;
mod solver;
#[cfg(test)]
mod tests;
mod transport;
mod validate;

pub use error::PlanError;
pub use limits::{Cancel, Limits};
pub use milp::Engine;
pub use plan::{Move, Plan, Route, Sortie, Status, Step, Watch};
pub use problem::{Edge, FORMAT_VERSION, Node, Overwatch, Problem, Scouts, Start};
pub use rehearsal::{Awareness, Inspection, Outcome, Rehearsal};

use best::Best;
use budget::Budget;
use explain::Explainer;
use model::Model;
use reach::Reach;
use schedule::Schedule;

/// The work of the plan that is there in case a MILP engine is late.
const FALLBACK_WORK: u64 = Limits::WORK_PER_SECOND / 100;

/// Finds the cheapest plan, or the best one within the limits, with a true lower bound.
///
/// It runs on the calling thread alone, so nothing is left running when it returns.
pub fn solve(problem: &Problem, limits: &Limits) -> Result<Plan, PlanError> {
    plan_with(problem, limits, Model::new, search)
}

/// Like [`solve`], but by a mixed-integer linear program. That is slower on nearly every problem,
/// and serves as an independent check.
///
/// The call keeps the time limit and heeds a cancel, but the engine cannot be interrupted: its thread
/// runs on until it notices the time limit, or else to its end. A limit on work does not reach it.
/// So a program that lives on should use [`solve`].
pub fn solve_milp(problem: &Problem, engine: Engine, limits: &Limits) -> Result<Plan, PlanError> {
    plan_with(problem, limits, Model::new, |model, first, budget| {
        let mut best = Best::new(model, first.clone());
        if best.is_proved() {
            return best;
        }
        let fallback = budget.within(FALLBACK_WORK, |budget| search(model, first, budget));
        best.offer(model, &fallback.schedule);
        milp::improve(model, engine, &mut best, budget);
        best.raise_bound(fallback.lower_bound);
        best
    })
}

impl Plan {
    /// Prices and explains given routes, with the scouts' sorties by step, if any. Of a sortie, only
    /// `nodes` is read. The lower bound is zero.
    pub fn from_routes(
        problem: &Problem,
        routes: Vec<Route>,
        sorties: &[Vec<Sortie>],
    ) -> Result<Self, PlanError> {
        problem.validate()?;
        let model = Model::new(problem);
        let (walks, schedule) = routes::read(problem, &model, routes, sorties)?;
        rules::check(&model, &schedule).map_err(|rule| PlanError::invalid("routes", rule))?;
        Ok(Explainer { problem, model: &model, schedule: &schedule, walks: &walks }.plan(0.0))
    }
}

/// Like [`solve`], if an edge that has been inspected stayed known.
fn solve_without_fading(problem: &Problem, limits: &Limits) -> Result<Plan, PlanError> {
    plan_with(problem, limits, |problem| Model::new(problem).without_fading(), search)
}

fn plan_with(
    problem: &Problem,
    limits: &Limits,
    model: fn(&Problem) -> Model,
    method: impl FnOnce(&Model, Schedule, &mut Budget) -> Best,
) -> Result<Plan, PlanError> {
    let mut budget = Budget::new(limits);
    problem.validate()?;
    let mut model = model(problem);
    let reach = Reach::new(&model);
    reach.check(&model, problem)?;
    let mut first = reach.direct_schedule(&model);
    if problem.steps.is_none() {
        (model.steps, first) = solver::choose_horizon(&model, first);
    }
    let Best { schedule, lower_bound, .. } = method(&model, first, &mut budget);
    if limits.cancel.is_cancelled() {
        return Err(PlanError::Cancelled);
    }
    let walks = routes::walks(problem, &model, &schedule);
    Ok(Explainer { problem, model: &model, schedule: &schedule, walks: &walks }.plan(lower_bound))
}

fn search(model: &Model, first: Schedule, budget: &mut Budget) -> Best {
    if model.is_uncertain {
        scouting::solve(model, first, budget)
    } else {
        solver::solve(model, first, budget)
    }
}
