//! The `swarm_planner` node.

fn main() {
    stalc_ros::run(stalc_base::swarm_planner)
}
