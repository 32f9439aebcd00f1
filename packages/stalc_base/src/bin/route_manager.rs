//! The `route_manager` node.

fn main() {
    stalc_ros::run(stalc_base::route_manager)
}
