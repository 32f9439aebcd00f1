//! The `console` node.

fn main() -> std::process::ExitCode {
    stalc_ros::run(stalc_base::console)
}
