//! Driving the course, stage after stage.

use stalc_control::RobotStatus;
use stalc_grid::Path;

use super::Manager;
use crate::execution::{Drive, Outset, drives, permit_ahead_m};
use crate::itinerary::Stage;
use crate::traffic::{Disc, Site};
use crate::{Course, EventKind, Phase, Refusal};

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
            field,
            robot_radius_m: self.tuning.vehicle.radius_m(),
            separation_m: self.tuning.separation_m(),
            sensor_height_m: self.tuning.graph.sensor_height_m,
            robot_height_m: self.tuning.graph.robot_height_m,
        };
        let takes_part = |robot| course.has_route(self.name(robot));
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
        // Marks and robots that are left out are in the field too, but a robot may stand in their
        // cells and must not leave through them. If the usual berth jams the team, everyone passes
        // as close as the footprints allow, and what the field has is left to it.
        let (marks, bodies) = (&self.recovery.found, self.bodies(now_s, &left_out));
        let is_unmapped = |disc: &Disc| field.clearance.at_m(disc.centre, 0.1) > 0.0;
        let mut attempt = |site: Site, is_kept: &dyn Fn(&Disc) -> bool| {
            let marks = marks
                .iter()
                .filter(|mark| is_kept(mark))
                .map(|mark| mark.grown(site.robot_radius_m));
            let bodies = bodies
                .iter()
                .filter(|body| is_kept(body))
                .map(|body| body.grown(site.separation_m - site.robot_radius_m));
            outset.obstacles = marks.chain(bodies).collect();
            drives(site, course.number, stage, &outset)
        };
        let tight =
            Site { separation_m: site.separation_m.min(2.0 * site.robot_radius_m + 0.3), ..site };
        let mut drives = attempt(site, &|_| true)
            .or_else(|_| attempt(tight, &is_unmapped))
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

    /// Wherever the robots that are left out may stand.
    pub(super) fn bodies(&self, now_s: f64, left_out: &[usize]) -> Vec<Disc> {
        let radius_m = self.tuning.vehicle.radius_m();
        let mut discs = Vec::new();
        for &robot in left_out {
            let reach = self.committed(now_s, robot);
            // It may have been off its path, on a way round an obstacle.
            let astray =
                Some(self.members[robot].position()).filter(|at| reach.distance_m(*at) > 0.0);
            let places = reach.samples(radius_m).map(|(_, place)| place).chain(astray);
            discs.extend(places.map(|centre| Disc { centre, radius_m }));
        }
        discs
    }

    /// Notes how far a robot has come, and which tasks it has visited.
    pub(super) fn follow(&mut self, now_s: f64, robot: usize, status: &RobotStatus) {
        if let Some(drive) =
            self.execution.as_mut().and_then(|execution| execution.drives[robot].as_mut())
        {
            let has_restarted = drive.acknowledged && status.leg.is_none() && !drive.is_done();
            self.headway.gain(now_s, drive.hear(now_s, status));
            if has_restarted && self.phase() == Phase::Running && !self.recovery.standstill {
                self.stand_and_replan(now_s, format!("{} has lost its leg.", self.name(robot)));
            }
        }
        let Some(pose) = status.pose.filter(|_| self.mode == Phase::Running) else { return };
        self.headway.tread(robot, pose.position);
        for index in 0..self.orders.tasks.len() {
            let task = &mut self.orders.tasks[index];
            if !task.visited
                && (task.at - pose.position).norm() <= self.tuning.manager.task_radius_m
            {
                task.visited = true;
                self.headway.get_somewhere();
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
                self.forget_doubtful_marks(&refusal);
                self.try_again(now_s, format!("{refusal}."));
            }
        }
    }

    pub(super) fn stage_began(&mut self, now_s: f64) {
        let Some(execution) = &self.execution else { return };
        let Stage { step, steps, sorties, .. } = execution.stage.clone();
        let last_step = execution.stage.last_step();
        self.flights.prepare(sorties);
        self.headway.restart_clocks(now_s);
        self.legs_sent_s = f64::NEG_INFINITY;
        self.permits_sent_s = f64::NEG_INFINITY;
        match steps {
            0 => {}
            1 => self.log(now_s, EventKind::Step, format!("Step {step}.")),
            _ => self.log(now_s, EventKind::Step, format!("Steps {step} to {last_step}.")),
        }
    }
}

/// The path up to where a new keep-out or obstacle would stop the robot.
fn short_of_walls(site: &Site, path: Path) -> Path {
    let least_m = site.clearance_m(path.start()).min(site.robot_radius_m) - 0.2;
    let wall = path.samples(0.25).find(|(_, point)| site.clearance_m(*point) < least_m);
    wall.map_or_else(|| path.clone(), |(along_m, _)| path.slice(0.0, along_m - 1.0))
}
