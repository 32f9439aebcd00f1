//! What a Warthog has and Gazebo's model lacks: a driver that stops, odometry, and a localiser.

use stalc_control::{Localisation, Odometry, Vehicle, Velocity};
use stalc_grid::{Pose, wrap_angle};
use stalc_vehicle::{Driver, Quirks};

/// The driver runs at 50 Hz.
const STEP_S: f64 = 0.02;
/// Of a longer gap in Gazebo's reports, only the end is played through.
const LONGEST_GAP_S: f64 = 2.0;

/// One robot's driver and pose estimate, on the time of Gazebo's reports.
///
/// Odometry adds up the wheels' speed along the true heading, as with a perfect gyro. It knows
/// nothing of slip, slide or slope, so it drifts; the localiser corrects it without error.
#[derive(Clone, Debug)]
pub struct Onboard {
    driver: Driver,
    now_s: f64,
    true_pose: Pose,
    odom_from_base: Pose,
    wheels: Velocity,
    drive: Velocity,
}

impl Onboard {
    /// A robot at rest. Its `odom` frame starts here.
    pub fn new(vehicle: Vehicle, now_s: f64, true_pose: Pose) -> Self {
        let mut quirks = Quirks::default();
        // The way through the bridge is a real delay.
        quirks.command_delay_s = 0.0;
        Self {
            driver: Driver::new(vehicle, quirks),
            now_s,
            true_pose,
            odom_from_base: Pose::default(),
            wheels: Velocity::default(),
            drive: Velocity::default(),
        }
    }

    /// Takes a command, which holds until 0.25 s after its stamp.
    pub fn command(&mut self, stamp_s: f64, command: Velocity) {
        self.driver.command(self.now_s, stamp_s, command);
    }

    /// Presses or releases the emergency stop.
    pub fn set_emergency_stop(&mut self, pressed: bool) {
        self.driver.set_emergency_stop(pressed);
    }

    /// Takes the velocity that the wheels measure.
    pub fn set_wheels(&mut self, wheels: Velocity) {
        self.wheels = wheels;
    }

    /// Moves on to Gazebo's next report, and returns the velocity to drive the wheels at.
    pub fn advance(&mut self, to_s: f64, true_pose: Pose) -> Velocity {
        let elapsed_s = (to_s - self.now_s).clamp(0.0, LONGEST_GAP_S);
        let steps = (elapsed_s / STEP_S).ceil();
        for steps_left in (0..steps as usize).rev() {
            let step_s = elapsed_s / steps;
            self.drive = self.driver.step(to_s - steps_left as f64 * step_s, step_s);
        }
        let turn_rad = wrap_angle(true_pose.heading_rad - self.true_pose.heading_rad);
        let moved = Pose::new(self.wheels.speed_mps * elapsed_s, 0.0, turn_rad);
        self.odom_from_base = self.odom_from_base.compose(&moved);
        (self.now_s, self.true_pose) = (to_s, true_pose);
        self.drive
    }

    /// The time of the last report.
    pub fn now_s(&self) -> f64 {
        self.now_s
    }

    /// The pose of the last report, in the `map` frame.
    pub fn true_pose(&self) -> Pose {
        self.true_pose
    }

    /// What the platform's filter would report.
    pub fn odometry(&self) -> Odometry {
        Odometry::new(self.now_s, self.odom_from_base, self.wheels)
    }

    /// What a localiser would report.
    pub fn localisation(&self) -> Localisation {
        let map_from_odom = self.true_pose.compose(&self.odom_from_base.inverse());
        Localisation::new(self.now_s, map_from_odom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AHEAD: Velocity = Velocity { speed_mps: 1.0, turn_rate_radps: 0.0 };

    /// The speed asked of the wheels after so many reports, with a fresh command before each or none.
    fn run(onboard: &mut Onboard, reports: usize, command: Option<Velocity>) -> f64 {
        let report = |_| {
            command.inspect(|&command| onboard.command(onboard.now_s(), command));
            onboard.advance(onboard.now_s() + STEP_S, onboard.true_pose()).speed_mps
        };
        (0..reports).map(report).fold(f64::NAN, |_, speed_mps| speed_mps)
    }

    fn cruising() -> Onboard {
        let mut onboard = Onboard::new(Vehicle::default(), 5.0, Pose::new(30.0, 40.0, 2.0));
        assert_eq!(run(&mut onboard, 100, Some(AHEAD)), 1.0);
        onboard
    }

    #[test]
    fn braking_begins_a_quarter_second_after_the_last_command() {
        let mut onboard = cruising();
        assert_eq!(run(&mut onboard, 11, None), 1.0);
        assert!(run(&mut onboard, 1, None) < 1.0);
        assert_eq!(run(&mut onboard, 50, None), 0.0);
    }

    #[test]
    fn the_emergency_stop_overrides_commands() {
        let mut onboard = cruising();
        onboard.set_emergency_stop(true);
        assert_eq!(run(&mut onboard, 50, Some(AHEAD)), 0.0);
    }

    #[test]
    fn odometry_counts_on_against_a_wall_and_the_localiser_knows_better() {
        let mut onboard = cruising();
        onboard.set_wheels(AHEAD);
        run(&mut onboard, 100, Some(AHEAD));
        let odom_from_base = onboard.odometry().odom_from_base;
        assert!((odom_from_base.position.x - 2.0).abs() < 1e-9);
        let believed = onboard.localisation().map_from_odom.compose(&odom_from_base);
        assert!((believed.position - onboard.true_pose().position).norm() < 1e-9);
    }
}
