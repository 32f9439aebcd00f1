//! The `route_manager` node.

fn main() -> std::process::ExitCode {
    stalc_ros::run(stalc_base::route_manager)
}
