//! The `swarm_planner` node.

fn main() -> std::process::ExitCode {
    stalc_ros::run(stalc_base::swarm_planner)
}
