//! `graph_planner`: the team planner as a service. It keeps nothing between requests.

use std::time::{Duration, Instant};

use r2r::ServiceRequest;
use r2r::stalc_msgs::srv::SolveProblem::{Request, Response, Service};
use serde::{Deserialize, Serialize};
use stalc_grid::SettingError;
use stalc_planner::{Cancel, Limits, PlanError, Problem, Status};
use stalc_ros::{Level, Node, NodeError};

use crate::service::respond;
use crate::topics;
use crate::wire::Wire;

const LONGEST_LIMIT_S: f64 = 86_400.0;
/// At shutdown, callers are told of the cancellation if that takes no longer than this.
const LONGEST_FAREWELL: Duration = Duration::from_secs(3);

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Parameters {
    /// For a request that gives none.
    time_limit_s: f64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { time_limit_s: 5.0 }
    }
}

enum Event {
    Request(Box<ServiceRequest<Service>>),
    Answered(String),
}

/// Runs the node until it is told to end.
pub fn graph_planner() -> Result<(), NodeError> {
    let mut node = Node::new("graph_planner", topics::NAMESPACE)?;
    let parameters: Parameters = node.parameters()?;
    let default_limit = time_limit(parameters.time_limit_s)?;
    node.serve(topics::PLAN, |request| Event::Request(Box::new(request)))?;

    let (mut cancel, mut unanswered) = (Cancel::default(), 0);
    while node.is_running() {
        for event in node.spin() {
            match event {
                Event::Request(request) => {
                    std::mem::take(&mut cancel).cancel();
                    let (cancel, arrived) = (cancel.clone(), Instant::now());
                    unanswered += 1;
                    node.in_background(move || {
                        let response = solve(&request.message, arrived, default_limit, cancel);
                        let message = response.message.clone();
                        respond(*request, response);
                        Event::Answered(message)
                    });
                }
                Event::Answered(message) => {
                    unanswered -= 1;
                    node.diagnostics.figure("last_answer", message);
                }
            }
        }
        node.diagnostics.state(Level::Ok, "ready");
        node.diagnostics.figure("unanswered", unanswered);
    }

    cancel.cancel();
    let began = Instant::now();
    while unanswered > 0 && began.elapsed() < LONGEST_FAREWELL {
        unanswered -=
            node.spin().iter().filter(|event| matches!(event, Event::Answered(_))).count();
    }
    Ok(())
}

fn solve(request: &Request, arrived: Instant, default_limit: Duration, cancel: Cancel) -> Response {
    let is_default = request.time_limit_s == 0.0;
    let limit = if is_default { Ok(default_limit) } else { time_limit(request.time_limit_s) };
    let (problem, limit) = match (Problem::unpack(&request.problem), limit) {
        (Ok(problem), Ok(limit)) => (problem, limit),
        (Err(cause), _) => return failure(Response::INVALID as u8, cause),
        (_, Err(cause)) => return failure(Response::INVALID as u8, cause),
    };
    let limits = Limits::default().with_time(limit.saturating_sub(arrived.elapsed()));
    match stalc_planner::solve(&problem, &limits.with_cancel(cancel)) {
        Ok(plan) => {
            let message = match plan.status {
                Status::Optimal => format!("cost {:.2}, proved optimal", plan.cost),
                Status::Feasible => format!("cost {:.2}, bound {:.2}", plan.cost, plan.lower_bound),
            };
            Response { success: true, message, outcome: Response::SOLVED as u8, plan: plan.pack() }
        }
        Err(error @ PlanError::Invalid { .. }) => failure(Response::INVALID as u8, error),
        Err(error @ PlanError::Cancelled) => failure(Response::CANCELLED as u8, error),
        Err(error) => failure(Response::NO_PLAN as u8, error),
    }
}

fn failure(outcome: u8, cause: impl ToString) -> Response {
    Response { success: false, message: cause.to_string(), outcome, ..Response::default() }
}

fn time_limit(limit_s: f64) -> Result<Duration, SettingError> {
    SettingError::check("time_limit_s", limit_s, 0.0..=LONGEST_LIMIT_S)?;
    Ok(Duration::from_secs_f64(limit_s))
}
