//! Deciding whether a mission has been carried out.

use stalc_grid::Point;

use super::Manager;
use crate::{Course, EventKind, Phase, Refusal};

impl Manager {
    /// The course is driven: the mission is finished if the robots really are where they should be.
    pub(super) fn conclude(&mut self, now_s: f64, course: &Course) {
        let open: Vec<u32> = self.orders.open_tasks().map(|task| task.id).collect();
        if let Some(goal) = self.short_goal() {
            self.fall_short(now_s, format!("Too few robots have reached goal {}.", goal + 1));
        } else if let Some(id) = open.iter().find(|id| !course.unreachable_tasks.contains(id)) {
            self.fall_short(now_s, format!("Task {id} was not reached."));
        } else if !open.is_empty() {
            let ids: Vec<String> = open.iter().map(u32::to_string).collect();
            self.halt(
                now_s,
                &Refusal::NoPlan(format!("no robot can drive to task {}", ids.join(", "))),
            );
        } else {
            self.finish(now_s);
        }
    }

    /// The first goal that has too few robots around it.
    pub(super) fn short_goal(&self) -> Option<usize> {
        let robots_near = |at: Point, radius_m: f64| {
            self.members.iter().filter(|member| (member.position() - at).norm() <= radius_m).count()
        };
        let parking_m =
            |robots: usize| 2.0 * self.tuning.separation_m() * (3.0 + robots.min(20) as f64);
        self.orders
            .goals
            .iter()
            .position(|goal| robots_near(goal.at, parking_m(goal.robots)) < goal.robots)
    }

    pub(super) fn finish(&mut self, now_s: f64) {
        self.mode = Phase::Finished;
        self.log(now_s, EventKind::Progress, "The mission is finished.".to_owned());
    }

    /// Driving does not count as getting somewhere here, or a robot would shuttle for ever to a
    /// task that it cannot get near.
    fn fall_short(&mut self, now_s: f64, why: String) {
        const MOST_SHORTFALLS: u32 = 2;
        self.recovery.shortfalls += 1;
        if self.recovery.shortfalls <= MOST_SHORTFALLS {
            return self.try_again(now_s, why);
        }
        self.give_up(now_s, &why);
    }
}
