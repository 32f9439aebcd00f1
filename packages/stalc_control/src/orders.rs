//! What the manager and the team-mates have said, put back in order.

use stalc_grid::{Pose, wrap_angle};

use crate::{Leg, Permit, Trajectory};

/// Legs that have come ahead of their permits are kept, up to this many.
const PENDING_LEGS: usize = 8;
/// A team-mate that has been silent for longer is no more than what the costmap shows of it.
const TEAM_MATE_TIMEOUT_S: f64 = 3.0;

#[derive(Debug, Default)]
pub(crate) struct Orders {
    newest: Option<Permit>,
    /// The last permit that named the leg in force, once newer ones name a leg that has not come.
    superseded: Option<Permit>,
    heard_s: f64,
    leg: Option<Leg>,
    pending: Vec<Leg>,
    team_mates: Vec<(String, Trajectory)>,
}

impl Orders {
    pub(crate) fn take_leg(&mut self, leg: Leg) {
        if self.leg.iter().chain(&self.pending).any(|known| known.id == leg.id) {
            return;
        }
        if self.pending.len() == PENDING_LEGS {
            self.pending.remove(0);
        }
        self.pending.push(leg);
        self.change_leg();
    }

    pub(crate) fn take_permit(&mut self, now_s: f64, permit: Permit) {
        if self.newest.as_ref().is_some_and(|newest| permit.stamp_s < newest.stamp_s) {
            return;
        }
        self.heard_s = now_s.min(permit.stamp_s);
        self.team_mates.retain(|(robot, _)| permit.names(robot));
        if permit.leg.is_none() {
            self.superseded = None;
        } else if self.newest.as_ref().is_some_and(|newest| self.is_for_leg(newest)) {
            self.superseded = self.newest.take();
        }
        self.newest = Some(permit);
        self.change_leg();
    }

    pub(crate) fn take_trajectory(&mut self, robot: String, trajectory: Trajectory) {
        if !self.newest.as_ref().is_some_and(|permit| permit.names(&robot)) {
            return;
        }
        match self.team_mates.binary_search_by(|(name, _)| name.cmp(&robot)) {
            Ok(i) if self.team_mates[i].1.stamp_s > trajectory.stamp_s => {}
            Ok(i) => self.team_mates[i].1 = trajectory,
            Err(i) => self.team_mates.insert(i, (robot, trajectory)),
        }
    }

    /// Once the clock has gone back, old stamps would outrank every new message.
    pub(crate) fn forget_stamps(&mut self) {
        (self.newest, self.superseded) = (None, None);
        self.team_mates.clear();
    }

    pub(crate) fn leg(&self) -> Option<&Leg> {
        self.leg.as_ref()
    }

    pub(crate) fn newest_permit(&self) -> Option<&Permit> {
        self.newest.as_ref()
    }

    /// The permit under which the leg may be driven.
    pub(crate) fn permit_for_leg(&self) -> Option<&Permit> {
        self.newest.iter().chain(&self.superseded).find(|permit| self.is_for_leg(permit))
    }

    /// How long the manager has been silent; `None` while there is nothing to hear about.
    pub(crate) fn silence_s(&self, now_s: f64) -> Option<f64> {
        match (&self.newest, &self.leg) {
            (Some(_), _) => Some(now_s - self.heard_s),
            (None, Some(_)) => Some(f64::INFINITY),
            (None, None) => None,
        }
    }

    /// The team-mates that have been heard lately, by name.
    pub(crate) fn team_mates(&self, now_s: f64) -> impl Iterator<Item = (&str, &Trajectory)> {
        let all = self.team_mates.iter().map(|(robot, trajectory)| (robot.as_str(), trajectory));
        all.filter(move |(_, trajectory)| now_s - trajectory.stamp_s < TEAM_MATE_TIMEOUT_S)
    }

    fn is_for_leg(&self, permit: &Permit) -> bool {
        self.leg.as_ref().is_some_and(|leg| Some(leg.id) == permit.leg)
    }

    fn change_leg(&mut self) {
        let named = self.newest.as_ref().and_then(|permit| permit.leg);
        if let Some(i) = self.pending.iter().position(|leg| Some(leg.id) == named) {
            self.leg = Some(self.pending.remove(i));
        }
    }
}

impl Permit {
    fn names(&self, robot: &str) -> bool {
        let ahead = self.following.iter().map(|following| &following.robot);
        self.neighbours.iter().chain(ahead).any(|name| name == robot)
    }
}

impl Trajectory {
    /// Where the robot means to be at a time. There must be a pose.
    pub(crate) fn pose_at(&self, time_s: f64) -> Pose {
        let last = self.poses.len() - 1;
        let index = ((time_s - self.stamp_s) / self.interval_s).max(0.0).min(last as f64);
        let (from, to) = (self.poses[index as usize], self.poses[(index as usize + 1).min(last)]);
        let share = index - (index as usize) as f64;
        Pose {
            position: from.position + (to.position - from.position) * share,
            heading_rad: from.heading_rad + wrap_angle(to.heading_rad - from.heading_rad) * share,
        }
    }
}
