//! The team-planning problem, its cost and its solvers.
#![allow(dead_code)]

mod error;
mod explain;
mod lenient;
mod limits;
mod model;
mod plan;
mod pricing;
mod problem;
mod reach;
mod schedule;
mod transport;
mod validate;

pub use error::PlanError;
pub use limits::{Cancel, Limits};
pub use plan::{Move, Plan, Route, Sortie, Status, Step, Watch};
pub use problem::{Edge, FORMAT_VERSION, Node, Overwatch, Problem, Scouts, Start};

/// Finds the cheapest plan, or the best one within the limits.
pub fn solve(problem: &Problem, limits: &Limits) -> Result<Plan, PlanError> {
    problem.validate()?;
    let model = model::Model::new(problem);
    let reach = reach::Reach::new(&model);
    reach.fewest_steps(&model, problem)?;
    if limits.cancel.is_cancelled() {
        return Err(PlanError::Cancelled);
    }
    Ok(explain::plan(problem, &model, &reach.direct_schedule(&model), 0.0))
}
