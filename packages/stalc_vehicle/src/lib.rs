//! A simulated skid-steer robot and what its sensors report.
//!
//! Nothing here shares a model or a collision test with the controller, which it is there to judge.

mod driver;
mod lidar;
mod quirks;
mod robot;
mod sensors;
mod shapes;
#[cfg(test)]
mod tests;
mod world;

pub use driver::Driver;
pub use quirks::Quirks;
pub use robot::SimulatedRobot;
pub use world::{ObstacleId, World};
