//! Points, poses and polygons in the plane.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

/// A position, in metres.
pub type Point = nalgebra::Point2<f64>;

/// A displacement, in metres.
pub type Vector = nalgebra::Vector2<f64>;

/// The same angle within `[-pi, pi)`.
pub fn wrap_angle(angle_rad: f64) -> f64 {
    (angle_rad + PI).rem_euclid(TAU) - PI
}

/// Where a body is and which way it faces; equally, the transform `outer_from_body`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    /// The body's origin.
    pub position: Point,
    /// Anticlockwise from the x axis.
    pub heading_rad: f64,
}

impl Pose {
    /// A pose from its three numbers.
    pub fn new(x_m: f64, y_m: f64, heading_rad: f64) -> Self {
        Self { position: Point::new(x_m, y_m), heading_rad }
    }

    /// The unit vector that the body faces along.
    pub fn forward(&self) -> Vector {
        let (sin, cos) = self.heading_rad.sin_cos();
        Vector::new(cos, sin)
    }

    /// Takes a point of the body's frame to the outer frame.
    pub fn transform(&self, point: Point) -> Point {
        let forward = self.forward();
        self.position + forward * point.x + Vector::new(-forward.y, forward.x) * point.y
    }

    /// `a_from_b.compose(b_from_c)` is `a_from_c`.
    pub fn compose(&self, inner: &Pose) -> Pose {
        Pose {
            position: self.transform(inner.position),
            heading_rad: wrap_angle(self.heading_rad + inner.heading_rad),
        }
    }

    /// The transform the other way.
    pub fn inverse(&self) -> Pose {
        let turn_back = Pose::new(0.0, 0.0, -self.heading_rad);
        Pose { position: turn_back.transform(-self.position), ..turn_back }
    }

    /// Whether all three numbers are finite.
    pub fn is_finite(&self) -> bool {
        self.position.iter().all(|v| v.is_finite()) && self.heading_rad.is_finite()
    }
}

/// A simple polygon, convex or not, in either winding. The last corner joins the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Polygon {
    /// The corners in order.
    pub corners: Vec<Point>,
}

impl Polygon {
    /// A regular 16-gon that covers the disc.
    pub fn around(centre: Point, radius_m: f64) -> Self {
        const SIDES: usize = 16;
        let reach_m = radius_m / (PI / SIDES as f64).cos();
        let corner = |i: usize| {
            let (sin, cos) = (TAU * i as f64 / SIDES as f64).sin_cos();
            centre + Vector::new(cos, sin) * reach_m
        };
        Self { corners: (0..SIDES).map(corner).collect() }
    }

    /// The sides, as pairs of corners.
    pub fn sides(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().copied().zip(next.copied())
    }

    /// Whether the point is inside, by the even-odd rule.
    pub fn contains(&self, point: Point) -> bool {
        let crosses = |(a, b): &(Point, Point)| {
            (a.y > point.y) != (b.y > point.y)
                && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.sides().filter(crosses).count() % 2 == 1
    }
}
