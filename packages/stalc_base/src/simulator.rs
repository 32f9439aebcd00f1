//! `simulator`: simulated Warthogs on the mission's terrain.
//!
//! With `use_sim_time` it publishes `/clock`, and waits for each controller's command, so that a
//! busy machine slows the run and changes nothing else. Without, it follows the real clock.

use std::time::{Duration, Instant};

use r2r::QosProfile;
use r2r::rosgraph_msgs::msg::Clock;
use serde::{Deserialize, Serialize};
use stalc_control::SettingError;
use stalc_grid::Pose;
use stalc_ros::geometry::stamp;
use stalc_ros::{Beat, Level, Node, NodeError};
use stalc_sim::Scenario;
use stalc_vehicle::{Quirks, SimulatedRobot, World};

use crate::{Platform, PlatformEvent, topics};

/// A controller that has not answered the clock for this long is taken to be off.
const PATIENCE: Duration = Duration::from_secs(2);
/// The clock is heard best-effort, so it is repeated while an answer is awaited.
const CLOCK_REPEATS_AFTER: Duration = Duration::from_millis(50);
/// Gaps are measured up to this width.
const WIDE_GAP_M: f64 = 2.0;

#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Parameters {
    mission: String,
    real_time_factor: f64,
    rate_hz: f64,
    costmap_rate_hz: f64,
    stamped_cmd_vel: bool,
    seed: u64,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            mission: String::new(),
            real_time_factor: 1.0,
            rate_hz: 20.0,
            costmap_rate_hz: 2.5,
            stamped_cmd_vel: true,
            seed: 0,
        }
    }
}

impl Parameters {
    fn validate(&self) -> Result<(), SettingError> {
        SettingError::check("real_time_factor", self.real_time_factor, 0.01..=1000.0)?;
        SettingError::check("rate_hz", self.rate_hz, 5.0..=200.0)?;
        SettingError::check("costmap_rate_hz", self.costmap_rate_hz, 0.1..=50.0)
    }
}

struct Unit {
    name: String,
    platform: Platform,
    body: SimulatedRobot,
    is_awaited: bool,
}

struct Simulator {
    node: Node<(usize, PlatformEvent)>,
    world: World,
    units: Vec<Unit>,
    now_s: f64,
    costmaps: Beat,
    least_gap_m: f64,
}

/// Runs the node until SIGINT or SIGTERM.
pub fn simulator() -> Result<(), NodeError> {
    let mut node = Node::new("simulator", topics::NAMESPACE)?;
    let parameters: Parameters = node.parameters()?;
    parameters.validate().map_err(|cause| NodeError::bad_input(format!("parameters: {cause}")))?;
    let scenario = crate::load_mission(&parameters.mission)?;
    let simulator = Simulator::new(node, &scenario, &parameters)?;
    if simulator.node.uses_sim_time() {
        simulator.lead_the_clock(&parameters, 1.0 / scenario.mission.tuning.controller.rate_hz)
    } else {
        simulator.follow_the_clock(&parameters)
    }
}

impl Simulator {
    fn new(
        mut node: Node<(usize, PlatformEvent)>,
        scenario: &Scenario,
        parameters: &Parameters,
    ) -> Result<Self, NodeError> {
        let now_s = if node.uses_sim_time() { 0.0 } else { node.now_s() };
        let (mission, mut units) = (&scenario.mission, Vec::new());
        for (index, (robot, pose)) in mission.robots.iter().zip(scenario.start_poses()).enumerate()
        {
            let (name, seed) = (robot.name.clone(), parameters.seed.wrapping_add(index as u64));
            let event = move |event| (index, event);
            let platform = Platform::new(&mut node, &name, parameters.stamped_cmd_vel, event)?;
            let body =
                SimulatedRobot::new(mission.tuning.vehicle, Quirks::default(), now_s, pose, seed);
            units.push(Unit { name, platform, body, is_awaited: false });
        }
        node.diagnostics.state(Level::Ok, format!("simulating {} robot(s)", units.len()));
        let (world, costmaps) = (scenario.world(), Beat::new(parameters.costmap_rate_hz));
        Ok(Self { node, world, units, now_s, costmaps, least_gap_m: WIDE_GAP_M })
    }

    fn follow_the_clock(mut self, parameters: &Parameters) -> Result<(), NodeError> {
        let mut steps = Beat::new(parameters.rate_hz);
        while self.node.is_running() {
            self.listen(steps.remaining(self.node.now_s()));
            if steps.is_due(self.node.now_s()) {
                self.step(self.node.now_s());
            }
        }
        Ok(())
    }

    fn lead_the_clock(mut self, parameters: &Parameters, cycle_s: f64) -> Result<(), NodeError> {
        let clock = self.node.publisher("/clock", QosProfile::default())?;
        let shortest_step =
            Duration::from_secs_f64(1.0 / parameters.rate_hz / parameters.real_time_factor);
        let (mut steps, mut due) = (0.0, Instant::now());
        while self.node.is_running() {
            steps += 1.0;
            self.step(steps / parameters.rate_hz);
            let tick = Clock { clock: stamp(self.now_s) };
            clock.send(&tick);
            let (began, mut ticked) = (Instant::now(), Instant::now());
            due = (due + shortest_step).max(began);
            self.listen(Duration::ZERO);
            while self.node.is_running() && self.awaits_a_command(cycle_s, began.elapsed()) {
                self.listen(CLOCK_REPEATS_AFTER);
                if ticked.elapsed() > CLOCK_REPEATS_AFTER {
                    clock.send(&tick);
                    ticked = Instant::now();
                }
            }
            while self.node.is_running()
                && let Some(remaining) = due.checked_duration_since(Instant::now())
            {
                self.listen(remaining);
            }
        }
        Ok(())
    }

    fn awaits_a_command(&mut self, cycle_s: f64, waited: Duration) -> bool {
        let is_overdue = |commanded_s| self.now_s - commanded_s > cycle_s - 1e-7;
        let mut awaits = false;
        for unit in &mut self.units {
            if unit.is_awaited && unit.platform.commanded_s().is_some_and(is_overdue) {
                unit.is_awaited = waited < PATIENCE;
                awaits |= unit.is_awaited;
            }
        }
        awaits
    }

    fn listen(&mut self, patience: Duration) {
        for (index, event) in self.node.spin_for(patience) {
            let unit = &mut self.units[index];
            if let Some((stamp_s, command)) = unit.platform.handle(self.now_s, event) {
                unit.body.command(stamp_s, command);
                unit.is_awaited = true;
            }
            unit.body.set_emergency_stop(unit.platform.is_emergency_stopped());
        }
    }

    fn step(&mut self, to_s: f64) {
        self.now_s = to_s;
        for unit in &mut self.units {
            unit.body.advance(&self.world, to_s);
        }
        let poses: Vec<Pose> = self.units.iter().map(|unit| unit.body.pose()).collect();
        let sends_costmaps = self.costmaps.is_due(to_s);
        for (index, Unit { name, platform, body, .. }) in self.units.iter().enumerate() {
            let (pose, odometry) = (&poses[index], body.odometry());
            let others = poses[..index].iter().chain(&poses[index + 1..]).copied();
            platform.publish(&odometry, &body.localisation());
            platform.publish_true_pose(to_s, pose);
            if sends_costmaps {
                let in_odom = &odometry.odom_from_base;
                platform.publish_costmap(&self.world.costmap_in_odom(
                    to_s,
                    pose,
                    in_odom,
                    others.clone(),
                ));
            }
            let gaps_m =
                others.map(|other| self.world.separation_m(pose, &other, self.least_gap_m));
            let gap_m = gaps_m.fold(self.world.clearance_m(pose, self.least_gap_m), f64::min);
            if gap_m <= 0.0 && self.least_gap_m > 0.0 {
                self.node
                    .diagnostics
                    .state(Level::Error, format!("{name} collided at {to_s:.1} s"));
            }
            self.least_gap_m = self.least_gap_m.min(gap_m);
        }
        self.node.diagnostics.figure("least_gap_m", format!("{:.3}", self.least_gap_m));
    }
}
