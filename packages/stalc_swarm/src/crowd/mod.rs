//! The robots following their paths, as discs whose velocity is commanded directly.
//!
//! In each step the robots choose in turn, each a straight move that stays clear of the walls, of
//! the moves already chosen, and of the robots that have yet to choose. So no two ever touch, between
//! instants too. That every robot arrives is not proved; a run that stops making progress ends.

mod errand;
mod neighbours;
mod robot;
mod rules;
mod steering;
mod tally;
mod trading;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Point, Vector};

pub use tally::Summary;

use crate::error::require;
use crate::{SwarmError, SwarmPlan};
use errand::Errand;
use neighbours::Neighbours;
use robot::Robot;
use rules::Rules;
use steering::{Other, Steering};
use tally::Tally;

/// Bounds the time of a run, and the size of its tracks.
const MAX_ROBOT_STEPS: f64 = 5e8;
/// A run ends after this many steps that do not shorten what is left, if all robots are in their
/// targets though some are not in their places; and after many more, in any case.
const SETTLED_STEPS: u32 = 30;
const HOPELESS_STEPS: u32 = 1_000;
/// A robot that was held up for this many steps sometimes tries a random direction.
const RESTLESS_STEPS: u32 = 10;
/// How long a queue may be for its head to choose first.
const LONGEST_QUEUE: usize = 100;

/// A run of the swarm, one step at a time.
pub struct Crowd {
    rules: Rules,
    steering: Steering,
    robots: Vec<Robot>,
    positions: Vec<Point>,
    neighbours: Neighbours,
    others: Vec<Other>,
    rng: Pcg64Mcg,
    time_s: f64,
    least_remaining_m: f64,
    fruitless_steps: u32,
    tally: Tally,
}

impl Crowd {
    /// The robots at their starts. Fails if the run would be too long to simulate.
    pub fn new(plan: &SwarmPlan) -> Result<Self, SwarmError> {
        let rules = Rules::new(plan);
        let due_s = plan.paths.iter().flatten().map(|waypoint| waypoint.time_s).fold(0.0, f64::max);
        let cause = format!(
            "the run would take more than {MAX_ROBOT_STEPS:e} robot steps of {} s",
            rules.step_s
        );
        require(
            due_s / rules.step_s * plan.paths.len().max(100) as f64 <= MAX_ROBOT_STEPS,
            "robots",
            &cause,
        )?;
        let robots: Vec<Robot> =
            plan.paths.iter().filter_map(|path| Errand::new(path)).map(Robot::new).collect();
        let positions: Vec<Point> = robots.iter().map(|robot| robot.errand.aim()).collect();
        Ok(Self {
            tally: Tally::new(plan, &positions),
            rules,
            steering: Steering::new(),
            robots,
            positions,
            neighbours: Neighbours::default(),
            others: Vec::new(),
            rng: Pcg64Mcg::seed_from_u64(plan.seed),
            time_s: 0.0,
            least_remaining_m: f64::INFINITY,
            fruitless_steps: 0,
        })
    }

    /// The time since the start.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// The time between instants: half a second, or a half of that, and so on for fast small robots.
    pub fn step_s(&self) -> f64 {
        self.rules.step_s
    }

    /// Where each robot is. It moves in a straight line from one instant to the next.
    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    /// Moves on by one step. False, with nothing moved, once all have arrived or are stuck.
    pub fn step(&mut self) -> bool {
        (0..self.robots.len()).for_each(|robot| self.aim(robot));
        if self.is_over() {
            return false;
        }
        self.neighbours.update(&self.positions, self.rules.reach_m());
        self.trade_errands();
        (0..self.robots.len()).for_each(|robot| self.choose_in_turn(robot, LONGEST_QUEUE));
        self.note_passings();
        for (index, (robot, at)) in self.robots.iter_mut().zip(&mut self.positions).enumerate() {
            let from = *at;
            self.tally.note_move(&self.rules.field, index, from, robot.make_step(at));
        }
        self.time_s += self.rules.step_s;
        true
    }

    /// The figures of the run so far.
    pub fn summary(&self) -> Summary {
        self.tally.summary(&self.positions, self.time_s)
    }

    fn aim(&mut self, robot: usize) {
        self.robots[robot].aim(self.positions[robot], self.time_s, &self.rules);
    }

    fn is_over(&mut self) -> bool {
        let robots = || self.robots.iter().zip(&self.positions);
        let remaining_m: f64 = robots().map(|(robot, &at)| robot.errand.remaining_m(at)).sum();
        self.fruitless_steps += 1;
        if remaining_m < self.least_remaining_m - self.rules.stride_m {
            (self.least_remaining_m, self.fruitless_steps) = (remaining_m, 0);
        }
        let are_in_targets =
            || robots().all(|(robot, &at)| robot.errand.is_as_good_as_done(at, &self.rules));
        self.robots.iter().all(Robot::has_arrived)
            || (self.fruitless_steps > SETTLED_STEPS && are_in_targets())
            || self.fruitless_steps > HOPELESS_STEPS
    }

    /// Lets those ahead choose first, so that a queue moves off together.
    fn choose_in_turn(&mut self, robot: usize, depth: usize) {
        if self.robots[robot].step.is_some() {
            return;
        }
        self.robots[robot].step = Some(Vector::zeros());
        if self.robots[robot].has_arrived() {
            return;
        }
        for index in 0..self.neighbours.of(robot).len() {
            let other = self.neighbours.of(robot)[index];
            if depth > 0 && self.robots[other].step.is_none() && self.gives_way(robot, other) {
                self.choose_in_turn(other, depth - 1);
            }
        }
        self.robots[robot].step = Some(self.choose(robot));
    }

    fn choose(&mut self, robot: usize) -> Vector {
        let &Robot { ref errand, mut wish, heading, held_steps, .. } = &self.robots[robot];
        let is_restless = held_steps > RESTLESS_STEPS && self.rng.random_ratio(1, 4);
        if is_restless {
            let turn = nalgebra::Rotation2::new(self.rng.random_range(-1.5..1.5));
            wish = turn * heading * self.rules.stride_m.min(self.rules.guard_m);
        }
        let mut others = std::mem::take(&mut self.others);
        others.clear();
        others.extend(self.neighbours.of(robot).iter().map(|&other| self.seen_from(robot, other)));
        let step = self.steering.choose(
            &self.rules,
            self.positions[robot],
            errand.aim(),
            wish,
            !is_restless,
            &others,
        );
        self.others = others;
        step
    }

    #[inline]
    fn seen_from(&self, robot: usize, other: usize) -> Other {
        Other {
            offset: self.positions[other] - self.positions[robot],
            step: self.robots[other].step.unwrap_or_default(),
            has_right_of_way: self.gives_way(robot, other),
        }
    }

    /// Whether the other is under way, and ahead along the way that both are going.
    #[inline]
    fn gives_way(&self, robot: usize, other: usize) -> bool {
        let way = self.robots[robot].heading + self.robots[other].heading;
        let offset = self.positions[other] - self.positions[robot];
        !self.robots[other].has_arrived() && offset.dot(&way) > 0.0
    }

    fn note_passings(&mut self) {
        for (index, robot) in self.robots.iter().enumerate() {
            for &other in self.neighbours.of(index).iter().filter(|&&other| other < index) {
                let step = robot.step.unwrap_or_default();
                self.tally.note_passing(self.seen_from(index, other).squared_passing(step));
            }
        }
    }
}
