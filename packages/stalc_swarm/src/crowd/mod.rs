//! The robots following their paths, as discs whose velocity is commanded directly.
//!
//! In each step the robots choose in turn, each a straight move that stays clear of the walls, of
//! the moves already chosen, and of the robots that have yet to choose. So no two ever touch, between
//! instants too. That every robot arrives is not proved; a run that stops making progress ends.

mod errand;
mod neighbours;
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
use rules::Rules;
use steering::{Other, Steering};
use tally::Tally;

/// Bounds the time of a run, and the size of its tracks.
const MAX_ROBOT_STEPS: f64 = 5e8;
/// A run ends after this many steps that do not shorten what is left.
const MOST_FRUITLESS_STEPS: u32 = 1_000;
/// A robot that was held up for this many steps tries random directions too.
const RESTLESS_STEPS: u32 = 10;
/// How long a queue may be for its head to choose first.
const LONGEST_QUEUE: usize = 100;

struct Robot {
    errand: Errand,
    wish: Vector,
    /// The wish's direction; zero for a robot that has arrived.
    heading: Vector,
    step: Vector,
    has_chosen: bool,
    held_steps: u32,
}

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
        let zero = Vector::zeros();
        let robot = |errand| Robot {
            errand,
            wish: zero,
            heading: zero,
            step: zero,
            has_chosen: false,
            held_steps: 0,
        };
        let robots: Vec<Robot> =
            plan.paths.iter().filter_map(|path| Errand::new(path)).map(robot).collect();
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
            self.tally.note_move(&self.rules.field, index, *at, robot.step);
            *at += robot.step;
            let is_held = robot.step.dot(&robot.wish) < 0.4 * robot.wish.norm_squared();
            robot.held_steps = if is_held { robot.held_steps + 1 } else { 0 };
            (robot.step, robot.has_chosen) = (Vector::zeros(), false);
        }
        self.time_s += self.rules.step_s;
        true
    }

    /// The figures of the run so far.
    pub fn summary(&self) -> Summary {
        self.tally.summary(&self.positions, self.time_s)
    }

    fn aim(&mut self, index: usize) {
        let (robot, at) = (&mut self.robots[index], self.positions[index]);
        robot.errand.advance(at, robot.held_steps > 1, &self.rules);
        let is_done = robot.errand.is_done(at);
        robot.wish =
            if is_done { Vector::zeros() } else { robot.errand.wish(at, self.time_s, &self.rules) };
        robot.heading = robot.wish.try_normalize(0.0).unwrap_or_default();
    }

    fn is_over(&mut self) -> bool {
        let robots = || self.robots.iter().zip(&self.positions);
        let remaining_m: f64 = robots().map(|(robot, &at)| robot.errand.remaining_m(at)).sum();
        self.fruitless_steps += 1;
        if remaining_m < self.least_remaining_m - self.rules.stride_m {
            (self.least_remaining_m, self.fruitless_steps) = (remaining_m, 0);
        }
        self.fruitless_steps > MOST_FRUITLESS_STEPS
            || robots().all(|(robot, &at)| robot.errand.is_done(at))
    }

    /// Lets those ahead choose first, so that a queue moves off together.
    fn choose_in_turn(&mut self, robot: usize, depth: usize) {
        if std::mem::replace(&mut self.robots[robot].has_chosen, true) {
            return;
        }
        for index in 0..self.neighbours.of(robot).len() {
            let other = self.neighbours.of(robot)[index];
            if depth > 0 && !self.robots[other].has_chosen && self.gives_way(robot, other) {
                self.choose_in_turn(other, depth - 1);
            }
        }
        self.robots[robot].step = self.choose(robot);
    }

    fn choose(&mut self, robot: usize) -> Vector {
        let (at, &Robot { mut wish, held_steps, .. }) =
            (self.positions[robot], &self.robots[robot]);
        if wish == Vector::zeros() {
            return wish;
        }
        let is_restless = held_steps > RESTLESS_STEPS && self.rng.random_ratio(1, 4);
        if is_restless {
            let turn = nalgebra::Rotation2::new(self.rng.random_range(-1.5..1.5));
            wish = turn * self.robots[robot].heading * self.rules.stride_m.min(self.rules.guard_m);
        }
        let mut others = std::mem::take(&mut self.others);
        others.clear();
        others.extend(self.neighbours.of(robot).iter().map(|&other| Other {
            offset: self.positions[other] - at,
            step: self.robots[other].step,
            has_right_of_way: self.gives_way(robot, other),
        }));
        let step = self.steering.choose(
            &self.rules,
            at,
            self.robots[robot].errand.aim(),
            wish,
            !is_restless,
            &others,
        );
        self.others = others;
        step
    }

    /// Whether the other is moving, and ahead along the way that both are going.
    fn gives_way(&self, robot: usize, other: usize) -> bool {
        let heading = self.robots[other].heading;
        let offset = self.positions[other] - self.positions[robot];
        heading != Vector::zeros() && offset.dot(&(heading + self.robots[robot].heading)) > 0.0
    }

    fn note_passings(&mut self) {
        for (robot, at) in self.positions.iter().enumerate() {
            for &other in self.neighbours.of(robot).iter().filter(|&&other| other < robot) {
                let other = Other {
                    offset: self.positions[other] - at,
                    step: self.robots[other].step,
                    has_right_of_way: false,
                };
                self.tally.note_passing(other.squared_passing(self.robots[robot].step));
            }
        }
    }
}
