//! What the manager has heard from each robot.

use stalc_control::{Activity, RobotStatus};
use stalc_grid::{Path, Point, Pose};

/// A robot that is not heard for this long is silent.
const SILENCE_S: f64 = 2.5;
const STANDING_MPS: f64 = 0.1;
const ASTRAY_M: f64 = 1.0;
/// How long a robot may drive on when no more permits come.
const ROLLS_ON_S: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) pose: Pose,
    /// The pose is one that it has reported, and not that of a file.
    pub(crate) is_located: bool,
    pub(crate) status: Option<RobotStatus>,
    heard_s: Option<f64>,
    /// When it was last heard while able to drive; or when the wait for it began.
    pub(crate) able_s: f64,
    /// The team has given up waiting for it.
    pub(crate) lost: bool,
    /// Where it may be, while it has no leg.
    pub(crate) reach: Path,
}

impl Member {
    pub(crate) fn new(pose: Pose, now_s: f64) -> Self {
        let reach = Path::at(pose.position);
        Self {
            pose,
            is_located: false,
            status: None,
            heard_s: None,
            able_s: now_s,
            lost: false,
            reach,
        }
    }

    /// Takes in a report, unless it is malformed or was overtaken. After a silence any stamp is
    /// good, since the robot's clock may have been set back.
    pub(crate) fn hear(&mut self, now_s: f64, status: RobotStatus) -> bool {
        let numbers = [status.stamp_s, status.progress_m, status.velocity.speed_mps];
        let is_sane = |at: &Point| at.iter().all(|value| value.abs() < 1e7);
        let well_formed = numbers.iter().all(|value| value.is_finite())
            && status.pose.is_none_or(|pose| pose.is_finite() && is_sane(&pose.position))
            && status.obstacles.iter().all(is_sane);
        let overtaken = self.status.as_ref().is_some_and(|last| status.stamp_s <= last.stamp_s);
        if !well_formed || (overtaken && self.is_heard(now_s)) {
            return false;
        }
        if let Some(pose) = status.pose {
            (self.pose, self.is_located) = (pose, true);
            let speed_mps = status.velocity.speed_mps;
            if speed_mps.abs() < STANDING_MPS {
                self.reach = Path::at(pose.position);
            } else if self.reach.distance_m(pose.position) > ASTRAY_M {
                // It drives a leg that is not known, such as one from before a restart.
                self.reach = Path::at(pose.position);
                self.reach.push(
                    pose.position + pose.forward() * speed_mps.clamp(-10.0, 10.0) * ROLLS_ON_S,
                );
            }
        }
        self.status = Some(status);
        self.heard_s = Some(now_s);
        if self.is_able(now_s) {
            self.able_s = now_s;
        }
        true
    }

    pub(crate) fn position(&self) -> Point {
        self.pose.position
    }

    pub(crate) fn activity(&self) -> Option<Activity> {
        self.status.as_ref().map(|status| status.activity)
    }

    pub(crate) fn speed_mps(&self) -> f64 {
        self.status.as_ref().map_or(0.0, |status| status.velocity.speed_mps)
    }

    pub(crate) fn age_s(&self, now_s: f64) -> Option<f64> {
        self.heard_s.map(|heard_s| now_s - heard_s)
    }

    pub(crate) fn is_heard(&self, now_s: f64) -> bool {
        self.age_s(now_s).is_some_and(|age_s| age_s.abs() < SILENCE_S)
    }

    /// It is heard, knows where it is, and has not stopped for safety.
    pub(crate) fn is_able(&self, now_s: f64) -> bool {
        let able = |status: &RobotStatus| {
            status.pose.is_some() && !matches!(status.activity, Activity::Stopped(_))
        };
        self.is_heard(now_s) && self.status.as_ref().is_some_and(able)
    }

    /// It stands, and will go on standing until it is told otherwise.
    pub(crate) fn is_at_rest(&self) -> bool {
        let under_way = matches!(self.activity(), Some(Activity::Driving | Activity::Waiting));
        !under_way && self.speed_mps().abs() < STANDING_MPS
    }
}
