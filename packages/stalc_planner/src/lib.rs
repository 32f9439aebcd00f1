//! The team-planning problem, its cost and its solvers.
#![allow(dead_code)]

mod budget;
mod error;
mod local;
mod proof;
mod solver;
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
    let mut budget = budget::Budget::new(limits);
    problem.validate()?;
    let model = model::Model::new(problem);
    let reach = reach::Reach::new(&model);
    reach.fewest_steps(&model, problem)?;
    let best = solver::solve(&model, reach.direct_schedule(&model), &mut budget);
    if knob("W", 0.0) > 0.0 {
        eprint!("work {}M ", budget.spent() / 1_000_000);
    }
    if limits.cancel.is_cancelled() {
        return Err(PlanError::Cancelled);
    }
    Ok(explain::plan(problem, &model, &best.schedule, best.lower_bound))
}

fn knob(name: &str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        std::env::vars().filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?))).collect()
    });
    KNOBS.iter().find(|(k, _)| k == name).map_or(default, |(_, v)| *v)
}
