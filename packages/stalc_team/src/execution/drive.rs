//! One robot's leg, how far it has come, and how far it may go.

use stalc_control::{Activity, Leg, LegId, RobotStatus};
use stalc_grid::{Path, Point};

use crate::Tuning;
use crate::itinerary::Stage;
use crate::traffic::{Disc, Jam, Site, Track, reserve, sequence};

/// How far ahead of a robot its permit runs, in seconds at top speed: braking, and a bad radio.
const PERMIT_AHEAD_S: f64 = 5.0;
/// A robot that makes no headway is permitted further, so that it can plan round an obstacle.
const PERMIT_GROWTH_MPS: f64 = 6.0;
const MOST_PERMIT_GROWTH_M: f64 = 18.0;
/// A robot this far from its path is no longer covered by the path's reservation.
pub(super) const OFF_PATH_M: f64 = 0.8;

pub(crate) struct Drive {
    pub(crate) leg: Leg,
    pub(super) track: Track,
    pub(crate) acknowledged: bool,
    pub(crate) progress_m: f64,
    pub(crate) granted_m: f64,
    /// What it may still drive under earlier permits, until it has this leg.
    pub(super) leftovers: Vec<Path>,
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
        let id = LegId { plan, step: stage.step, serial: *serial };
        let mut leg = Leg::new(id, track.path.clone());
        leg.final_heading_rad =
            facing.map(|(_, at)| at - track.path.end()).map(|to| to.y.atan2(to.x));
        Some(Drive {
            granted_m: committed[robot].as_ref()?.length_m(),
            leg,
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

    /// Extends the permit, as far as the others' progress allows and no point `is_taken`.
    pub(super) fn grant(
        &mut self,
        now_s: f64,
        ahead_m: f64,
        progress_m: &[f64],
        is_taken: impl Fn(Point) -> bool,
    ) {
        const STEP_M: f64 = 0.5;
        let held_up_s = now_s - self.headway.0 - 1.0;
        let growth_m = (PERMIT_GROWTH_MPS * held_up_s).clamp(0.0, MOST_PERMIT_GROWTH_M);
        let wanted_m = self.progress_m + ahead_m + growth_m;
        let free_m = self.track.free_m(|other| progress_m[other]).min(wanted_m);
        while self.granted_m < free_m {
            let next_m = free_m.min(self.granted_m + STEP_M);
            if is_taken(self.leg.path.point_at(next_m)) {
                break;
            }
            self.granted_m = next_m;
        }
    }

    /// How far a place is from the permitted path, from `behind_m` before the robot's progress on.
    pub(crate) fn off_path_m(&self, place: Point, behind_m: f64) -> f64 {
        self.leg.path.project(place, self.progress_m - behind_m..=self.granted_m).off_m
    }

    pub(super) fn left_m(&self) -> f64 {
        self.leg.path.length_m() - self.progress_m
    }
}

/// How far a robot may get before a new leg reaches it.
pub(crate) fn permit_ahead_m(tuning: &Tuning) -> f64 {
    let speed_mps = tuning.vehicle.max_speed_mps;
    let braking_m = speed_mps * speed_mps / tuning.vehicle.max_acceleration_mps2;
    (PERMIT_AHEAD_S * speed_mps).max(2.0 * braking_m).max(6.0)
}
