//! Points, poses, velocities and paths as standard messages.

use r2r::geometry_msgs::msg as ros;
use r2r::nav_msgs::msg as nav;
use stalc_control::Velocity;
use stalc_grid::{Path, Point, Polygon, Pose};

use crate::header::{MAP, expect_map_frame, header};
use crate::{FromMessage, Malformed, ToMessage};

/// The rotation about the z axis. NaN for a quaternion that is zero or not finite.
pub(crate) fn heading_rad(&ros::Quaternion { x, y, z, w }: &ros::Quaternion) -> f64 {
    let norm = x * x + y * y + z * z + w * w;
    (2.0 * (w * z + x * y) / norm).atan2((w * w + x * x - y * y - z * z) / norm)
}

/// The pose seen from above, finite or not.
pub fn unchecked_pose(pose: &ros::Pose) -> Pose {
    Pose::new(pose.position.x, pose.position.y, heading_rad(&pose.orientation))
}

impl ToMessage<ros::Point> for Point {
    fn to_message(&self) -> ros::Point {
        ros::Point { x: self.x, y: self.y, z: 0.0 }
    }
}

impl FromMessage<ros::Point> for Point {
    fn from_message(&ros::Point { x, y, .. }: &ros::Point) -> Result<Self, Malformed> {
        let is_finite = x.is_finite() && y.is_finite();
        is_finite.then(|| Self::new(x, y)).ok_or_else(|| Malformed::new("a point is not finite"))
    }
}

impl ToMessage<ros::Pose> for Pose {
    fn to_message(&self) -> ros::Pose {
        let (z, w) = (self.heading_rad / 2.0).sin_cos();
        let orientation = ros::Quaternion { x: 0.0, y: 0.0, z, w };
        ros::Pose { position: self.position.to_message(), orientation }
    }
}

impl FromMessage<ros::Pose> for Pose {
    fn from_message(pose: &ros::Pose) -> Result<Self, Malformed> {
        Some(unchecked_pose(pose))
            .filter(Self::is_finite)
            .ok_or_else(|| Malformed::new("a pose is not finite, or its quaternion is zero"))
    }
}

/// From the body's frame to the frame that its pose is in.
impl ToMessage<ros::Transform> for Pose {
    fn to_message(&self) -> ros::Transform {
        let ros::Pose { position: ros::Point { x, y, z }, orientation } = self.to_message();
        ros::Transform { translation: ros::Vector3 { x, y, z }, rotation: orientation }
    }
}

impl FromMessage<ros::Transform> for Pose {
    fn from_message(transform: &ros::Transform) -> Result<Self, Malformed> {
        let ros::Vector3 { x, y, z } = transform.translation;
        let orientation = transform.rotation.clone();
        Self::from_message(&ros::Pose { position: ros::Point { x, y, z }, orientation })
    }
}

impl ToMessage<ros::Twist> for Velocity {
    fn to_message(&self) -> ros::Twist {
        ros::Twist {
            linear: ros::Vector3 { x: self.speed_mps, y: 0.0, z: 0.0 },
            angular: ros::Vector3 { x: 0.0, y: 0.0, z: self.turn_rate_radps },
        }
    }
}

impl FromMessage<ros::Twist> for Velocity {
    fn from_message(twist: &ros::Twist) -> Result<Self, Malformed> {
        let (speed_mps, turn_rate_radps) = (twist.linear.x, twist.angular.z);
        (speed_mps.is_finite() && turn_rate_radps.is_finite())
            .then_some(Self { speed_mps, turn_rate_radps })
            .ok_or_else(|| Malformed::new("a velocity is not finite"))
    }
}

impl ToMessage<Vec<ros::Point>> for Path {
    fn to_message(&self) -> Vec<ros::Point> {
        self.points().to_message()
    }
}

impl FromMessage<Vec<ros::Point>> for Path {
    fn from_message(points: &Vec<ros::Point>) -> Result<Self, Malformed> {
        Self::through(Vec::from_message(points)?).ok_or_else(|| Malformed::new("a path is empty"))
    }
}

impl ToMessage<ros::Polygon> for Polygon {
    fn to_message(&self) -> ros::Polygon {
        let corner = |at: &Point| ros::Point32 { x: at.x as f32, y: at.y as f32, z: 0.0 };
        ros::Polygon { points: self.corners.iter().map(corner).collect() }
    }
}

impl FromMessage<ros::Polygon> for Polygon {
    fn from_message(polygon: &ros::Polygon) -> Result<Self, Malformed> {
        let corner = |at: &ros::Point32| {
            Point::from_message(&ros::Point { x: at.x.into(), y: at.y.into(), z: 0.0 })
        };
        Ok(Self { corners: polygon.points.iter().map(corner).collect::<Result<_, _>>()? })
    }
}

/// Each pose faces along the path.
impl ToMessage<nav::Path> for Path {
    fn to_message(&self) -> nav::Path {
        nav_path(self.points().iter().map(|&point| (0.0, point)))
    }
}

impl FromMessage<nav::Path> for Path {
    fn from_message(path: &nav::Path) -> Result<Self, Malformed> {
        expect_map_frame(&path.header)?;
        let points: Vec<_> = path.poses.iter().map(|at| at.pose.position.clone()).collect();
        Self::from_message(&points)
    }
}

/// A path in the `map` frame through points with their times. Each pose faces the way it goes.
pub fn nav_path(timed_points: impl IntoIterator<Item = (f64, Point)>) -> nav::Path {
    let mut points = timed_points.into_iter().peekable();
    let (mut poses, mut heading_rad) = (Vec::new(), 0.0);
    while let Some((time_s, position)) = points.next() {
        if let Some(step) = points.peek().map(|(_, next)| next - position) {
            heading_rad = if step.norm() > 0.0 { step.y.atan2(step.x) } else { heading_rad };
        }
        let pose = Pose { position, heading_rad }.to_message();
        poses.push(ros::PoseStamped { header: header(time_s, MAP), pose });
    }
    nav::Path { header: header(0.0, MAP), poses }
}
