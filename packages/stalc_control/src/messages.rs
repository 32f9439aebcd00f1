//! What crosses the radio. Any of it may be lost, late, doubled or out of order.
//!
//! A [`Leg`] says where to drive, and a [`Permit`] how much of it may be driven now. All poses are
//! in the `map` frame, and all stamps on the team's shared clock.

use serde::{Deserialize, Serialize};
use stalc_grid::{Path, Point, Pose};

/// How fast a robot goes, or is told to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Velocity {
    /// Along the heading; negative in reverse.
    pub speed_mps: f64,
    /// Anticlockwise.
    pub turn_rate_radps: f64,
}

/// Names a leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LegId {
    /// The plan that it belongs to.
    pub plan: u32,
    /// The step of that plan.
    pub step: u32,
    /// Tells apart all legs that a robot is sent, across restarts of the manager too.
    pub serial: u64,
}

/// From the manager, repeated until acknowledged: follow this path, then hold its end.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// Its name. A leg is driven only while the newest permit names it.
    pub id: LegId,
    /// The path; of no length to hold a spot. It may have sharp corners and double back. After a
    /// replan it starts up to some metres behind a robot that is still moving.
    pub path: Path,
    /// The way to face at the end, if it matters.
    pub final_heading_rad: Option<f64>,
}

impl Leg {
    /// A leg that may end on any heading.
    pub fn new(id: LegId, path: Path) -> Self {
        Self { id, path, final_heading_rad: None }
    }
}

/// From the manager, several times a second: the part of a leg that is reserved for this robot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Permit {
    /// When it was sent. A permit older than the one in force is ignored.
    pub stamp_s: f64,
    /// The leg that it is for. A robot that lacks this leg goes on within its last permit for the
    /// leg that it has. `None` tells the robot to stand still.
    pub leg: Option<LegId>,
    /// The robot must be able to stop by this distance along the leg.
    pub cleared_m: f64,
    /// The top speed; zero while the mission is paused.
    pub speed_limit_mps: f64,
    /// The robot ahead in the line.
    pub following: Option<Following>,
    /// The few nearest team-mates, whose trajectories the robot listens to.
    pub neighbours: Vec<String>,
    /// When the operator last started the mission. A robot that has had an emergency stop waits
    /// until this changes after the stop was released.
    pub started_s: f64,
}

impl Permit {
    /// A permit for a robot on its own, in a mission that was started at time zero.
    pub fn new(stamp_s: f64, leg: Option<LegId>, cleared_m: f64, speed_limit_mps: f64) -> Self {
        let (following, neighbours, started_s) = (None, Vec::new(), 0.0);
        Self { stamp_s, leg, cleared_m, speed_limit_mps, following, neighbours, started_s }
    }
}

/// A place in a line of robots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Following {
    /// The robot ahead.
    pub robot: String,
    /// How far to stay behind it, centre to centre.
    pub gap_m: f64,
}

impl Following {
    /// The place so far behind a robot.
    pub fn new(robot: String, gap_m: f64) -> Self {
        Self { robot, gap_m }
    }
}

/// From a robot to its neighbours: where it means to be.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trajectory {
    /// The time of the first pose.
    pub stamp_s: f64,
    /// The time between poses.
    pub interval_s: f64,
    /// The poses. The robot is taken to stay at the last one.
    pub poses: Vec<Pose>,
}

impl Trajectory {
    /// Poses at even intervals, from a time on.
    pub fn new(stamp_s: f64, interval_s: f64, poses: Vec<Pose>) -> Self {
        Self { stamp_s, interval_s, poses }
    }
}

/// From a robot to the manager, several times a second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RobotStatus {
    /// When it was sent.
    pub stamp_s: f64,
    /// Where the robot is, once it knows.
    pub pose: Option<Pose>,
    /// How fast it goes.
    pub velocity: Velocity,
    /// The leg that it drives, which this acknowledges.
    pub leg: Option<LegId>,
    /// How far along that leg it has come. Never falls within a leg.
    pub progress_m: f64,
    /// What it is doing.
    pub activity: Activity,
    /// While it is blocked, points on the outlines of the obstacles around it that the prior map
    /// lacks, nearest first. Team-mates may be among them. A robot that is blocked and lists none
    /// is wedged or bogged down.
    pub obstacles: Vec<Point>,
}

impl RobotStatus {
    /// Each costmap cell of an outline has its middle this near to one of the [`Self::obstacles`],
    /// as far out as the list goes.
    pub const OBSTACLE_SPACING_M: f64 = 1.0;
    /// The most [`Self::obstacles`] that a status lists.
    pub const MAX_OBSTACLES: usize = 64;

    /// The status of a robot at rest that has no pose and no leg.
    pub fn new(stamp_s: f64, activity: Activity) -> Self {
        let (velocity, obstacles) = (Velocity::default(), Vec::new());
        Self { stamp_s, pose: None, velocity, leg: None, progress_m: 0.0, activity, obstacles }
    }
}

/// What a robot is doing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Activity {
    /// It has no leg.
    Idle,
    /// It follows its leg, or a way round an obstacle on it.
    Driving,
    /// It stands at the end of its permit, or behind the robot ahead.
    Waiting,
    /// It stands because its speed limit is zero.
    Paused,
    /// It stands at the end of its leg, facing the way it was told.
    Arrived,
    /// It made no progress, and reverses to try again.
    BackingOut,
    /// It has backed out and still finds no way on. It waits for another leg or for the way to
    /// open, and if it is stuck, tries again now and then.
    Blocked {
        /// The first place on its path that it cannot pass.
        at: Point,
    },
    /// It has braked to zero for safety.
    Stopped(StopReason),
}

/// Why a robot has braked to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// The emergency stop is pressed.
    #[error("the emergency stop is pressed")]
    EmergencyStop,
    /// The emergency stop was released, and the operator has not started the mission again.
    #[error("waiting for the operator to start again after an emergency stop")]
    AwaitingOperator,
    /// Odometry is missing or old.
    #[error("odometry is stale")]
    StaleOdometry,
    /// Odometry holds NaN or an infinity.
    #[error("odometry is not finite")]
    NonFiniteOdometry,
    /// The transform from `odom` to `map` is missing or old.
    #[error("the robot is not localised in the map frame")]
    NotLocalised,
    /// The costmap is missing or old.
    #[error("the costmap is stale")]
    StaleCostmap,
    /// The pose moved further than the robot can.
    #[error("the pose jumped")]
    PoseJump,
    /// The clock went back, or leapt ahead.
    #[error("the clock jumped")]
    TimeJump,
    /// No permit has come for a while.
    #[error("the manager is silent")]
    ManagerSilent,
    /// Every trajectory that was tried meets an obstacle.
    #[error("there is no safe trajectory")]
    NoSafeTrajectory,
    /// The controller is shutting down.
    #[error("the controller is shutting down")]
    Shutdown,
}
