//! The `graph_generator` node.

fn main() -> std::process::ExitCode {
    stalc_ros::run(stalc_base::graph_generator)
}
