//! When a run is over, and how it went.

use stalc_team::Phase;

use super::Simulation;
use crate::{Outcome, Summary};

impl Simulation {
    /// Starts the mission, and steps until it [is over](Self::is_over).
    pub fn run(&mut self) {
        let now_s = self.now_s();
        // A mission that has ended already refuses, and is over.
        _ = self.manager.start(now_s);
        while !self.is_over() {
            self.step();
        }
    }

    /// Whether the mission has ended and the robots stand, or a robot has collided, or the mission
    /// has taken far longer than its routes can explain.
    pub fn is_over(&self) -> bool {
        let has_ended =
            matches!(self.manager.phase(), Phase::Finished | Phase::Halted | Phase::Aborted);
        let stand = || self.units.iter().all(|unit| unit.body.velocity().speed_mps.abs() < 0.01);
        (has_ended && self.is_report_due() && stand())
            || self.judge.collisions() > 0
            || self.is_overdue()
    }

    /// The run so far. `wall_s` is left for the caller, who has a clock.
    pub fn summary(&self) -> Summary {
        let orders = self.manager.orders();
        let (outcome, reason) = match self.manager.phase() {
            _ if self.judge.collisions() > 0 => {
                (Outcome::Collision, "a robot has collided".to_owned())
            }
            Phase::Finished if self.judge.goals_are_met(orders) => {
                (Outcome::Success, String::new())
            }
            Phase::Finished => {
                (Outcome::Unfinished, "the robots have parked too far from a goal".to_owned())
            }
            Phase::Halted => (Outcome::Halted, self.manager.status(self.now_s()).reason),
            phase => (Outcome::Unfinished, format!("the mission was still {phase}")),
        };
        Summary {
            outcome,
            reason,
            seed: self.seed,
            simulated_s: self.now_s(),
            plans: self.courses.len(),
            ..self.judge.summary(orders, self.field().map(AsRef::as_ref))
        }
    }

    /// Half an hour, and three times what the robots would need to drive each plan one by one.
    fn is_overdue(&self) -> bool {
        let Some((since_s, course)) = self.courses.last() else { return false };
        let paths = course.routes.iter().flat_map(|route| &route.paths);
        let driving_s = || {
            paths.map(|path| path.length_m()).sum::<f64>()
                / self.scenario.mission.tuning.vehicle.max_speed_mps
        };
        let spent_s = self.now_s() - since_s - 1800.0;
        spent_s > 0.0 && spent_s > 3.0 * driving_s()
    }
}
