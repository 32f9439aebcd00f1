//! The `graph_planner` node.

fn main() {
    stalc_ros::run(stalc_base::graph_planner)
}
