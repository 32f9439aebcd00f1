//! Marking the places where robots have found their way blocked.

use stalc_control::Activity;
use stalc_grid::Point;

use super::Manager;
use crate::Refusal;
use crate::traffic::Disc;

/// With so many marks beside it, a robot is more likely wedged than walled in.
const MOST_BESIDE: usize = 2;

impl Manager {
    pub(super) fn blocked_at(&self, now_s: f64, robot: usize) -> Option<Point> {
        let member = &self.members[robot];
        let status = member.status.as_ref().filter(|_| member.is_heard(now_s))?;
        let drive = self.execution.as_ref()?.drive(robot)?;
        match status.activity {
            Activity::Blocked { at } if status.leg == Some(drive.leg.id) => Some(at),
            _ => None,
        }
    }

    /// Marks are guesses. When they have not helped, they may be what shuts the robot in.
    /// Returns whether there were any.
    fn forget_marks_around(&mut self, robot: usize) -> bool {
        let marks = std::mem::take(&mut self.recovery.found);
        self.recovery.found =
            marks.iter().copied().filter(|mark| !self.is_beside(mark, robot)).collect();
        self.recovery.found.len() < marks.len()
    }

    fn is_beside(&self, mark: &Disc, robot: usize) -> bool {
        mark.grown(self.tuning.separation_m()).contains(self.members[robot].position())
    }

    /// Forgets the marks around a robot that is jammed. Returns whether there were any.
    pub(super) fn unjam(&mut self, refusal: &Refusal) -> bool {
        let Refusal::Jammed { robot } = refusal else { return false };
        self.orders.robot_index(robot).is_some_and(|robot| self.forget_marks_around(robot))
    }

    /// The manager's own plan has failed.
    pub(super) fn retry_or_halt(&mut self, now_s: f64, refusal: &Refusal) {
        if self.unjam(refusal) {
            self.try_again(now_s, format!("{refusal}."));
        } else {
            self.halt(now_s, refusal);
        }
    }

    /// Marks the path just beyond where a robot is stuck, unless a team-mate is what is there.
    /// An obstacle that is met again is larger than was thought, so its mark grows.
    pub(super) fn note_obstacle(&mut self, robot: usize, at: Point) {
        let Some(drive) = self.execution.as_ref().and_then(|execution| execution.drive(robot))
        else {
            return;
        };
        let (path, robot_radius_m) = (&drive.leg.path, self.tuning.vehicle.radius_m());
        let along_m = path.project(at, drive.progress_m..=drive.progress_m + 40.0).along_m;
        let met_before =
            self.recovery.found.iter().filter(|disc| disc.grown(6.0).contains(at)).count();
        let radius_m = robot_radius_m * (1.5 + met_before.min(3) as f64);
        let here = self.members[robot].position();
        let ahead = path.point_at(along_m + robot_radius_m + radius_m / 2.0) - here;
        // A mark over the robot would hide which way is free, so it is pushed clear.
        let clear_m = radius_m + 1.5 * robot_radius_m;
        let disc =
            Disc { centre: here + ahead * (clear_m / ahead.norm().max(0.01)).max(1.0), radius_m };
        if self.recovery.found.iter().filter(|mark| self.is_beside(mark, robot)).count()
            >= MOST_BESIDE
        {
            self.forget_marks_around(robot);
        }
        let is_there = |other: usize| {
            other != robot
                && (self.members[other].position() - at).norm() < self.tuning.separation_m()
        };
        if !(0..self.members.len()).any(is_there) || self.headway.attempts() > 1 {
            self.recovery.found.push(disc);
        }
    }
}
