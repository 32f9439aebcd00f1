//! A course as it is being driven: the present stage's legs, and how far each is permitted.

use std::collections::VecDeque;
use std::sync::Arc;

use stalc_control::{Activity, Following, Leg, LegId, RobotStatus};
use stalc_grid::{Path, Point};

use crate::itinerary::Stage;
use crate::roster::Member;
use crate::traffic::{Disc, Jam, Site, Track, reserve, sequence};
use crate::{Course, Role, Tuning};

/// How far ahead of a robot its permit runs, in seconds at top speed: braking, and a bad radio.
const PERMIT_AHEAD_S: f64 = 5.0;
/// A robot that makes no headway is permitted further, so that it can plan round an obstacle.
const PERMIT_GROWTH_MPS: f64 = 6.0;
const MOST_PERMIT_GROWTH_M: f64 = 18.0;
/// A robot this far from its path is no longer covered by the path's reservation.
const OFF_PATH_M: f64 = 0.8;

pub(crate) struct Execution {
    pub(crate) course: Arc<Course>,
    pub(crate) stage: Stage,
    pub(crate) later_stages: VecDeque<Stage>,
    /// By robot; `None` for one that takes no part.
    pub(crate) drives: Vec<Option<Drive>>,
}

/// One robot's leg.
pub(crate) struct Drive {
    pub(crate) leg: Leg,
    track: Track,
    pub(crate) acknowledged: bool,
    pub(crate) progress_m: f64,
    pub(crate) granted_m: f64,
    /// What it may still drive under earlier permits, until it has this leg.
    leftovers: Vec<Path>,
    arrived: bool,
    /// When, and at what progress, it last made headway.
    headway: (f64, f64),
}

/// Where the team is when a stage begins.
pub(crate) struct Outset {
    /// For each robot that takes part, what it may still drive under its old permit.
    pub(crate) committed: Vec<Option<Path>>,
    pub(crate) obstacles: Vec<Disc>,
    pub(crate) serial: u64,
    pub(crate) now_s: f64,
}

/// The legs of a stage.
pub(crate) fn drives(
    site: Site,
    plan: u32,
    stage: &Stage,
    outset: &Outset,
) -> Result<Vec<Option<Drive>>, Jam> {
    let Outset { committed, serial, now_s, .. } = outset;
    let standing = committed.iter().map(|path| path.as_ref().map(Path::end)).collect();
    let moves = sequence(site, standing, &outset.obstacles, &stage.trips)?;
    let or_nothing =
        |path: &Option<Path>| path.clone().unwrap_or_else(|| Path::at(Point::origin()));
    let tracks = reserve(committed.iter().map(or_nothing).collect(), &moves, site.separation_m);
    let drive = |(robot, track): (usize, Track)| {
        let facing =
            stage.watchers.iter().find(|(watcher, _)| *watcher == robot && stage.steps == 0);
        let final_heading_rad =
            facing.map(|(_, at)| at - track.path.end()).map(|to| to.y.atan2(to.x));
        let id = LegId { plan, step: stage.step, serial: *serial };
        Some(Drive {
            granted_m: committed[robot].as_ref()?.length_m(),
            leg: Leg { id, path: track.path.clone(), final_heading_rad },
            track,
            acknowledged: false,
            progress_m: 0.0,
            leftovers: Vec::new(),
            arrived: false,
            headway: (*now_s, 0.0),
        })
    };
    Ok(tracks.into_iter().enumerate().map(drive).collect())
}

impl Drive {
    /// Takes in a report. Returns the metres gained.
    pub(crate) fn hear(&mut self, now_s: f64, status: &RobotStatus) -> f64 {
        if status.leg != Some(self.leg.id) {
            return 0.0;
        }
        let length_m = self.leg.path.length_m();
        self.acknowledged = true;
        self.leftovers.clear();
        self.arrived |= status.activity == Activity::Arrived;
        let reported_m = if self.arrived { length_m } else { status.progress_m.min(length_m) };
        let gained_m = (reported_m - self.progress_m).max(0.0);
        self.progress_m += gained_m;
        if self.progress_m > self.headway.1 + 1.0 {
            self.headway = (now_s, self.progress_m);
        }
        gained_m
    }

    /// Keeps what was permitted of the leg before this one closed to others.
    pub(crate) fn succeed(&mut self, before: &Drive) {
        self.leftovers.clone_from(&before.leftovers);
        let permitted = before.committed(f64::INFINITY);
        self.leftovers.extend(Some(permitted).filter(|path| path.length_m() > OFF_PATH_M));
    }

    /// What the robot may drive before it hears of a new leg, up to `most_m`.
    pub(crate) fn committed(&self, most_m: f64) -> Path {
        self.leg.path.slice(self.progress_m, self.granted_m.min(self.progress_m + most_m))
    }

    pub(crate) fn remaining(&self) -> Path {
        self.leg.path.slice(self.progress_m, self.leg.path.length_m())
    }

    pub(crate) fn is_done(&self) -> bool {
        self.arrived || (self.leg.path.length_m() == 0.0 && self.leg.final_heading_rad.is_none())
    }

    pub(crate) fn gives_way_to(&self) -> Option<usize> {
        self.track.gives_way_to()
    }

    fn left_m(&self) -> f64 {
        self.leg.path.length_m() - self.progress_m
    }
}

/// How far a robot may get before a new leg reaches it.
pub(crate) fn permit_ahead_m(tuning: &Tuning) -> f64 {
    let speed_mps = tuning.vehicle.max_speed_mps;
    let braking_m = speed_mps * speed_mps / tuning.vehicle.max_acceleration_mps2;
    (PERMIT_AHEAD_S * speed_mps).max(2.0 * braking_m).max(6.0)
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
            let growth_m = (PERMIT_GROWTH_MPS * (now_s - drive.headway.0 - 1.0))
                .clamp(0.0, MOST_PERMIT_GROWTH_M);
            let wanted_m = drive.progress_m + permit_ahead_m(tuning) + growth_m;
            let free_m = drive.track.free_m(|other| progress[other]).min(wanted_m);
            let touches = |point: Point| {
                let near = |&other: &usize| (members[other].position() - point).norm() < touching_m;
                let crosses = |(other, path): &(usize, Path)| {
                    *other != robot && path.distance_m(point) < tuning.separation_m()
                };
                strays.iter().filter(|&&other| other != robot).any(near)
                    || leftovers.iter().any(crosses)
            };
            while drive.granted_m < free_m {
                let next_m = free_m.min(drive.granted_m + 0.5);
                if touches(drive.leg.path.point_at(next_m)) {
                    break;
                }
                drive.granted_m = next_m;
            }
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
        in_line.then(|| Following { robot: self.course.orders.robots[leader].name.clone(), gap_m })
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
        self.drive(robot).is_none_or(|drive| {
            let stretch_m = drive.progress_m - 1.0..=drive.granted_m;
            drive.leg.path.project(members[robot].position(), stretch_m).off_m > OFF_PATH_M
        })
    }
}
