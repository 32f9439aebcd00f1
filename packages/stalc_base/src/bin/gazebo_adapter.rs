//! The `gazebo_adapter` node.

fn main() {
    stalc_ros::run(stalc_base::gazebo_adapter)
}
