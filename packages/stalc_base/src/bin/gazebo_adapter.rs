//! The `gazebo_adapter` node.

fn main() -> std::process::ExitCode {
    stalc_ros::run(stalc_base::gazebo_adapter)
}
