//! A course as it is being driven: the present stage's legs, and how far each is permitted.

mod drive;

use std::collections::VecDeque;
use std::sync::Arc;

use stalc_control::Following;
use stalc_grid::{Path, Point};

use self::drive::OFF_PATH_M;
pub(crate) use self::drive::{Drive, Outset, drives, permit_ahead_m};
use crate::itinerary::Stage;
use crate::roster::Member;
use crate::{Course, Role, Tuning};

pub(crate) struct Execution {
    pub(crate) course: Arc<Course>,
    pub(crate) stage: Stage,
    pub(crate) later_stages: VecDeque<Stage>,
    /// By robot; `None` for one that takes no part.
    pub(crate) drives: Vec<Option<Drive>>,
}

impl Execution {
    pub(crate) fn drive(&self, robot: usize) -> Option<&Drive> {
        self.drives[robot].as_ref()
    }

    pub(crate) fn is_stage_done(&self) -> bool {
        self.drives.iter().flatten().all(Drive::is_done)
    }

    pub(crate) fn role(&self, robot: usize) -> Role {
        if self.stage.watchers.iter().any(|(watcher, _)| *watcher == robot) {
            Role::Watching
        } else if self.drive(robot).is_some_and(|drive| !drive.is_done()) {
            Role::Moving
        } else {
            Role::Holding
        }
    }

    /// Extends the permits of the robots that are heard, as far as the others' progress allows.
    pub(crate) fn grant(&mut self, now_s: f64, members: &[Member], tuning: &Tuning) {
        let progress: Vec<f64> = self
            .drives
            .iter()
            .map(|drive| drive.as_ref().map_or(0.0, |drive| drive.progress_m))
            .collect();
        let strays: Vec<usize> =
            (0..members.len()).filter(|&robot| self.is_stray(robot, members)).collect();
        let leftovers: Vec<(usize, Path)> = (self.drives.iter().enumerate())
            .flat_map(|(robot, drive)| {
                drive
                    .iter()
                    .flat_map(|drive| &drive.leftovers)
                    .map(move |path| (robot, path.clone()))
            })
            .collect();
        let touching_m = 2.0 * tuning.vehicle.radius_m() + 0.1;
        for (robot, drive) in self.drives.iter_mut().enumerate() {
            let Some(drive) = drive.as_mut().filter(|_| members[robot].is_heard(now_s)) else {
                continue;
            };
            let touches = |point: Point| {
                // A robot that is too near already may leave, but not get nearer.
                let near = |&other: &usize| {
                    let at = members[other].position();
                    (at - point).norm()
                        < touching_m.min((at - members[robot].position()).norm() - 0.1)
                };
                let crosses = |(other, path): &(usize, Path)| {
                    *other != robot && path.distance_m(point) < tuning.separation_m()
                };
                strays.iter().filter(|&&other| other != robot).any(near)
                    || leftovers.iter().any(crosses)
            };
            drive.grant(now_s, permit_ahead_m(tuning), &progress, touches);
        }
    }

    /// The robot ahead in the line, while there is more than a gap of line left.
    pub(crate) fn following(&self, robot: usize, tuning: &Tuning) -> Option<Following> {
        let gap_m = tuning.manager.gap_m;
        let leader = self.drive(robot)?.track.leader?;
        let ahead = self.drive(leader)?;
        let in_line = self.drive(robot)?.gives_way_to() == Some(leader)
            && ahead.progress_m > gap_m / 2.0
            && ahead.left_m() > 2.0 * gap_m;
        in_line.then(|| Following::new(self.course.orders.robots[leader].name.clone(), gap_m))
    }

    /// Full speed, or less while the robot behind is falling back. Never zero: the one behind may
    /// be waiting for this one to pass.
    pub(crate) fn speed_share(&self, robot: usize, tuning: &Tuning) -> f64 {
        const SLOWEST: f64 = 0.35;
        let behind = self.drives.iter().flatten().find(|drive| drive.track.leader == Some(robot));
        let (Some(behind), Some(ahead)) = (behind, self.drive(robot)) else { return 1.0 };
        let gaps = (behind.left_m() - ahead.left_m())
            / tuning.manager.gap_m.max(permit_ahead_m(tuning) * 0.8);
        let apart_m = (behind.leg.path.point_at(behind.progress_m)
            - ahead.leg.path.point_at(ahead.progress_m))
        .norm();
        let gaps = gaps.min(apart_m / tuning.manager.gap_m);
        (1.0 - 0.65 * (gaps - 1.4)).clamp(SLOWEST, 1.0)
    }

    fn is_stray(&self, robot: usize, members: &[Member]) -> bool {
        self.drive(robot)
            .is_none_or(|drive| drive.off_path_m(members[robot].position(), 1.0) > OFF_PATH_M)
    }
}
