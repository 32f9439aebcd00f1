//! Times, points, poses and grids as standard messages.

use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg as ros;
use r2r::nav_msgs::msg::{self as nav, MapMetaData, OccupancyGrid};
use r2r::std_msgs::msg::Header;
use stalc_control::Velocity;
use stalc_grid::{Grid, Layout, Path, Point, Polygon, Pose};

use crate::{FromMessage, Malformed, ToMessage};

/// The frame that the team shares.
pub const MAP: &str = "map";

/// The most cells in a grid that is taken from a message.
const MOST_CELLS: usize = 100_000_000;

/// A time as a message; zero if it is negative or NaN.
pub fn stamp(time_s: f64) -> Time {
    let time = std::time::Duration::try_from_secs_f64(time_s).unwrap_or_default();
    Time { sec: time.as_secs().try_into().unwrap_or(i32::MAX), nanosec: time.subsec_nanos() }
}

/// A message's time in seconds.
pub fn seconds(stamp: &Time) -> f64 {
    f64::from(stamp.sec) + f64::from(stamp.nanosec) / 1e9
}

/// A header from its two parts.
pub fn header(time_s: f64, frame: &str) -> Header {
    Header { stamp: stamp(time_s), frame_id: frame.to_owned() }
}

/// Refuses a header in any frame but `map`.
pub fn expect_map_frame(header: &Header) -> Result<(), Malformed> {
    match header.frame_id.as_str() {
        MAP => Ok(()),
        other => Err(Malformed::new(format!("the frame is {other:?}, and must be {MAP:?}"))),
    }
}

/// The rotation about the z axis. NaN for a quaternion that is zero or not finite.
pub fn heading_rad(&ros::Quaternion { x, y, z, w }: &ros::Quaternion) -> f64 {
    let norm = x * x + y * y + z * z + w * w;
    (2.0 * (w * z + x * y) / norm).atan2((w * w + x * x - y * y - z * z) / norm)
}

/// The pose seen from above, finite or not.
pub fn unchecked_pose(pose: &ros::Pose) -> Pose {
    Pose::new(pose.position.x, pose.position.y, heading_rad(&pose.orientation))
}

/// The transform that takes a body's frame to the frame that its pose is in.
pub fn transform(pose: &Pose) -> ros::Transform {
    let ros::Pose { position: ros::Point { x, y, z }, orientation } = pose.to_message();
    ros::Transform { translation: ros::Vector3 { x, y, z }, rotation: orientation }
}

/// A grid in the given frame, with each cell's value from -1 to 100.
pub fn occupancy_grid<T>(
    header: Header,
    grid: &Grid<T>,
    value: impl Fn(&T) -> i8,
) -> OccupancyGrid {
    let data = grid.values().iter().map(value).collect();
    OccupancyGrid { header, info: grid.layout().to_message(), data }
}

/// A grid from a message's values, if there is one for each cell.
pub fn grid<T>(layout: Layout, values: Vec<T>) -> Result<Grid<T>, Malformed> {
    let (count, Layout { columns, rows, .. }) = (values.len(), layout);
    Grid::from_values(layout, values).ok_or_else(|| {
        Malformed::new(format!("{count} values do not fill {columns} x {rows} cells"))
    })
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

impl ToMessage<MapMetaData> for Layout {
    fn to_message(&self) -> MapMetaData {
        MapMetaData {
            map_load_time: stamp(0.0),
            resolution: self.cell_m as f32,
            width: self.columns as u32,
            height: self.rows as u32,
            origin: Pose { position: self.origin, heading_rad: 0.0 }.to_message(),
        }
    }
}

/// A grid's layout in a frame of its own, and that frame's pose.
impl FromMessage<MapMetaData> for (Layout, Pose) {
    fn from_message(info: &MapMetaData) -> Result<Self, Malformed> {
        let layout =
            checked_layout(info.width as usize, info.height as usize, info.resolution.into());
        Ok((layout?, Pose::from_message(&info.origin)?))
    }
}

impl FromMessage<MapMetaData> for Layout {
    fn from_message(info: &MapMetaData) -> Result<Self, Malformed> {
        let (layout, corner) = <(Self, Pose)>::from_message(info)?;
        if corner.heading_rad.abs() > 1e-9 {
            return Err(Malformed::new("the grid is turned against its frame"));
        }
        Ok(Self { origin: corner.position, ..layout })
    }
}

/// A layout at its frame's origin, if its sizes are sound.
pub fn checked_layout(columns: usize, rows: usize, cell_m: f64) -> Result<Layout, Malformed> {
    if !(0.001..=1000.0).contains(&cell_m) {
        return Err(Malformed::new(format!("the resolution is {cell_m}, not 0.001 to 1000 m")));
    }
    if !(1..=MOST_CELLS).contains(&columns.saturating_mul(rows)) {
        return Err(Malformed::new(format!("{columns} x {rows} cells are not 1 to {MOST_CELLS}")));
    }
    Ok(Layout::new(columns, rows, cell_m))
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
