//! Deciding whether a mission has been carried out.

use stalc_grid::Point;

use super::Manager;
use crate::arrival::short_goal;
use crate::roster::Member;
use crate::{Course, EventKind, Phase, Refusal};

impl Manager {
    /// The course is driven: the mission is finished if the robots really are where they should be.
    pub(super) fn conclude(&mut self, now_s: f64, course: &Course) {
        let open: Vec<u32> = self.orders.open_tasks().map(|task| task.id).collect();
        if let Some(goal) = self.short_goal() {
            self.try_again(now_s, format!("Too few robots have reached goal {}.", goal + 1));
        } else if let Some(id) = open.iter().find(|id| !course.unreachable_tasks.contains(id)) {
            self.try_again(now_s, format!("Task {id} was not reached."));
        } else if !open.is_empty() {
            let ids: Vec<String> = open.iter().map(u32::to_string).collect();
            self.retry_or_halt(
                now_s,
                &Refusal::NoPlan(format!("no robot can drive to task {}", ids.join(", "))),
            );
        } else {
            self.finish(now_s);
        }
    }

    /// The first goal that has too few robots around it.
    pub(super) fn short_goal(&self) -> Option<usize> {
        let places: Vec<Point> = self.members.iter().map(Member::position).collect();
        let team = (0..places.len()).filter(|&robot| self.is_available(robot)).collect();
        short_goal(&self.orders.goals, &places, team, self.tuning.separation_m())
    }

    pub(super) fn finish(&mut self, now_s: f64) {
        self.mode = Phase::Finished;
        self.log(now_s, EventKind::Progress, "The mission is finished.".to_owned());
    }
}
