//! `gazebo_adapter`: makes Gazebo's models look like Warthogs with terrain mappers.
//!
//! Each robot runs on the stamps of its own true pose, so its odometry, transforms and costmap
//! always describe one instant.

use r2r::QosProfile;
use r2r::geometry_msgs::msg::{Quaternion, Twist};
use r2r::nav_msgs::msg::Odometry;
use serde::{Deserialize, Serialize};
use stalc_control::{SettingError, Vehicle, Velocity};
use stalc_gazebo::{Onboard, Topic};
use stalc_grid::{Pose, Vector};
use stalc_ros::geometry::seconds;
use stalc_ros::{Beat, FromMessage, Level, Node, NodeError, Publisher, ToMessage, qos};
use stalc_vehicle::World;

use crate::{Platform, PlatformEvent, topics};

/// Gaps are measured up to this width.
const WIDE_GAP_M: f64 = 2.0;
/// Gazebo holds bodies a little apart, so a gap that is this narrow is contact.
const CONTACT_M: f64 = 0.03;
/// Gazebo has no timeout of its own, so a longer gap in its reports breaks the driver's.
const COMMAND_TIMEOUT_S: f64 = 0.25;
/// The top of the body, above `base_link`.
const TOP_M: f64 = 0.53;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Parameters {
    mission: String,
    costmap_rate_hz: f64,
    stamped_cmd_vel: bool,
}

impl Default for Parameters {
    fn default() -> Self {
        Self { mission: String::new(), costmap_rate_hz: 2.5, stamped_cmd_vel: true }
    }
}

enum Event {
    Platform(PlatformEvent),
    GroundTruth(Box<Odometry>),
    WheelOdometry(Twist),
}

struct Unit {
    name: String,
    platform: Platform,
    drive: Publisher<Twist>,
    costmaps: Beat,
    /// None until Gazebo has reported the robot.
    onboard: Option<Onboard>,
}

struct Adapter {
    node: Node<(usize, Event)>,
    world: World,
    vehicle: Vehicle,
    units: Vec<Unit>,
    least_gap_m: f64,
    first_contact: Option<String>,
}

/// Runs the node until SIGINT or SIGTERM.
pub fn gazebo_adapter() -> Result<(), NodeError> {
    let mut node = Node::new("gazebo_adapter", topics::NAMESPACE)?;
    let parameters: Parameters = node.parameters()?;
    SettingError::check("costmap_rate_hz", parameters.costmap_rate_hz, 0.1..=50.0)
        .map_err(|cause| NodeError::bad_input(format!("parameters: {cause}")))?;
    if !node.uses_sim_time() {
        return Err(NodeError::bad_input("parameters: use_sim_time: must be true with Gazebo"));
    }
    let scenario = crate::load_mission(&parameters.mission)?;
    let robots = scenario.mission.robots.iter().enumerate();
    let units = robots.map(|(index, robot)| Unit::new(&mut node, index, &robot.name, &parameters));
    let adapter = Adapter {
        units: units.collect::<Result<_, _>>()?,
        node,
        world: scenario.world(),
        vehicle: scenario.mission.tuning.vehicle,
        least_gap_m: WIDE_GAP_M,
        first_contact: None,
    };
    adapter.run();
    Ok(())
}

impl Unit {
    fn new(
        node: &mut Node<(usize, Event)>,
        index: usize,
        name: &str,
        parameters: &Parameters,
    ) -> Result<Self, NodeError> {
        let truth = move |truth| (index, Event::GroundTruth(Box::new(truth)));
        node.subscribe(&Topic::GroundTruth.of(name), qos::newest(), truth)?;
        let wheels = move |wheels: Odometry| (index, Event::WheelOdometry(wheels.twist.twist));
        node.subscribe(&Topic::WheelOdometry.of(name), qos::newest(), wheels)?;
        let event = move |event| (index, Event::Platform(event));
        Ok(Self {
            name: name.to_owned(),
            platform: Platform::new(node, name, parameters.stamped_cmd_vel, event)?,
            drive: node.publisher(&Topic::Drive.of(name), QosProfile::default())?,
            costmaps: Beat::new(parameters.costmap_rate_hz),
            onboard: None,
        })
    }
}

impl Adapter {
    fn run(mut self) {
        while self.node.is_running() {
            self.report();
            for (index, event) in self.node.spin() {
                self.handle(index, event);
            }
        }
        // Gazebo would hold the last command for ever.
        self.units.iter().for_each(|unit| unit.drive.send(&Twist::default()));
    }

    fn handle(&mut self, index: usize, event: Event) {
        let Unit { name, platform, onboard, .. } = &mut self.units[index];
        match event {
            Event::Platform(event) => {
                let command = platform.handle(onboard.as_ref().map_or(0.0, Onboard::now_s), event);
                if let (Some(onboard), Some((stamp_s, command))) = (onboard, command) {
                    onboard.command(stamp_s, command);
                }
            }
            Event::WheelOdometry(twist) => {
                let wheels = Velocity::from_message(&twist);
                let wheels = self.node.diagnostics.accept(&Topic::WheelOdometry.of(name), wheels);
                if let (Some(onboard), Some(wheels)) = (onboard, wheels) {
                    onboard.set_wheels(wheels);
                }
            }
            Event::GroundTruth(truth) => {
                let pose = Pose::from_message(&truth.pose.pose);
                if let Some(pose) = self.node.diagnostics.accept(&Topic::GroundTruth.of(name), pose)
                {
                    let now_s = seconds(&truth.header.stamp);
                    self.judge(index, now_s, &pose);
                    self.judge(index, now_s, &top(pose, &truth.pose.pose.orientation));
                    self.step(index, now_s, pose);
                }
            }
        }
    }

    fn team_mates(&self, index: usize) -> Vec<Pose> {
        let others = self.units.iter().enumerate().filter(|(other, _)| *other != index);
        others.filter_map(|(_, unit)| unit.onboard.as_ref().map(Onboard::true_pose)).collect()
    }

    fn step(&mut self, index: usize, now_s: f64, pose: Pose) {
        let others = self.team_mates(index);
        let Unit { name, platform, drive, costmaps, onboard, .. } = &mut self.units[index];
        // Time goes back when the world is reset, and the robot starts afresh.
        onboard.take_if(|onboard| now_s < onboard.now_s());
        let onboard = onboard.get_or_insert_with(|| Onboard::new(self.vehicle, now_s, pose));
        let unheard_s = now_s - onboard.now_s();
        if unheard_s > COMMAND_TIMEOUT_S && onboard.odometry().velocity.speed_mps.abs() > 0.01 {
            tracing::warn!("{name} drove {unheard_s:.1} s on its last command: lower the speed");
        }
        onboard.set_emergency_stop(platform.is_emergency_stopped());
        drive.send(&onboard.advance(now_s, pose).to_message());

        let odometry = onboard.odometry();
        platform.publish(&odometry, &onboard.localisation());
        platform.publish_true_pose(now_s, &pose);
        if costmaps.is_due(now_s) {
            let in_odom = &odometry.odom_from_base;
            platform.publish_costmap(&self.world.costmap_in_odom(now_s, &pose, in_odom, others));
        }
    }

    fn judge(&mut self, index: usize, now_s: f64, pose: &Pose) {
        let (world, others, enough_m) = (&self.world, self.team_mates(index), self.least_gap_m);
        let gaps_m = others.iter().map(|other| world.separation_m(pose, other, enough_m));
        self.least_gap_m = gaps_m.fold(world.clearance_m(pose, enough_m), f64::min);
        self.node.diagnostics.figure("least_gap_m", format!("{:.3}", self.least_gap_m));
        if self.least_gap_m <= CONTACT_M && self.first_contact.is_none() {
            let name = &self.units[index].name;
            self.first_contact = Some(format!("{name} collided at {now_s:.1} s"));
        }
    }

    fn report(&mut self) {
        let missing = self.units.iter().find(|unit| unit.onboard.is_none());
        let (level, message) = match (&self.first_contact, missing) {
            (Some(contact), _) => (Level::Error, contact.clone()),
            (_, Some(unit)) => (
                Level::Warn,
                format!("waiting for Gazebo on {}", Topic::GroundTruth.of(&unit.name)),
            ),
            _ => (Level::Ok, format!("{} robot(s) in Gazebo", self.units.len())),
        };
        self.node.diagnostics.state(level, message);
    }
}

/// The footprint of the body's top, which on a slope leans out over that of the wheels.
fn top(pose: Pose, &Quaternion { x, y, z, w }: &Quaternion) -> Pose {
    let up = Vector::new(x * z + w * y, y * z - w * x) * 2.0;
    Pose { position: pose.position + up * TOP_M, ..pose }
}
