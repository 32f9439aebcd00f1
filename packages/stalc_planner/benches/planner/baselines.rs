//! Runs each method in a process of its own, so that it can be stopped after so much CPU time.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::Duration;

use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};
use stalc_planner::{Engine, Limits, Plan, Problem, Status, solve, solve_milp};

use crate::common::Fallible;
use crate::graph::Graph;
use crate::{joint, published};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Method {
    Ours,
    Highs,
    Cbc,
    Published,
    PerRobot,
    JointState,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Run {
    /// The optimum, if it was proved.
    pub cost: Option<f64>,
    /// To the proof, or to giving up.
    pub cpu_s: f64,
}

impl Method {
    pub(crate) fn run(self, problem: &Problem, cap_s: f64) -> Fallible<Run> {
        let mut command = Command::new(std::env::current_exe()?);
        let mut child =
            command.arg("child").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        serde_json::to_writer(child.stdin.take().ok_or("no pipe")?, &(self, problem, cap_s))?;
        Ok(serde_json::from_slice(&child.wait_with_output()?.stdout)?)
    }

    fn optimum(self, problem: &Problem) -> Option<f64> {
        let proved = |plan: Plan| (plan.status == Status::Optimal).then_some(plan.cost);
        let limits = Limits::default();
        match self {
            Self::Ours => proved(solve(problem, &limits).ok()?),
            Self::Highs => proved(solve_milp(problem, Engine::Highs, &limits).ok()?),
            Self::Cbc => proved(solve_milp(problem, Engine::Cbc, &limits).ok()?),
            Self::Published => published::by_counts(&Graph::new(problem)),
            Self::PerRobot => published::by_robots(&Graph::new(problem)),
            Self::JointState => joint::search(&Graph::new(problem)),
        }
    }
}

/// The child's side of [`Method::run`].
pub(crate) fn serve() -> Fallible {
    let (method, problem, cap_s): (Method, Problem, f64) =
        serde_json::from_reader(std::io::stdin().lock())?;
    let (sender, receiver) = std::sync::mpsc::channel();
    let clock = ProcessTime::now();
    std::thread::spawn(move || {
        sender.send(Run { cost: method.optimum(&problem), cpu_s: clock.elapsed().as_secs_f64() })
    });
    let run = loop {
        match receiver.recv_timeout(Duration::from_millis(50)) {
            Ok(run) => break run,
            Err(std::sync::mpsc::RecvTimeoutError::Disconnected) => {
                return Err("the method failed".into());
            }
            Err(_) if clock.elapsed().as_secs_f64() >= cap_s => {
                break Run { cost: None, cpu_s: cap_s };
            }
            Err(_) => {}
        }
    };
    println!("{}", serde_json::to_string(&run)?);
    Ok(())
}

impl Run {
    /// Fails if the two proved different optima.
    pub(crate) fn checked_against(self, other: &Self) -> Fallible<Self> {
        match (self.cost, other.cost) {
            (Some(a), Some(b)) if (a - b).abs() > 1e-5 * b => {
                Err(format!("optima {a} and {b}").into())
            }
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let decimals = (1.0 - self.cpu_s.log10().floor()).clamp(0.0, 4.0) as usize;
        write!(
            formatter,
            "{}{:.decimals$}",
            if self.cost.is_some() { "" } else { "> " },
            self.cpu_s
        )
    }
}
