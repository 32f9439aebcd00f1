//! The mission's state, for displays.

use stalc_control::Activity;
use stalc_graph::Start;

use super::Manager;
use crate::execution::{Drive, Execution};
use crate::{Course, MissionStatus, Phase, Presence, Preview, RobotReport, Role};

impl Manager {
    /// The mission as it stands.
    pub fn status(&self, now_s: f64) -> MissionStatus {
        let (plan, step, last_step) = self.plan_and_steps();
        let steps =
            |course: &Course| course.plan.as_ref().map_or(1, |plan| plan.steps.len().max(1));
        MissionStatus {
            stamp_s: now_s,
            phase: self.phase(),
            reason: self.trouble.clone().unwrap_or_default(),
            planning: self.pending.is_some(),
            plan,
            step,
            last_step,
            steps: self.course().map_or(0, |course| steps(course) as u32),
            robots: (0..self.members.len()).map(|robot| self.report(now_s, robot)).collect(),
            found_obstacles: self.recovery.found.iter().map(|disc| disc.polygon()).collect(),
            inspections: self.knowledge.inspections.clone(),
            preview: self.previewed.as_ref().map(|previewed| previewed.comparison),
        }
    }

    /// A previewed course beside what remains of the present one.
    pub(super) fn compare(&self, previewed: &Course, starts: &[Start]) -> Preview {
        let remaining = |execution: &Execution| {
            let legs: Vec<_> = execution.drives.iter().flatten().map(Drive::remaining).collect();
            let trips = execution.later_stages.iter().flat_map(|stage| &stage.trips);
            let paths = legs.iter().chain(trips.map(|trip| trip.guide.as_ref()));
            let cost = match &execution.course.plan {
                Some(plan) => plan
                    .steps
                    .iter()
                    .skip(execution.stage.step as usize - 1)
                    .map(|step| step.cost)
                    .sum(),
                None => paths.clone().map(|path| path.length_m()).sum(),
            };
            (cost, paths.map(|path| previewed.graph.field.exposure(path)).sum())
        };
        let going_on = self.execution.as_ref().filter(|_| self.mode != Phase::Finished);
        let (present_cost, present_exposure) = going_on.map_or((0.0, 0.0), remaining);
        // The present legs begin where the robots are, but the previewed routes at nodes.
        let approaches = starts.iter().filter_map(|start| previewed.approach(start));
        let approach: f64 = approaches.map(|path| previewed.graph.field.exposure(&path)).sum();
        let (cost, exposure) = (previewed.cost(), approach + previewed.exposure());
        Preview { plan: previewed.number, cost, exposure, present_cost, present_exposure }
    }

    fn report(&self, now_s: f64, robot: usize) -> RobotReport {
        let member = &self.members[robot];
        let presence = if self.orders.is_taken_out(robot) {
            Presence::TakenOut
        } else if member.lost {
            Presence::Lost
        } else if member.is_heard(now_s) {
            Presence::Present
        } else {
            Presence::Silent
        };
        let role = self.execution.as_ref().map_or(Role::Holding, |execution| execution.role(robot));
        RobotReport {
            name: self.name(robot).to_owned(),
            pose: member.pose,
            speed_mps: member.speed_mps(),
            age_s: member.age_s(now_s),
            presence,
            role,
            activity: member.activity(),
            note: self.note(now_s, robot, presence, role),
        }
    }

    fn note(&self, now_s: f64, robot: usize, presence: Presence, role: Role) -> String {
        let drive = self.execution.as_ref().and_then(|execution| execution.drive(robot));
        let words = match (presence, self.members[robot].activity()) {
            (Presence::TakenOut, _) => "taken out",
            (Presence::Lost, Some(Activity::Stopped(reason))) => {
                return format!("planned without: {reason}");
            }
            (Presence::Lost, _) if self.members[robot].is_heard(now_s) => {
                "missing too often: planned without, until the next start"
            }
            (Presence::Lost, _) => "silent for too long: planned without",
            (_, None) => "not heard yet",
            (Presence::Silent, _) => "silent: the team waits for it",
            (_, Some(Activity::Stopped(reason))) => return format!("stopped: {reason}"),
            _ if self.phase() != Phase::Running => {
                return format!("standing: the mission is {}", self.phase());
            }
            (_, Some(Activity::Driving)) => "driving",
            (_, Some(Activity::BackingOut)) => "stuck: backing out",
            (_, Some(Activity::Blocked { .. })) => "its way is blocked",
            (_, Some(Activity::Waiting)) => match drive.and_then(Drive::gives_way_to) {
                Some(other) => return format!("giving way to {}", self.name(other)),
                None => "waiting for the way ahead to clear",
            },
            _ if role == Role::Watching => "watching over its team-mates",
            _ if drive.is_none() || self.is_replanning_by_itself() => "waiting for a plan",
            _ => "parked until the step ends",
        };
        words.to_owned()
    }
}
