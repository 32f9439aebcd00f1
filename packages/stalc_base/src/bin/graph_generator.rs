//! The `graph_generator` node.

fn main() {
    stalc_ros::run(stalc_base::graph_generator)
}
