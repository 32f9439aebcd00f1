//! The last word on every command: the exact rectangle must be able to stop clear of everything.

use stalc_grid::{Point, Pose, Vector};

use crate::Velocity;
use crate::motion::Model;
use crate::obstacles::{Block, Obstacles, Source};
use crate::situation::Situation;

/// Poses are checked at least this often.
const CHECK_S: f64 = 0.1;
/// A lethal cell whose middle is deeper than this in the footprint is no rounding error.
const BURIED_M: f64 = 0.3;
/// The middle of a cell on a mapped wall may lie this far before the wall, whose own box counts too.
const WALL_GIVE_M: f64 = 0.15;

/// A rectangle, by its middle, the direction of its length, and half its length and width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    centre: Point,
    axis: Vector,
    half_size_m: Vector,
}

impl Rectangle {
    pub(crate) fn at(pose: &Pose, half_size_m: Vector) -> Self {
        Self { centre: pose.position, axis: pose.forward(), half_size_m }
    }

    pub(crate) fn of(block: &Block) -> Self {
        let give_m = if block.source == Source::Wall { WALL_GIVE_M } else { 0.0 };
        Self {
            centre: block.centre,
            axis: Vector::x(),
            half_size_m: block.half_size_m.add_scalar(-give_m),
        }
    }

    /// The widest gap along any of the four axes: never more than the distance, and negative, by
    /// the depth of the overlap, exactly when the two overlap.
    pub(crate) fn gap_m(&self, other: &Self) -> f64 {
        let offset = other.centre - self.centre;
        let (cos, sin) = (self.axis.dot(&other.axis).abs(), self.axis.perp(&other.axis).abs());
        let along_own_axes = |own: &Self, far: Vector| {
            let along_m =
                own.axis.dot(&offset).abs() - own.half_size_m.x - (far.x * cos + far.y * sin);
            let across_m =
                own.axis.perp(&offset).abs() - own.half_size_m.y - (far.x * sin + far.y * cos);
            along_m.max(across_m)
        };
        along_own_axes(self, other.half_size_m).max(along_own_axes(other, self.half_size_m))
    }
}

/// Judges poses near the robot. A robot that is inside a margin already may move as long as it
/// gets no deeper.
pub(crate) struct Guard<'a> {
    situation: &'a Situation<'a>,
    obstacles: &'a Obstacles,
    /// The footprint where the robot was last seen.
    body: Rectangle,
    /// Its deepest overlap, as a negative gap, up to the whole margin.
    tolerated_m: f64,
}

impl<'a> Guard<'a> {
    pub(crate) fn new(situation: &'a Situation<'a>, obstacles: &'a Obstacles) -> Self {
        let body = Rectangle::at(&situation.pose, situation.model.half_size_m);
        let mut guard = Self { situation, obstacles, body, tolerated_m: 0.0 };
        guard.tolerated_m = guard.spare_m(&situation.pose, 0.0).max(-situation.model.margin_m);
        guard
    }

    pub(crate) fn situation(&self) -> &'a Situation<'a> {
        self.situation
    }

    pub(crate) fn obstacles(&self) -> &'a Obstacles {
        self.obstacles
    }

    /// Whether the costmap has something lethal well inside the footprint, so that no move is safe.
    pub(crate) fn is_buried(&self) -> bool {
        let half_size_m = self.body.half_size_m.map(|half_m| (half_m - BURIED_M).max(0.0));
        let core = Rectangle { half_size_m, ..self.body };
        let middle =
            |block: &Block| Rectangle { half_size_m: Vector::zeros(), ..Rectangle::of(block) };
        let mut seen =
            self.blocks_near(core.centre, 0.0).filter(|block| block.source != Source::Prior);
        self.situation.costmap.is_some_and(|costmap| costmap.is_lethal(core.centre))
            || seen.any(|block| core.gap_m(&middle(block)) < 0.0)
    }

    /// Whether the robot can hold a command for a cycle and then brake to a stop, whichever way it
    /// slides: that can change at any moment with the slope.
    pub(crate) fn allows(&self, command: Velocity) -> bool {
        let Situation { model, slid_starts, .. } = self.situation;
        model
            .extremes()
            .iter()
            .zip(slid_starts)
            .all(|(model, start)| self.can_stop(model, *start, command))
    }

    fn can_stop(&self, model: &Model, mut pose: Pose, mut velocity: Velocity) -> bool {
        let (mut step_s, mut time_s) =
            (model.period_s.max(CHECK_S), self.situation.now_s + model.delay_s);
        while !velocity.is_zero() {
            pose = model.advance(&pose, velocity, step_s);
            time_s += step_s;
            if !self.is_clear_at(&pose, time_s) {
                return false;
            }
            step_s = CHECK_S;
            velocity = model.brake(velocity, step_s);
        }
        true
    }

    /// Whether the robot could be at a pose now.
    pub(crate) fn is_clear(&self, pose: &Pose) -> bool {
        self.is_clear_at(pose, self.situation.now_s)
    }

    /// The footprint's least gap beyond the margins, up to `enough_m`; negative inside one.
    pub(crate) fn spare_m(&self, pose: &Pose, enough_m: f64) -> f64 {
        let body = Rectangle::at(pose, self.situation.model.half_size_m);
        let near = self.blocks_near(pose.position, enough_m);
        near.map(|block| body.gap_m(&Rectangle::of(block))).fold(enough_m, f64::min)
    }

    /// The gap around the circle that the robot would sweep in a turn at a point.
    pub(crate) fn room_m(&self, point: Point) -> f64 {
        let to_firm_m = self.obstacles.distance_m(point, |block| block.source != Source::Wall);
        let to_wall_m = self.obstacles.distance_m(point, |block| block.source == Source::Wall);
        to_firm_m.min(to_wall_m + WALL_GIVE_M) - self.situation.model.radius_m
    }

    fn is_clear_at(&self, pose: &Pose, time_s: f64) -> bool {
        let model = self.situation.model;
        let body = Rectangle::at(pose, model.half_size_m);
        let keeps_off = |other: Rectangle, tolerated_m: f64| {
            let gap_m = body.gap_m(&other) + 1e-6;
            gap_m >= tolerated_m || gap_m >= self.body.gap_m(&other)
        };
        let team_mate_size_m = model.half_size_m.add_scalar(2.0 * model.margin_m);
        let is_near = |mate: &Pose| {
            (mate.position - pose.position).norm() < 3.0 * (model.radius_m + model.margin_m)
        };
        let mut team_mates =
            self.situation.team_mates().map(|mate| mate.pose_at(time_s)).filter(is_near);
        self.situation
            .costmap
            .is_none_or(|costmap| costmap.depth_m(pose.position) >= model.radius_m)
            && self.keeps_prior_clearance(pose.position)
            && self
                .blocks_near(pose.position, 0.0)
                .all(|block| keeps_off(Rectangle::of(block), self.tolerated_m))
            && team_mates.all(|mate| keeps_off(Rectangle::at(&mate, team_mate_size_m), 0.0))
    }

    fn keeps_prior_clearance(&self, point: Point) -> bool {
        let least_m = self.obstacles.least_prior_m;
        let clearance_m = |point| self.situation.prior_clearance_m(point, least_m);
        least_m <= 0.0 || clearance_m(point) + 1e-6 >= clearance_m(self.body.centre)
    }

    /// The boxes that a robot at a point may come within `gap_m` of.
    fn blocks_near(&self, point: Point, gap_m: f64) -> impl Iterator<Item = &'a Block> + use<'a> {
        let radius_m2 = (self.situation.model.radius_m + gap_m).powi(2);
        self.obstacles.blocks.iter().filter(move |block| block.distance_m2(point) < radius_m2)
    }
}
