//! Marking what robots have found in their way.

use stalc_control::{Activity, RobotStatus};
use stalc_grid::Point;

use super::Manager;
use crate::Refusal;
use crate::traffic::Disc;

/// The marks along an obstacle's outline need not touch: no robot fits between them.
const SEEN_RADIUS_M: f64 = 0.3;
/// Each mark is a keep-out of the next graph, which takes only so many. The oldest go first.
const MOST_MARKS: usize = 800;

impl Manager {
    /// Where a robot finds its present leg blocked, if it does.
    pub(super) fn blocked_at(&self, now_s: f64, robot: usize) -> Option<Point> {
        let member = &self.members[robot];
        let status = member.status.as_ref().filter(|_| member.is_heard(now_s))?;
        let drive = self.execution.as_ref()?.drive(robot)?;
        match status.activity {
            Activity::Blocked { at } if status.leg == Some(drive.leg.id) => Some(at),
            _ => None,
        }
    }

    /// Marks what a blocked robot sees. If that is nothing new, and no team-mate is to blame, the
    /// cause is one that costmaps do not show, such as mud: the way ahead is marked on a guess.
    pub(super) fn mark_obstacles(&mut self, robot: usize, at: Point) {
        let seen = self.members[robot].status.iter().flat_map(|status| &status.obstacles);
        let news: Vec<Disc> = (seen.take(RobotStatus::MAX_OBSTACLES))
            .filter(|&&point| !self.is_marked(point) && !self.is_at_team_mate(robot, point))
            .map(|&centre| Disc { centre, radius_m: SEEN_RADIUS_M })
            .collect();
        let team_mate_may_move = self.is_at_team_mate(robot, at) && self.headway.attempts() < 2;
        if news.is_empty() && !team_mate_may_move {
            self.recovery.found.extend(self.guess(robot, at));
        }
        let found = &mut self.recovery.found;
        found.extend(news);
        found.drain(..found.len().saturating_sub(MOST_MARKS));
    }

    /// After a failure to plan, forgets the marks that may have caused it: all guesses, and those
    /// beside a robot that is jammed. Returns whether there were any.
    pub(super) fn forget_doubtful_marks(&mut self, refusal: &Refusal) -> bool {
        let jammed = match refusal {
            Refusal::Jammed { robot } => self.orders.robot_index(robot),
            _ => None,
        };
        let jammed_at = jammed.map(|robot| self.members[robot].position());
        let is_doubtful = |mark: &mut Disc| {
            let beside = mark.grown(self.tuning.separation_m());
            mark.radius_m > SEEN_RADIUS_M || jammed_at.is_some_and(|at| beside.contains(at))
        };
        self.recovery.found.extract_if(.., is_doubtful).count() > 0
    }

    fn guess(&self, robot: usize, at: Point) -> Option<Disc> {
        const LOOK_M: f64 = 40.0;
        let drive = self.execution.as_ref()?.drive(robot)?;
        let (path, robot_radius_m) = (&drive.leg.path, self.tuning.vehicle.radius_m());
        let along_m = path.project(at, drive.progress_m..=drive.progress_m + LOOK_M).along_m;
        let radius_m = (1.5 * robot_radius_m).max(2.0 * SEEN_RADIUS_M);
        let here = self.members[robot].position();
        let ahead = path.point_at(along_m + robot_radius_m + radius_m / 2.0) - here;
        // A mark over the robot would hide which way is free, so it is pushed clear.
        let push = (2.0 * radius_m / ahead.norm().max(0.01)).max(1.0);
        Some(Disc { centre: here + ahead * push, radius_m })
    }

    fn is_marked(&self, point: Point) -> bool {
        self.recovery.found.iter().any(|mark| (mark.centre - point).norm() < 2.0 * SEEN_RADIUS_M)
    }

    fn is_at_team_mate(&self, robot: usize, point: Point) -> bool {
        let mut team_mates = self.members.iter().enumerate().filter(|(other, _)| *other != robot);
        team_mates.any(|(_, mate)| (mate.position() - point).norm() < self.tuning.separation_m())
    }
}
