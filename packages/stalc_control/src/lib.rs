//! The controller of one robot: path following, MPPI and safe stops.

mod messages;
mod vehicle;

pub use messages::{
    Activity, Following, Leg, LegId, Permit, RobotStatus, StopReason, Trajectory, Velocity,
};
pub use vehicle::Vehicle;
