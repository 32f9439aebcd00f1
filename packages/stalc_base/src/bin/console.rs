//! The `console` node.

fn main() {
    stalc_ros::run(stalc_base::console)
}
