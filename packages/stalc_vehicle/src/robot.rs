//! The body: how it moves when its wheels turn.

use std::f64::consts::TAU;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use stalc_control::{Localisation, Odometry, Vehicle, Velocity};
use stalc_grid::{Pose, Vector, wrap_angle};

use crate::sensors::{Sensors, Wander};
use crate::{Driver, Quirks, World};

/// The driver runs at 50 Hz.
const STEP_S: f64 = 0.02;
/// From this speed up, the slide is at its full size and there is no creep.
const ROLLING_MPS: f64 = 0.5;
/// The gradient (20 degrees) from which creep is at its full size.
const STEEP: f64 = 0.36;

/// A simulated skid-steer robot: commands in; true state, odometry and localisation out.
#[derive(Clone, Debug)]
pub struct SimulatedRobot {
    driver: Driver,
    quirks: Quirks,
    now_s: f64,
    bogged: bool,
    wheels: Velocity,
    slip: Wander,
    pose: Pose,
    velocity: Velocity,
    sensors: Sensors,
    random: Pcg64Mcg,
}

impl SimulatedRobot {
    /// A robot at rest. The seed decides its noise, and where its `odom` frame lies.
    pub fn new(vehicle: Vehicle, quirks: Quirks, now_s: f64, pose: Pose, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        Self {
            driver: Driver::new(vehicle, quirks),
            quirks,
            now_s,
            bogged: false,
            wheels: Velocity::default(),
            slip: Wander::new(&mut random),
            pose,
            velocity: Velocity::default(),
            sensors: Sensors::new(quirks.localiser_error_m, &mut random),
            random,
        }
    }

    /// Hands a command to the [`Driver`].
    pub fn command(&mut self, stamp_s: f64, command: Velocity) {
        self.driver.command(self.now_s, stamp_s, command);
    }

    /// Presses or releases the emergency stop, which overrides every command.
    pub fn set_emergency_stop(&mut self, pressed: bool) {
        self.driver.set_emergency_stop(pressed);
    }

    /// Whether the emergency stop is pressed.
    pub fn emergency_stop(&self) -> bool {
        self.driver.emergency_stop()
    }

    /// Bogs the robot down, so that its wheels turn and it does not move, or frees it.
    pub fn set_bogged(&mut self, bogged: bool) {
        self.bogged = bogged;
    }

    /// Moves on to a later time. Obstacles do not hold the robot up: [`World`] judges contact.
    pub fn advance(&mut self, world: &World, to_s: f64) {
        if self.driver.is_at_rest() {
            self.now_s = self.now_s.max(to_s);
        }
        while self.now_s < to_s {
            let is_last = to_s - self.now_s < 1.01 * STEP_S;
            let next_s = if is_last { to_s } else { self.now_s + STEP_S };
            self.wheels = self.driver.step(self.now_s, next_s - self.now_s);
            self.roll(world, next_s - self.now_s);
            self.now_s = next_s;
        }
    }

    /// The true pose, in the `map` frame.
    pub fn pose(&self) -> Pose {
        self.pose
    }

    /// The true velocity, without the sideways slide.
    pub fn velocity(&self) -> Velocity {
        self.velocity
    }

    /// What the wheels report. They know nothing of slip or slide, so this drifts.
    pub fn odometry(&self) -> Odometry {
        let odom_from_base = self.sensors.odom_from_base();
        Odometry { stamp_s: self.now_s, odom_from_base, velocity: self.wheels }
    }

    /// What the localiser reports.
    pub fn localisation(&self) -> Localisation {
        Localisation { stamp_s: self.now_s, map_from_odom: self.sensors.map_from_odom(&self.pose) }
    }

    fn roll(&mut self, world: &World, step_s: f64) {
        let slip = self.quirks.slip * (1.0 + 0.5 * self.slip.step(step_s, &mut self.random));
        let grip = if self.bogged { 0.0 } else { 1.0 };
        let speed_mps = self.wheels.speed_mps * (1.0 - slip) * grip;
        let turn_rate_radps = self.wheels.turn_rate_radps * (1.0 - 2.0 * slip) * grip;
        let turn_rad = turn_rate_radps * step_s;

        let rolling = (speed_mps / ROLLING_MPS).clamp(-1.0, 1.0);
        let forward = Pose { heading_rad: self.pose.heading_rad + turn_rad / 2.0, ..self.pose }.forward();
        let right = Vector::new(forward.y, -forward.x);
        let mut moved = forward * speed_mps * step_s + right * self.quirks.slide_m * rolling * turn_rad;
        if rolling.abs() < 1.0 {
            let downhill = (-world.gradient(self.pose.position) / STEEP).cap_magnitude(1.0);
            let turns = turn_rad.abs() / TAU;
            moved += downhill * self.quirks.creep_m_per_turn * turns * (1.0 - rolling.abs());
        }
        self.pose.position += moved;
        self.pose.heading_rad = wrap_angle(self.pose.heading_rad + turn_rad);
        self.velocity = Velocity { speed_mps, turn_rate_radps };
        self.sensors.step(self.wheels.speed_mps, turn_rate_radps, step_s, &mut self.random);
    }
}
