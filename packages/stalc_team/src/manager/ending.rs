//! Deciding whether a mission has been carried out.

use stalc_graph::Goal;

use super::Manager;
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
            self.halt(
                now_s,
                &Refusal::NoPlan(format!("no robot can drive to task {}", ids.join(", "))),
            );
        } else {
            self.finish(now_s);
        }
    }

    /// The first goal that has too few robots around it. Each may have had to park a little behind
    /// all that are nearer, as in a lane.
    pub(super) fn short_goal(&self) -> Option<usize> {
        let is_met = |goal: &Goal| {
            let mut distances_m: Vec<f64> =
                self.members.iter().map(|member| (member.position() - goal.at).norm()).collect();
            distances_m.sort_by(f64::total_cmp);
            let is_parked = |(nearer, distance_m): &(usize, &f64)| {
                **distance_m <= self.tuning.separation_m() * (4.0 + 1.4 * *nearer as f64)
            };
            distances_m.iter().enumerate().filter(is_parked).count() >= goal.robots
        };
        self.orders.goals.iter().position(|goal| !is_met(goal))
    }

    pub(super) fn finish(&mut self, now_s: f64) {
        self.mode = Phase::Finished;
        self.log(now_s, EventKind::Progress, "The mission is finished.".to_owned());
    }
}
