//! What RViz draws.

use r2r::geometry_msgs::msg::{Point as Place, Vector3};
use r2r::stalc_msgs::msg;
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};
use stalc_control::{Activity, Trajectory, Vehicle};
use stalc_grid::{Point, Polygon};
use stalc_ros::ToMessage;
use stalc_ros::header::{MAP, header};
use stalc_team::{Course, MissionStatus, Orders, Presence};

pub(crate) type Colour = [f32; 3];

pub(crate) const GREY: Colour = [0.55, 0.55, 0.55];
pub(crate) const GREEN: Colour = [0.0, 0.62, 0.45];
pub(crate) const BLUE: Colour = [0.0, 0.45, 0.7];
const RED: Colour = [0.84, 0.2, 0.0];
const YELLOW: Colour = [0.95, 0.8, 0.1];
const WHITE: Colour = [1.0, 1.0, 1.0];
const ROBOT_COLOURS: [Colour; 4] = [BLUE, [0.9, 0.6, 0.0], [0.8, 0.47, 0.65], [0.34, 0.7, 0.9]];

/// Markers that replace all earlier ones of their topic. RViz can hide each group.
pub(crate) struct Drawing(Vec<Marker>);

impl Drawing {
    pub(crate) fn new() -> Self {
        let action = Marker::DELETEALL as i32;
        Self(vec![Marker { header: header(0.0, MAP), action, ..Marker::default() }])
    }

    pub(crate) fn finish(self) -> MarkerArray {
        MarkerArray { markers: self.0 }
    }

    pub(crate) fn line(&mut self, group: &str, colour: Colour, width_m: f64, points: Vec<Place>) {
        if points.len() > 1 {
            self.add(group, Marker::LINE_STRIP as i32, colour, width_m).points = points;
        }
    }

    /// Many lines in one marker, which RViz draws much faster than a marker each.
    pub(crate) fn lines<'a>(
        &mut self,
        group: &str,
        colour: Colour,
        width_m: f64,
        lines: impl Iterator<Item = &'a [Place]>,
    ) {
        let ends: Vec<_> = lines.flat_map(|line| line.windows(2).flatten().cloned()).collect();
        if !ends.is_empty() {
            self.add(group, Marker::LINE_LIST as i32, colour, width_m).points = ends;
        }
    }

    pub(crate) fn outline(&mut self, group: &str, colour: Colour, polygon: &Polygon) {
        let corners = polygon.corners.iter().chain(polygon.corners.first());
        self.line(group, colour, 0.5, corners.map(Point::to_message).collect());
    }

    fn dot(&mut self, group: &str, colour: Colour, size_m: f64, at: Place) {
        self.add(group, Marker::SPHERE as i32, colour, size_m).pose.position = at;
    }

    fn label(&mut self, group: &str, text: &str, at: &Place) {
        let label = self.add(group, Marker::TEXT_VIEW_FACING as i32, WHITE, 2.5);
        (label.text, label.pose.position) =
            (text.to_owned(), Place { x: at.x, y: at.y + 3.0, z: 3.0 });
    }

    fn add(&mut self, group: &str, type_: i32, [r, g, b]: Colour, size_m: f64) -> &mut Marker {
        let index = self.0.len();
        self.0.push(Marker {
            header: header(0.0, MAP),
            ns: group.to_owned(),
            id: index as i32,
            type_,
            scale: Vector3 { x: size_m, y: size_m, z: size_m },
            color: ColorRGBA { r, g, b, a: 1.0 },
            ..Marker::default()
        });
        &mut self.0[index]
    }
}

pub(crate) fn graph(graph: &msg::Graph) -> MarkerArray {
    let mut drawing = Drawing::new();
    drawing.lines("edges", GREY, 0.3, graph.edges.iter().map(|edge| edge.path.as_slice()));
    for (node, named) in graph.nodes.iter().zip(&graph.problem.nodes) {
        drawing.dot("nodes", if node.in_cover { GREEN } else { GREY }, 3.0, node.at.clone());
        drawing.label("node names", &named.id, &node.at);
    }
    drawing.finish()
}

pub(crate) fn plan(course: &Course, orders: &Orders) -> MarkerArray {
    let mut drawing = Drawing::new();
    for route in &course.routes {
        let robot = orders.robots.iter().position(|robot| robot.name == route.robot);
        for path in &route.paths {
            drawing.line("routes", robot_colour(robot.unwrap_or(0)), 0.8, path.to_message());
        }
    }
    for sortie in &course.sorties {
        drawing.line("sorties", WHITE, 0.4, sortie.path.to_message());
    }
    for observer in &orders.observers {
        drawing.dot("observers", RED, 5.0, observer.at.to_message());
    }
    let goals = orders.goals.iter().map(|goal| goal.at);
    for place in goals.chain(orders.open_tasks().map(|task| task.at)) {
        drawing.dot("goals and tasks", YELLOW, 4.0, place.to_message());
    }
    for area in &orders.keep_outs {
        drawing.outline("keep-outs", RED, area);
    }
    drawing.finish()
}

/// `trajectories` goes index for index with the status's robots.
pub(crate) fn robots(
    status: &MissionStatus,
    trajectories: &[Option<Trajectory>],
    vehicle: &Vehicle,
) -> MarkerArray {
    let mut drawing = Drawing::new();
    for (index, (robot, trajectory)) in status.robots.iter().zip(trajectories).enumerate() {
        let is_stopped = matches!(robot.activity, Some(Activity::Stopped(_)));
        let colour = match robot.presence {
            Presence::Present if is_stopped => RED,
            Presence::Present => robot_colour(index),
            _ => GREY,
        };
        let body = drawing.add("robots", Marker::CUBE as i32, colour, 0.8);
        (body.scale.x, body.scale.y) = (vehicle.length_m, vehicle.width_m);
        body.pose = robot.pose.to_message();
        drawing.label("robot names", &robot.name, &robot.pose.position.to_message());
        let poses = trajectory.iter().flat_map(|trajectory| &trajectory.poses);
        drawing.line(
            "trajectories",
            WHITE,
            0.2,
            poses.map(|at| at.position.to_message()).collect(),
        );
    }
    for area in &status.found_obstacles {
        drawing.outline("found obstacles", RED, area);
    }
    drawing.finish()
}

fn robot_colour(index: usize) -> Colour {
    ROBOT_COLOURS[index % ROBOT_COLOURS.len()]
}
