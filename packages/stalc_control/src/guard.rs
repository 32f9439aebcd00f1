//! The last word on every command: the exact rectangle must be able to stop clear of everything.

use stalc_grid::{Point, Pose, Vector};

use crate::motion::Model;
use crate::obstacles::{Block, Obstacles, Source};
use crate::rectangle::{Rectangle, WALL_GIVE_M};
use crate::situation::Situation;
use crate::{Trajectory, Velocity};

/// Poses are checked at least this often.
const CHECK_S: f64 = 0.1;
/// A lethal cell whose middle is deeper than this in the footprint is no rounding error.
const BURIED_M: f64 = 0.3;
/// Obstacles lie on the same side if the angle between them has this cosine or more.
const SAME_SIDE_COS: f64 = 0.7;
/// The share of a gap that the robot may use up before it stops. As much is left for the other
/// party, and as much for what has moved since the costmap was made.
const OWN_SHARE: f64 = 1.0 / 3.0;
/// A team-mate that draws away this fast, as the one ahead in a line does, needs no share.
const LEAVING_MPS: f64 = 1.0;

/// How deep the robot is in the margin of an obstacle, and on which side that lies.
#[derive(Clone, Copy)]
struct Overlap {
    gap_m: f64,
    source: Source,
    side: Vector,
}

impl Overlap {
    /// Whether a box may be more of the same obstacle, as the robot moves along it.
    fn goes_on_in(&self, block: &Block, from: Point) -> bool {
        block.source == self.source && block.direction_from(from).dot(&self.side) > SAME_SIDE_COS
    }
}

/// Judges poses near the robot. A robot that is inside a margin already may move out of it or along
/// it, but no deeper and into no other.
pub(crate) struct Guard<'a> {
    situation: &'a Situation<'a>,
    obstacles: &'a Obstacles,
    /// The footprint where the robot was last seen.
    body: Rectangle,
    deepest: Option<Overlap>,
}

impl<'a> Guard<'a> {
    pub(crate) fn new(situation: &'a Situation<'a>, obstacles: &'a Obstacles) -> Self {
        let body = Rectangle::at(&situation.pose, situation.model.half_size_m);
        let guard = Self { situation, obstacles, body, deepest: None };
        let gaps = guard
            .blocks_near(body.centre, 0.0)
            .map(|block| (body.gap_m(&Rectangle::of(block)), block));
        let deepest =
            gaps.filter(|(gap_m, _)| *gap_m < 0.0).min_by(|one, other| one.0.total_cmp(&other.0));
        let deepest = deepest.map(|(gap_m, block)| Overlap {
            gap_m: gap_m.max(-situation.model.margin_m),
            source: block.source,
            side: block.direction_from(body.centre),
        });
        Self { deepest, ..guard }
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
        let stands = velocity.is_zero();
        while !velocity.is_zero() {
            pose = model.advance(&pose, velocity, step_s);
            time_s += step_s;
            if !self.is_clear_at(&pose, time_s) {
                return false;
            }
            step_s = CHECK_S;
            velocity = model.brake(velocity, step_s);
        }
        stands || self.leaves_room(&pose)
    }

    /// Whether the robot, at rest at a pose, has left most of its gap to whatever may be a team-mate
    /// under way. A shared trajectory comes late, and its robot may have braked or set off since.
    fn leaves_room(&self, rest: &Pose) -> bool {
        let Situation { model, pose, .. } = self.situation;
        let body = Rectangle::at(rest, model.half_size_m);
        let moved_m = (rest.position - pose.position).norm()
            + model.radius_m * (rest.heading_rad - pose.heading_rad).abs();
        let takes_too_much = |block: &&Block| {
            let block = Rectangle::of(block);
            let gap_m = self.body.gap_m(&block);
            gap_m > 0.0 && gap_m - body.gap_m(&block) > OWN_SHARE * gap_m
        };
        // Beyond this, no gap can lose more than its share.
        let near = self.blocks_near(body.centre, moved_m * (1.0 / OWN_SHARE - 1.0));
        near.filter(|block| matches!(block.source, Source::TeamMate | Source::Unmapped))
            .filter(takes_too_much)
            .all(|block| !self.may_approach(block, rest.position))
    }

    /// Whether a box may be a team-mate that comes nearer to a place.
    fn may_approach(&self, block: &Block, place: Point) -> bool {
        let Situation { model, orders, now_s, .. } = *self.situation;
        let reach_m = model.radius_m + model.braking_m();
        let is_threat = |mate: &Trajectory| {
            let (at, soon) = (mate.pose_at(now_s).position, mate.pose_at(now_s + 1.0).position);
            let leaving_mps = (soon - place).norm() - (at - place).norm();
            (at - block.centre).norm() < reach_m && leaving_mps < LEAVING_MPS
        };
        orders.restless_team_mates(now_s).any(is_threat)
            || (block.source == Source::Unmapped && orders.misses_a_team_mate(now_s))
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
        let Situation { model, costmap, .. } = self.situation;
        let body = Rectangle::at(pose, model.half_size_m);
        costmap.is_none_or(|costmap| costmap.depth_m(body.centre) >= model.radius_m)
            && self.keeps_prior_clearance(body.centre)
            && self.keeps_off_obstacles(&body)
            && self.keeps_off_team_mates(&body, time_s)
    }

    fn keeps_off_obstacles(&self, body: &Rectangle) -> bool {
        self.blocks_near(body.centre, 0.0).all(|block| {
            let overlap = self.deepest.filter(|overlap| overlap.goes_on_in(block, body.centre));
            self.keeps_off(
                body,
                &Rectangle::of(block),
                overlap.map_or(0.0, |overlap| overlap.gap_m),
            )
        })
    }

    fn keeps_off_team_mates(&self, body: &Rectangle, time_s: f64) -> bool {
        let model = self.situation.model;
        let half_size_m = model.half_size_m.add_scalar(2.0 * model.margin_m);
        let near_m = 3.0 * (model.radius_m + model.margin_m);
        let poses = self.situation.team_mates().map(|mate| mate.pose_at(time_s));
        poses
            .filter(|mate| (mate.position - body.centre).norm() < near_m)
            .all(|mate| self.keeps_off(body, &Rectangle::at(&mate, half_size_m), 0.0))
    }

    fn keeps_off(&self, body: &Rectangle, other: &Rectangle, least_m: f64) -> bool {
        let gap_m = body.gap_m(other) + 1e-6;
        gap_m >= least_m || gap_m >= self.body.gap_m(other)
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
