//! The ROS 2 nodes of the base station, and the simulator node.
//!
//! Each node is a function here, and a binary of the same name. docs/ros.md lists their topics,
//! services and parameters.

mod client;
mod console;
mod gazebo_adapter;
mod graph_generator;
mod graph_planner;
mod markers;
mod platform;
mod route_manager;
mod simulator;
mod site;
mod swarm_planner;
mod topics;
mod wire;

pub use console::console;
pub use gazebo_adapter::gazebo_adapter;
pub use graph_generator::graph_generator;
pub use graph_planner::graph_planner;
pub use platform::{Platform, PlatformEvent};
pub use route_manager::route_manager;
pub use simulator::simulator;
pub use site::describe_mission;
use stalc_ros::NodeError;
use stalc_sim::Scenario;
pub use swarm_planner::swarm_planner;

/// Reads the file that a node's `mission` parameter names.
pub fn load_mission(path: &str) -> Result<Scenario, NodeError> {
    if path.is_empty() {
        return Err(NodeError::bad_input("parameters: mission: a mission file is needed"));
    }
    Ok(Scenario::load(path)?)
}
