//! Sending legs and permits, again and again, since any may be lost.

use stalc_control::Permit;

use super::{Manager, Output};

const PERMIT_PERIOD_S: f64 = 0.2;
const LEG_PERIOD_S: f64 = 0.5;
/// A robot listens to this many team-mates, whatever the size of the team.
const MOST_NEIGHBOURS: usize = 3;
const NEIGHBOURHOOD_M: f64 = 25.0;

impl Manager {
    pub(super) fn send_legs_and_permits(&mut self, now_s: f64) {
        // A clock that was set back makes a period due at once.
        let is_due =
            |sent_s: f64, period_s: f64| !(0.0..period_s - 1e-3).contains(&(now_s - sent_s));
        let is_driving = self.is_driving();
        if let Some(execution) =
            self.execution.as_ref().filter(|_| is_driving && is_due(self.legs_sent_s, LEG_PERIOD_S))
        {
            self.legs_sent_s = now_s;
            for (robot, drive) in execution.drives.iter().enumerate() {
                let unsent = drive.as_ref().filter(|drive| !drive.acknowledged);
                self.outputs.extend(unsent.map(|drive| Output::Leg(robot, drive.leg.clone())));
            }
        }
        if is_due(self.permits_sent_s, PERMIT_PERIOD_S) {
            self.permits_sent_s = now_s;
            if let Some(execution) = self.execution.as_mut().filter(|_| is_driving) {
                execution.grant(now_s, &self.members, &self.tuning);
            }
            for robot in 0..self.members.len() {
                self.outputs.push_back(Output::Permit(robot, self.permit(now_s, robot)));
            }
        }
    }

    fn permit(&self, now_s: f64, robot: usize) -> Permit {
        let mut permit = Permit::new(now_s, None, 0.0, 0.0);
        permit.neighbours = self.neighbours(robot);
        permit.started_s = self.started_s;
        let Some(execution) = self.execution.as_ref().filter(|_| self.is_available(robot)) else {
            return permit;
        };
        // A robot that lacks the named leg would drive on with its old one, so it is named only
        // while the team drives, or once the robot has it.
        if let Some(drive) =
            execution.drive(robot).filter(|drive| drive.acknowledged || self.is_driving())
        {
            permit.leg = Some(drive.leg.id);
            permit.cleared_m = drive.granted_m;
        }
        if self.is_driving() {
            permit.speed_limit_mps =
                self.tuning.vehicle.max_speed_mps * execution.speed_share(robot, &self.tuning);
            permit.following = execution.following(robot, &self.tuning);
        }
        permit
    }

    fn neighbours(&self, robot: usize) -> Vec<String> {
        let here = self.members[robot].position();
        let distances =
            self.members.iter().map(|member| (member.position() - here).norm()).enumerate();
        let mut near: Vec<_> = distances
            .filter(|&(other, apart_m)| other != robot && apart_m < NEIGHBOURHOOD_M)
            .collect();
        near.sort_by(|a, b| a.1.total_cmp(&b.1));
        near.iter().take(MOST_NEIGHBOURS).map(|&(other, _)| self.name(other).to_owned()).collect()
    }
}
