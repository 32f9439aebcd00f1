//! Noticing that things have gone wrong, and replanning, but not for ever.

use stalc_control::{Activity, StopReason};

use super::Manager;
use crate::traffic::Disc;
use crate::{EventKind, Phase, Refusal};

/// How often the manager replans by itself before it halts, unless the team gets somewhere.
const MOST_ATTEMPTS: u32 = 5;
/// A robot that stands this far from its path was moved, or was not where the mission file has it.
const MISPLACED_M: f64 = 2.0;
/// A stop that comes and goes is logged no more often than this.
const REPEAT_AFTER_S: f64 = 30.0;

#[derive(Default)]
pub(super) struct Recovery {
    pub(super) wants_plan: bool,
    /// The reservations are void, so no robot drives until there is a new plan.
    pub(super) standstill: bool,
    /// What robots have found in their way.
    pub(super) found: Vec<Disc>,
    /// The robots that were lost when the mission halted. It may go on when one is back.
    pub(super) missed: Vec<usize>,
}

impl Manager {
    /// Acts on what a robot has just reported.
    pub(super) fn notice(&mut self, now_s: f64, robot: usize, before: Option<Activity>) {
        let activity = self.members[robot].activity();
        if let Some(Activity::Stopped(reason)) = activity
            && activity != before
            && self.mode == Phase::Running
            && !matches!(reason, StopReason::ManagerSilent | StopReason::NoSafeTrajectory)
        {
            let text = format!("{} has stopped: {reason}.", self.name(robot));
            let mut recent =
                self.events.iter().rev().take_while(|event| now_s - event.time_s < REPEAT_AFTER_S);
            if !recent.any(|event| event.text == text) {
                self.log(now_s, EventKind::Trouble, text);
            }
        }
        // A robot that keeps coming and going would otherwise have the team replan for ever.
        let is_back = self.members[robot].lost && self.members[robot].is_able(now_s);
        if is_back && self.headway.attempts() < MOST_ATTEMPTS {
            self.headway.attempt();
            self.members[robot].lost = false;
            self.recovery.wants_plan |=
                self.trouble.is_none() || self.recovery.missed.contains(&robot);
            self.log(now_s, EventKind::Progress, format!("{} is back.", self.name(robot)));
        }
    }

    pub(super) fn look_for_trouble(&mut self, now_s: f64) {
        let robots = 0..self.members.len();
        for robot in robots.clone() {
            let unable_s = now_s - self.members[robot].able_s;
            if self.is_available(robot) && unable_s > self.tuning.manager.patience_s {
                self.members[robot].lost = true;
                // A halted team must not drive off because someone has pressed a robot's stop.
                self.recovery.wants_plan |= self.trouble.is_none();
                let state = if self.members[robot].is_heard(now_s) { "stopped" } else { "silent" };
                let text = format!(
                    "{} has been {state} for {unable_s:.0} s: planning without it.",
                    self.name(robot)
                );
                self.log(now_s, EventKind::Trouble, text);
            }
        }
        if !self.is_driving() {
            return;
        }
        if let Some(robot) = robots.clone().find(|&robot| self.is_misplaced(now_s, robot)) {
            return self.stand_and_replan(
                now_s,
                format!("{} is not where the plan has it.", self.name(robot)),
            );
        }
        let is_awaited = |robot| self.is_available(robot) && !self.members[robot].is_able(now_s);
        if self.is_replanning_by_itself() || self.flights.are_awaited(now_s) {
            self.headway.restart_clocks(now_s);
        } else if robots.clone().any(is_awaited) {
            self.headway.await_robot(now_s);
        }
        if self.is_replanning_by_itself() {
            return;
        }
        if let Some((robot, at)) =
            robots.into_iter().find_map(|robot| Some((robot, self.blocked_at(now_s, robot)?)))
        {
            self.mark_obstacles(robot, at);
            self.try_again(now_s, format!("{} finds its way blocked.", self.name(robot)));
        } else if self.headway.is_stalled(now_s, &self.tuning.manager) {
            self.try_again(now_s, "The team makes no progress.".to_owned());
        }
    }

    /// Replans, or halts if that has been tried often enough.
    pub(super) fn try_again(&mut self, now_s: f64, why: String) {
        self.log(now_s, EventKind::Trouble, why.clone());
        if self.headway.attempt() <= MOST_ATTEMPTS {
            self.recovery.wants_plan = true;
        } else if !self.orders.goals.is_empty() && self.short_goal().is_none() {
            // The robots that are stuck were only looking for better spots, or are not needed.
            self.finish(now_s);
        } else {
            self.recovery.wants_plan = false;
            let reason = format!("replanning has not helped: {}", why.trim_end_matches('.'));
            self.halt(now_s, &Refusal::NoPlan(reason));
        }
    }

    /// There is no way on, unless marks are to blame.
    pub(super) fn retry_or_halt(&mut self, now_s: f64, refusal: &Refusal) {
        if self.forget_doubtful_marks(refusal) {
            self.try_again(now_s, format!("{refusal}."));
        } else {
            self.halt(now_s, refusal);
        }
    }

    pub(super) fn stand_and_replan(&mut self, now_s: f64, why: String) {
        self.recovery.standstill = true;
        self.permits_sent_s = f64::NEG_INFINITY;
        self.try_again(now_s, why);
    }

    pub(super) fn halt(&mut self, now_s: f64, refusal: &Refusal) {
        self.trouble = Some(refusal.to_string());
        let is_missed =
            |robot: &usize| self.members[*robot].lost && !self.orders.is_taken_out(*robot);
        self.recovery.missed = (0..self.members.len()).filter(is_missed).collect();
        self.permits_sent_s = f64::NEG_INFINITY;
        self.log(now_s, EventKind::Trouble, format!("The mission cannot go on: {refusal}."));
    }

    fn is_misplaced(&self, now_s: f64, robot: usize) -> bool {
        let member = &self.members[robot];
        let stands = match member.activity() {
            Some(Activity::Stopped(reason)) => reason != StopReason::NoSafeTrajectory,
            activity => matches!(activity, Some(Activity::Idle | Activity::Paused)),
        };
        let drive = self.execution.as_ref().and_then(|execution| execution.drive(robot));
        drive.is_some_and(|drive| {
            stands
                && member.is_heard(now_s)
                && member.is_at_rest()
                && drive.off_path_m(member.position(), MISPLACED_M) > MISPLACED_M
        })
    }
}
