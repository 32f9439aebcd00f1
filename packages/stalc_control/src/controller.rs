//! One cycle of one robot.

use crate::orders::Orders;
use crate::senses::Senses;
use crate::{
    Activity, ControllerSettings, Input, InputError, RobotStatus, Trajectory, Vehicle, Velocity,
};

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
    vehicle: Vehicle,
    settings: ControllerSettings,
    senses: Senses,
    orders: Orders,
    output: Output,
}

impl Controller {
    /// A controller that stands until it has a leg and a permit. The vehicle and the settings must
    /// have passed their `validate`.
    pub fn new(vehicle: Vehicle, settings: ControllerSettings, _seed: u64) -> Self {
        let velocity = Velocity::default();
        let status = RobotStatus { stamp_s: 0.0, pose: None, velocity, leg: None, progress_m: 0.0, activity: Activity::Idle };
        let trajectory = Trajectory { stamp_s: 0.0, interval_s: 0.3, poses: Vec::new() };
        let output = Output { command: velocity, status, trajectory };
        Self { vehicle, settings, senses: Senses::default(), orders: Orders::default(), output }
    }

    /// Takes in a message, or refuses it.
    pub fn handle(&mut self, now_s: f64, input: Input) -> Result<(), InputError> {
        input.validate(now_s)
    }

    /// Runs one cycle. Call it `rate_hz` times a second, and send the command each time.
    pub fn poll(&mut self, _now_s: f64) -> &Output {
        &self.output
    }
}
