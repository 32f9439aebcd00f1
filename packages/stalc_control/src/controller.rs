//! One cycle of one robot.

use stalc_grid::{Pose, wrap_angle};

use crate::commands::CommandLog;
use crate::helm::Helm;
use crate::journey::{Crew, Decision, Journey};
use crate::latch::Latch;
use crate::motion::Model;
use crate::orders::Orders;
use crate::senses::{Fix, Senses};
use crate::sighting::unmapped_obstacles;
use crate::situation::Situation;
use crate::slide::SlideEstimator;
use crate::surroundings::Surroundings;
use crate::{
    Activity, ControllerSettings, Input, InputError, RobotStatus, StopReason, Trajectory, Vehicle,
    Velocity,
};

/// The time between the poses of a shared trajectory.
const SHARED_INTERVAL_S: f64 = 0.4;
/// Odometry that reports less than this is that of a robot at rest.
const STILL: Velocity = Velocity { speed_mps: 0.08, turn_rate_radps: 0.08 };

/// What a cycle gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// For the wheels.
    pub command: Velocity,
    /// For the manager.
    pub status: RobotStatus,
    /// For the team-mates. It has no poses, and is not to be sent, until the robot is localised.
    pub trajectory: Trajectory,
}

/// Drives one robot along the legs that it is sent.
#[derive(Debug)]
pub struct Controller {
    model: Model,
    settings: ControllerSettings,
    senses: Senses,
    orders: Orders,
    latch: Latch,
    is_shutting_down: bool,
    journey: Option<Journey>,
    crew: Crew,
    commands: CommandLog,
    slide: SlideEstimator,
    output: Output,
}

impl Controller {
    /// A controller that stands until it has a leg and a permit. The vehicle and the settings must
    /// have passed their `validate`.
    pub fn new(vehicle: Vehicle, settings: ControllerSettings, seed: u64) -> Self {
        let (model, velocity) = (Model::new(&vehicle, &settings), Velocity::default());
        let status = RobotStatus::new(0.0, Activity::Idle);
        let trajectory = Trajectory::new(0.0, SHARED_INTERVAL_S, Vec::with_capacity(32));
        Self {
            model,
            settings,
            senses: Senses::default(),
            orders: Orders::default(),
            latch: Latch::default(),
            is_shutting_down: false,
            journey: None,
            crew: Crew {
                helm: Helm::new(&model, &settings.mppi, seed),
                surroundings: Surroundings::new(),
            },
            commands: CommandLog::new(),
            slide: SlideEstimator::new(settings.max_slide_m),
            output: Output { command: velocity, status, trajectory },
        }
    }

    /// Takes in a message, or refuses it. Odometry that is refused for its numbers stops the robot
    /// until good odometry comes.
    pub fn handle(&mut self, now_s: f64, input: Input) -> Result<(), InputError> {
        if let Err(error) = input.validate(now_s) {
            if matches!((&input, &error), (Input::Odometry(_), InputError::OutOfRange { .. })) {
                self.senses.distrust_odometry();
            }
            return Err(error);
        }
        match input {
            Input::Odometry(odometry) => self.senses.take_odometry(odometry),
            Input::Localisation(localisation) => self.senses.take_localisation(localisation),
            Input::Costmap(_) if self.settings.prior_map_only => {}
            Input::Costmap(costmap) => self.senses.take_costmap(costmap),
            Input::PriorMap(prior) => self.senses.take_prior(prior),
            Input::Leg(leg) => self.orders.take_leg(leg),
            Input::Permit(permit) => self.orders.take_permit(now_s, permit),
            Input::Trajectory { robot, trajectory } => {
                self.orders.take_trajectory(robot, trajectory)
            }
            Input::EmergencyStop(pressed) => {
                self.latch.set(now_s, pressed, self.orders.newest_permit())
            }
            Input::Shutdown => self.is_shutting_down = true,
        }
        Ok(())
    }

    /// Runs one cycle. Call it `rate_hz` times a second, and send the command each time.
    pub fn poll(&mut self, now_s: f64) -> &Output {
        if self.senses.watch_clock(now_s) {
            self.orders.forget_stamps();
        }
        self.senses.locate(now_s, &self.model, &self.settings);
        self.crew.helm.begin_cycle();
        self.output.status.obstacles.clear();
        // A late cycle does not earn a large step, and one out of order still brakes.
        let period_s = self.model.period_s;
        let since_s = self.commands.last().map_or(period_s, |(last_s, _)| now_s - last_s);
        let elapsed_s = if (0.0..=1.5 * period_s).contains(&since_s) { since_s } else { period_s };

        let (command, activity) = match self.check(now_s) {
            Ok(fix) => self.drive(now_s, elapsed_s, &fix),
            Err(reason) => self.stop(reason, elapsed_s),
        };
        self.commands.record(now_s, command);
        self.report(now_s, command, activity);
        &self.output
    }

    /// The pose to drive on, or the first reason not to drive.
    fn check(&mut self, now_s: f64) -> Result<Fix, StopReason> {
        let latch = self.latch.check(now_s, self.orders.newest_permit());
        if self.is_shutting_down && self.latch != Latch::Pressed {
            return Err(StopReason::Shutdown);
        }
        latch?;
        let fix = self.senses.trusted(now_s, &self.settings)?;
        let is_silent = self
            .orders
            .silence_s(now_s)
            .is_some_and(|for_s| for_s > self.settings.timeouts.manager_s);
        if is_silent { Err(StopReason::ManagerSilent) } else { Ok(fix) }
    }

    fn stop(&mut self, reason: StopReason, elapsed_s: f64) -> Decision {
        self.crew.helm.set_manoeuvre(None);
        // The platform has cut the motors itself; a ramp would only move it again on release.
        let from = if reason == StopReason::EmergencyStop {
            Velocity::default()
        } else {
            self.output.command
        };
        (self.model.brake(from, elapsed_s), Activity::Stopped(reason))
    }

    fn drive(&mut self, now_s: f64, elapsed_s: f64, fix: &Fix) -> Decision {
        self.slide.update(fix);
        (self.model.pivot_m, self.model.downhill_m) =
            (self.slide.pivot_m(), self.slide.downhill_m());
        let predict = |model: Model| self.commands.predict(&model, fix, now_s);
        let start = predict(self.model);
        let situation = Situation {
            model: &self.model,
            now_s,
            elapsed_s,
            pose: fix.pose,
            start,
            slid_starts: self.model.extremes().map(|model| predict(model).pose),
            is_still: start.velocity.is_zero()
                && start.pose == fix.pose
                && fix.velocity.speed_mps.abs() < STILL.speed_mps
                && fix.velocity.turn_rate_radps.abs() < STILL.turn_rate_radps,
            prior: self.senses.prior.as_deref(),
            costmap: self.senses.costmap.as_ref(),
            map_revision: self.senses.map_revision,
            orders: &self.orders,
        };
        let Some(leg) = self.orders.leg() else { return (situation.braking(), Activity::Idle) };
        if self.journey.take_if(|journey| journey.id != leg.id).is_some() {
            self.crew.helm.set_manoeuvre(None);
        }
        let journey = self.journey.get_or_insert_with(|| Journey::new(leg));
        let permit = self.orders.permit_for_leg();
        journey.track(fix.pose.position, leg, permit);
        let permits = self.orders.newest_permit().into_iter().chain(permit);
        let speed_limit_mps =
            permits.fold(f64::INFINITY, |least, permit| least.min(permit.speed_limit_mps));
        let decision = journey.drive(&situation, &mut self.crew, leg, permit, speed_limit_mps);
        if matches!(decision, (_, Activity::Blocked { .. })) {
            self.output.status.obstacles = unmapped_obstacles(&situation);
        }
        decision
    }

    fn report(&mut self, now_s: f64, command: Velocity, activity: Activity) {
        let (fix, leg) = (self.senses.fix, self.orders.leg());
        let journey = self.journey.as_ref().zip(leg).filter(|(journey, leg)| journey.id == leg.id);
        self.output.command = command;
        self.output.status = RobotStatus {
            stamp_s: now_s,
            pose: fix.map(|fix| fix.pose),
            velocity: fix.map(|fix| fix.velocity).unwrap_or_default(),
            leg: leg.map(|leg| leg.id),
            progress_m: journey.map_or(0.0, |(journey, leg)| journey.progress_m(leg)),
            activity,
            obstacles: std::mem::take(&mut self.output.status.obstacles),
        };
        self.share_trajectory(now_s, command);
    }

    /// The rollouts' plan if there is one, or else where the robot would come to rest.
    fn share_trajectory(&mut self, now_s: f64, command: Velocity) {
        let Trajectory { stamp_s, poses, .. } = &mut self.output.trajectory;
        *stamp_s = now_s;
        poses.clear();
        let Some(fix) = self.senses.fix else { return };
        poses.push(fix.pose);
        let planned = |i: u32| {
            self.crew.helm.planned_pose(f64::from(i) * SHARED_INTERVAL_S - self.model.delay_s)
        };
        poses.extend((1..).map_while(planned));
        if poses.len() == 1 && !command.is_zero() {
            let coasting_s = self.model.delay_s + self.model.braking_s(command) / 2.0;
            poses.push(self.model.advance(&fix.pose, command, coasting_s));
        }
        poses
            .iter_mut()
            .for_each(|Pose { heading_rad, .. }| *heading_rad = wrap_angle(*heading_rad));
    }
}
