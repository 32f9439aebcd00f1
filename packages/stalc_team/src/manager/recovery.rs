//! Noticing that things have gone wrong, and replanning, but not for ever.

use std::sync::Arc;

use stalc_control::{Activity, StopReason};

use super::Manager;
use crate::traffic::Disc;
use crate::{Course, EventKind, ManagerSettings, Phase, Refusal};

/// How often the manager replans by itself before it halts, unless the team gets somewhere.
const MOST_ATTEMPTS: u32 = 5;
/// The driving, by all robots together, that counts as getting somewhere.
const HEADWAY_M: f64 = 20.0;
/// However far the team drives between them, so many troubles call for the operator.
const MOST_TROUBLES: u32 = 30;
/// A robot that stands this far from its path was moved, or was not where the mission file has it.
const MISPLACED_M: f64 = 2.0;

/// A stop that comes and goes is logged no more often than this.
const REPEAT_AFTER_S: f64 = 30.0;

pub(super) struct Recovery {
    pub(super) wants_plan: bool,
    /// The reservations are void, so no robot drives until there is a new plan.
    pub(super) standstill: bool,
    /// Where robots have found their way blocked.
    pub(super) found: Vec<Disc>,
    /// When a robot last got further, or the team last had a reason to wait.
    pub(super) progressed_s: f64,
    /// The same, but waiting for a robot is no reason: one that keeps failing must not stall all.
    pub(super) moved_s: f64,
    /// The mission halted while a robot was lost, and may go on when that one is back.
    awaits_return: bool,
    /// How often a course has been driven to its end without meeting the orders.
    pub(super) shortfalls: u32,
    pub(super) restarted_s: f64,
    attempts: u32,
    troubles: u32,
    driven_since_attempt_m: f64,
}

impl Recovery {
    pub(super) fn new(now_s: f64) -> Self {
        Self {
            wants_plan: true,
            standstill: false,
            found: Vec::new(),
            progressed_s: now_s,
            moved_s: now_s,
            awaits_return: false,
            shortfalls: 0,
            restarted_s: f64::NEG_INFINITY,
            attempts: 0,
            troubles: 0,
            driven_since_attempt_m: 0.0,
        }
    }

    pub(super) fn progress(&mut self, now_s: f64, gained_m: f64) {
        if gained_m > 0.02 {
            self.restart_clocks(now_s);
        }
        self.driven_since_attempt_m += gained_m;
        if self.driven_since_attempt_m > HEADWAY_M {
            self.attempts = 0;
        }
    }

    pub(super) fn restart_clocks(&mut self, now_s: f64) {
        (self.progressed_s, self.moved_s) = (now_s, now_s);
    }

    /// The operator has acted, so earlier failures no longer count.
    pub(super) fn forgive(&mut self) {
        (self.attempts, self.shortfalls, self.troubles) = (0, 0, 0);
    }

    /// Counts an attempt. Returns how many were made since the team last got somewhere.
    pub(super) fn attempt(&mut self) -> u32 {
        self.driven_since_attempt_m = 0.0;
        self.attempts += 1;
        self.attempts
    }

    pub(super) fn attempts(&self) -> u32 {
        self.attempts
    }

    pub(super) fn start_over(&mut self) {
        self.found.clear();
        self.forgive();
        self.wants_plan = true;
        self.standstill = true;
    }
}

impl Manager {
    pub(super) fn is_available(&self, robot: usize) -> bool {
        !self.members[robot].lost && !self.orders.is_taken_out(robot)
    }

    /// Just after a restart, the saved poses are old, and robots may still be rolling to a stop.
    pub(super) fn is_regrouping(&self, now_s: f64) -> bool {
        const LONGEST_S: f64 = 5.0;
        (0.0..LONGEST_S).contains(&(now_s - self.recovery.restarted_s))
            && !self.members.iter().all(|member| member.is_heard(now_s) && member.is_at_rest())
    }

    /// Since a restart, some robot has not been heard: it may stand anywhere on its last leg.
    pub(super) fn misses_a_robot(&self) -> bool {
        let is_unheard = |robot| self.is_available(robot) && self.members[robot].status.is_none();
        self.recovery.restarted_s.is_finite() && (0..self.members.len()).any(is_unheard)
    }

    /// What was found, and wherever the robots that are left out may stand.
    pub(super) fn obstacles(&self, now_s: f64, left_out: &[usize]) -> Vec<Disc> {
        let radius_m = self.tuning.vehicle.radius_m();
        let mut discs = self.recovery.found.clone();
        for &robot in left_out {
            let reach = self.committed(now_s, robot);
            discs.extend(reach.samples(radius_m).map(|(_, centre)| Disc { centre, radius_m }));
        }
        discs
    }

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
        if self.members[robot].lost && self.members[robot].is_able(now_s) {
            self.members[robot].lost = false;
            self.recovery.wants_plan |= self.trouble.is_none() || self.recovery.awaits_return;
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
            self.recovery.restart_clocks(now_s);
        } else if robots.clone().any(is_awaited) {
            self.recovery.progressed_s = now_s;
        }
        if self.is_replanning_by_itself() {
            return;
        }
        if let Some((robot, at)) =
            robots.into_iter().find_map(|robot| Some((robot, self.blocked_at(now_s, robot)?)))
        {
            self.note_obstacle(robot, at);
            self.try_again(now_s, format!("{} finds its way blocked.", self.name(robot)));
        } else if self.is_stalled(now_s) {
            self.try_again(now_s, "The team makes no progress.".to_owned());
        }
    }

    /// Replans, or halts if that has been tried often enough.
    pub(super) fn try_again(&mut self, now_s: f64, why: String) {
        self.log(now_s, EventKind::Trouble, why.clone());
        // With no step left to drive, robots were only looking for better spots.
        let has_no_steps =
            |course: &Arc<Course>| course.plan.as_ref().is_some_and(|plan| plan.steps.is_empty());
        if self.course().is_some_and(has_no_steps)
            && self.recovery.attempts() > 1
            && self.short_goal().is_none()
        {
            return self.finish(now_s);
        }
        self.recovery.troubles += 1;
        if self.recovery.attempt() <= MOST_ATTEMPTS && self.recovery.troubles <= MOST_TROUBLES {
            self.recovery.wants_plan = true;
        } else {
            self.give_up(now_s, &why);
        }
    }

    pub(super) fn give_up(&mut self, now_s: f64, why: &str) {
        self.recovery.wants_plan = false;
        let reason = format!("replanning has not helped: {}", why.trim_end_matches('.'));
        self.halt(now_s, &Refusal::NoPlan(reason));
    }

    pub(super) fn stand_and_replan(&mut self, now_s: f64, why: String) {
        self.recovery.standstill = true;
        self.permits_sent_s = f64::NEG_INFINITY;
        self.try_again(now_s, why);
    }

    pub(super) fn halt(&mut self, now_s: f64, refusal: &Refusal) {
        self.trouble = Some(refusal.to_string());
        self.recovery.awaits_return = self.members.iter().any(|member| member.lost);
        self.permits_sent_s = f64::NEG_INFINITY;
        self.log(now_s, EventKind::Trouble, format!("The mission cannot go on: {refusal}."));
    }

    fn is_stalled(&self, now_s: f64) -> bool {
        let ManagerSettings { stall_s, patience_s, .. } = self.tuning.manager;
        now_s - self.recovery.progressed_s > stall_s
            || now_s - self.recovery.moved_s > patience_s + 2.0 * stall_s
    }

    fn is_misplaced(&self, now_s: f64, robot: usize) -> bool {
        let member = &self.members[robot];
        let stands = match member.activity() {
            Some(Activity::Stopped(reason)) => reason != StopReason::NoSafeTrajectory,
            activity => matches!(activity, Some(Activity::Idle | Activity::Paused)),
        };
        let drive = self.execution.as_ref().and_then(|execution| execution.drive(robot));
        drive.is_some_and(|drive| {
            let stretch_m = drive.progress_m - MISPLACED_M..=drive.granted_m;
            stands
                && member.is_heard(now_s)
                && member.is_at_rest()
                && drive.leg.path.project(member.position(), stretch_m).off_m > MISPLACED_M
        })
    }
}
