//! Driving the course: stage after stage, by legs and permits.

use stalc_control::{Permit, RobotStatus};
use stalc_grid::Path;

use super::{Manager, Output};
use crate::execution::{Drive, Outset, drives, permit_ahead_m};
use crate::itinerary::Stage;
use crate::traffic::{Disc, Site};
use crate::{Course, EventKind, Phase, Refusal};

const PERMIT_PERIOD_S: f64 = 0.2;
const LEG_PERIOD_S: f64 = 0.5;
/// A robot listens to this many team-mates, whatever the size of the team.
const MOST_NEIGHBOURS: usize = 3;
const NEIGHBOURHOOD_M: f64 = 25.0;

impl Manager {
    /// The legs of a stage, from where the robots can next change course.
    pub(super) fn drives(
        &mut self,
        now_s: f64,
        course: &Course,
        stage: &Stage,
    ) -> Result<Vec<Option<Drive>>, Refusal> {
        let field = &course.graph.field;
        let site = Site {
            terrain: &self.terrain,
            clearance: &field.clearance,
            terrain_clearance: &field.terrain_clearance,
            visibility: &field.visibility,
            robot_radius_m: self.tuning.vehicle.radius_m(),
            separation_m: self.tuning.separation_m(),
            sensor_height_m: self.tuning.graph.sensor_height_m,
            robot_height_m: self.tuning.graph.robot_height_m,
        };
        let takes_part = |robot| course.routes.iter().any(|route| route.robot == self.name(robot));
        let robots = 0..self.members.len();
        let left_out: Vec<usize> = robots.clone().filter(|&robot| !takes_part(robot)).collect();
        let committed =
            |robot| takes_part(robot).then(|| short_of_walls(&site, self.committed(now_s, robot)));
        let mut outset = Outset {
            committed: robots.map(committed).collect(),
            obstacles: Vec::new(),
            // The clock keeps serials apart from those of an earlier manager.
            serial: (self.last_serial + 1).max((now_s * 1e3) as u64),
            now_s,
        };
        // Most obstacles are in the field already. A team-mate gets the wider berth all the same,
        // unless that jams the team: then everyone passes as close as the footprints allow.
        let is_mapped = |disc: &Disc| field.clearance.at_m(disc.centre, 0.1) == 0.0;
        let obstacles = self.obstacles(now_s, &left_out);
        let mut attempt = |site: Site, left_to_field: &dyn Fn(&Disc) -> bool| {
            let kept = obstacles.iter().filter(|disc| !(is_mapped(disc) && left_to_field(disc)));
            outset.obstacles =
                kept.map(|disc| disc.grown(site.separation_m - site.robot_radius_m)).collect();
            drives(site, course.number, stage, &outset)
        };
        let tight =
            Site { separation_m: site.separation_m.min(2.0 * site.robot_radius_m + 0.3), ..site };
        let mut drives = attempt(site, &|disc| self.recovery.found.contains(disc))
            .or_else(|_| attempt(tight, &|_| true))
            .map_err(|jam| Refusal::Jammed { robot: self.name(jam.robot).to_owned() })?;
        let before = self.execution.iter().flat_map(|execution| &execution.drives);
        for (drive, before) in drives.iter_mut().zip(before) {
            if let (Some(drive), Some(before)) = (drive, before) {
                drive.succeed(before);
            }
        }
        self.last_serial = outset.serial;
        Ok(drives)
    }

    /// Where a robot may get to, whatever it is told now.
    pub(super) fn committed(&self, now_s: f64, robot: usize) -> Path {
        let member = &self.members[robot];
        match self.execution.as_ref().and_then(|execution| execution.drive(robot)) {
            None if self.is_available(robot) && member.is_heard(now_s) => {
                Path::at(member.position())
            }
            None => member.reach.clone(),
            Some(drive) if drive.is_done() => Path::at(member.position()),
            Some(drive) if !member.is_heard(now_s) => drive.committed(f64::INFINITY),
            Some(_) if member.is_at_rest() => Path::at(member.position()),
            Some(drive) => drive.committed(0.8 * permit_ahead_m(&self.tuning)),
        }
    }

    /// Notes how far a robot has come, and which tasks it has visited.
    pub(super) fn follow(&mut self, now_s: f64, robot: usize, status: &RobotStatus) {
        if let Some(drive) =
            self.execution.as_mut().and_then(|execution| execution.drives[robot].as_mut())
        {
            let has_restarted = drive.acknowledged && status.leg.is_none() && !drive.is_done();
            self.recovery.progress(now_s, drive.hear(now_s, status));
            if has_restarted && self.phase() == Phase::Running && !self.recovery.standstill {
                self.stand_and_replan(now_s, format!("{} has lost its leg.", self.name(robot)));
            }
        }
        let Some(pose) = status.pose.filter(|_| self.mode == Phase::Running) else { return };
        for index in 0..self.orders.tasks.len() {
            let task = &mut self.orders.tasks[index];
            if !task.visited
                && (task.at - pose.position).norm() <= self.tuning.manager.task_radius_m
            {
                task.visited = true;
                self.recovery.shortfalls = 0;
                let id = task.id;
                self.log(
                    now_s,
                    EventKind::Visit(id),
                    format!("{} visited task {id}.", self.name(robot)),
                );
            }
        }
    }

    /// Goes on to the next stage, once every robot and scout is done with this one.
    pub(super) fn advance(&mut self, now_s: f64) {
        let waits = self.is_replanning_by_itself() || self.flights.are_awaited(now_s);
        let Some(execution) = self.execution.as_mut().filter(|now| !waits && now.is_stage_done())
        else {
            return;
        };
        self.knowledge.age(std::mem::take(&mut execution.stage.steps));
        let (course, next) = (execution.course.clone(), execution.later_stages.front().cloned());
        let Some(stage) = next else { return self.conclude(now_s, &course) };
        if self.replan_with_reports(now_s) {
            return;
        }
        match self.drives(now_s, &course, &stage) {
            Ok(drives) => {
                if let Some(execution) = &mut self.execution {
                    execution.later_stages.pop_front();
                    (execution.stage, execution.drives) = (stage, drives);
                }
                self.stage_began(now_s);
            }
            Err(refusal) => {
                self.unjam(&refusal);
                self.try_again(now_s, format!("{refusal}."));
            }
        }
    }

    pub(super) fn stage_began(&mut self, now_s: f64) {
        let Some(execution) = &self.execution else { return };
        let Stage { step, steps, sorties, .. } = execution.stage.clone();
        let last_step = execution.stage.last_step();
        self.flights.prepare(sorties);
        self.recovery.restart_clocks(now_s);
        self.legs_sent_s = f64::NEG_INFINITY;
        self.permits_sent_s = f64::NEG_INFINITY;
        match steps {
            0 => {}
            1 => self.log(now_s, EventKind::Step, format!("Step {step}.")),
            _ => self.log(now_s, EventKind::Step, format!("Steps {step} to {}.", last_step)),
        }
    }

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
        let mut permit = Permit {
            stamp_s: now_s,
            leg: None,
            cleared_m: 0.0,
            speed_limit_mps: 0.0,
            following: None,
            neighbours: self.neighbours(robot),
            started_s: self.started_s,
        };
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

/// The path up to where a new keep-out or obstacle would stop the robot.
fn short_of_walls(site: &Site, path: Path) -> Path {
    let least_m = site.clearance_m(path.start()).min(site.robot_radius_m) - 0.2;
    let wall = path.samples(0.25).find(|(_, point)| site.clearance_m(*point) < least_m);
    wall.map_or_else(|| path.clone(), |(along_m, _)| path.slice(0.0, along_m - 1.0))
}
