//! Saving the manager's state, and coming back from it.

use super::Manager;
use crate::roster::Member;
use crate::saved::VERSION;
use crate::traffic::Disc;
use crate::{EventKind, Phase, RestoreError, SavedState};

impl Manager {
    /// Takes up where an earlier manager of the same mission left off. A mission that was under
    /// way comes back paused.
    pub fn restored(mut self, now_s: f64, saved: SavedState) -> Result<Self, RestoreError> {
        let same_team =
            saved.orders.robots == self.orders.robots && saved.poses.len() == self.members.len();
        if saved.first_orders != self.first_orders || !same_team {
            return Err(RestoreError::OtherMission);
        }
        self.orders = saved.orders;
        self.mode = match saved.phase {
            Phase::Running | Phase::Halted => Phase::Paused,
            other => other,
        };
        self.last_plan = saved.last_plan;
        self.members = saved.poses.into_iter().map(|pose| Member::new(pose, now_s)).collect();
        let disc = |(centre, radius_m)| Disc { centre, radius_m };
        self.recovery.found = saved.found_obstacles.into_iter().map(disc).collect();
        self.restarted_s = Some(now_s);
        self.knowledge = saved.inspections;
        self.events = saved.events;
        self.log(
            now_s,
            EventKind::Trouble,
            format!("The manager restarted; the mission is {}.", self.mode),
        );
        Ok(self)
    }

    /// Just after a restart, the saved poses are old, and robots may still be rolling to a stop.
    pub(super) fn is_regrouping(&self, now_s: f64) -> bool {
        const LONGEST_S: f64 = 5.0;
        self.restarted_s
            .is_some_and(|restarted_s| (0.0..LONGEST_S).contains(&(now_s - restarted_s)))
            && !self.members.iter().all(|member| member.is_heard(now_s) && member.is_at_rest())
    }

    /// Since a restart, some robot has not said where it is: it may stand anywhere on its last leg.
    pub(super) fn misses_a_robot(&self) -> bool {
        let is_unlocated = |robot| self.is_available(robot) && !self.members[robot].is_located;
        self.restarted_s.is_some() && (0..self.members.len()).any(is_unlocated)
    }

    pub(super) fn saved_state(&self) -> SavedState {
        SavedState {
            version: VERSION,
            first_orders: self.first_orders.clone(),
            orders: self.orders.clone(),
            phase: self.phase(),
            last_plan: self.last_plan,
            poses: self.members.iter().map(|member| member.pose).collect(),
            found_obstacles: self
                .recovery
                .found
                .iter()
                .map(|disc| (disc.centre, disc.radius_m))
                .collect(),
            inspections: self.knowledge.clone(),
            events: self.events.clone(),
        }
    }
}
