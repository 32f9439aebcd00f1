//! The whole stack in one loop.

mod faults;
mod outcome;

use std::sync::Arc;

use stalc_control::Input;
use stalc_graph::GraphGenerator;
use stalc_grid::Pose;
use stalc_planner::{Plan, PlanError, Problem};
use stalc_team::{
    Answer, Course, Event, EventKind, Inspection, Manager, Output, Refusal, SavedState,
};
use stalc_vehicle::World;

use crate::judge::Judge;
use crate::radio::{Message, Radio};
use crate::scouts::SimulatedScouts;
use crate::unit::Unit;
use crate::{Flight, Sample, Scenario, Tracks};

/// Robots report, and are recorded, at least this often.
const REPORT_PERIOD_S: f64 = 0.2;
/// The simulated time that a plan takes to come, while the robots drive on.
const PLANNING_S: f64 = 0.5;

type Planner = dyn Fn(&Problem) -> Result<Plan, PlanError> + Send;

/// A mission in the built-in simulator. It waits to be started through its [`Manager`].
pub struct Simulation {
    scenario: Scenario,
    seed: u64,
    cycles: u64,
    world: World,
    units: Vec<Unit>,
    radio: Radio,
    manager: Manager,
    generator: GraphGenerator,
    planner: Box<Planner>,
    /// The plan that is on its way, and when it comes.
    answer: Option<(f64, Answer)>,
    /// The manager's disk.
    saved: Option<SavedState>,
    replies: Vec<(u32, Result<Arc<Course>, Refusal>)>,
    scouts: SimulatedScouts,
    scouts_report: bool,
    courses: Vec<(f64, Arc<Course>)>,
    visits: Vec<(f64, u32)>,
    inspections: Vec<(f64, Inspection)>,
    tracks: Tracks,
    judge: Judge,
}

impl Simulation {
    /// The team at its start, at time zero.
    pub fn new(scenario: &Scenario, seed: u64) -> Self {
        Self::with_generator(scenario, seed, GraphGenerator::new(scenario.mission.terrain.clone()))
    }

    /// The same, with a generator for this terrain that may have made the first graph already.
    pub fn with_generator(scenario: &Scenario, seed: u64, generator: GraphGenerator) -> Self {
        let own_seed =
            |part: u64| seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(part << 32);
        let unit =
            |(robot, pose): (u64, Pose)| Unit::new(&scenario.mission.tuning, pose, own_seed(robot));
        let units: Vec<Unit> = (2..).zip(scenario.start_poses()).map(unit).collect();
        let limits = scenario.mission.tuning.planner.by_work();
        let mut tracks = Tracks::default();
        tracks.record(0.0, &samples(&units));
        Self {
            seed,
            cycles: 0,
            world: scenario.world(),
            radio: Radio::new(units.len(), own_seed(0)),
            manager: new_manager(scenario, seed, 0.0),
            generator,
            planner: Box::new(move |problem| stalc_planner::solve(problem, &limits)),
            answer: None,
            saved: None,
            replies: Vec::new(),
            scouts: SimulatedScouts::new(scenario, own_seed(1)),
            scouts_report: true,
            courses: Vec::new(),
            visits: Vec::new(),
            inspections: Vec::new(),
            tracks,
            judge: Judge::new(scenario, samples(&units)),
            units,
            scenario: scenario.clone(),
        }
    }

    /// Has another planner make the team's plans from now on.
    pub fn set_planner(
        &mut self,
        planner: impl Fn(&Problem) -> Result<Plan, PlanError> + Send + 'static,
    ) {
        self.planner = Box::new(planner);
    }

    /// Runs one cycle of the controllers.
    pub fn step(&mut self) {
        let now_s = self.now_s();
        self.deliver(now_s);
        self.run_base(now_s);
        self.deliver(now_s);
        self.run_robots(now_s);

        self.cycles += 1;
        let now_s = self.now_s();
        self.units.iter_mut().for_each(|unit| unit.body.advance(&self.world, now_s));
        let samples = samples(&self.units);
        if self.is_report_due() {
            self.tracks.record(now_s, &samples);
        }
        let field = self.courses.last().map(|(_, course)| course.graph.field.as_ref());
        self.judge.watch(&self.scenario, &self.world, field, samples);
    }

    /// The simulated time.
    pub fn now_s(&self) -> f64 {
        self.cycles as f64 / self.scenario.mission.tuning.controller.rate_hz
    }

    /// The mission.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The manager, to look at.
    pub fn manager(&self) -> &Manager {
        &self.manager
    }

    /// The manager, to command. Give it [`now_s`](Self::now_s) as the time.
    pub fn manager_mut(&mut self) -> &mut Manager {
        &mut self.manager
    }

    /// The manager's answers to replans, by their numbers, since the last call.
    pub fn take_replies(&mut self) -> Vec<(u32, Result<Arc<Course>, Refusal>)> {
        std::mem::take(&mut self.replies)
    }

    /// Every course that has been in force, and since when.
    pub fn courses(&self) -> &[(f64, Arc<Course>)] {
        &self.courses
    }

    /// Where the robots truly were.
    pub fn tracks(&self) -> &Tracks {
        &self.tracks
    }

    /// When each task was visited, by its id.
    pub fn visits(&self) -> &[(f64, u32)] {
        &self.visits
    }

    /// Each report of a scout that the manager took in, and when.
    pub fn inspections(&self) -> &[(f64, Inspection)] {
        &self.inspections
    }

    /// The scouts' flights.
    pub fn flights(&self) -> &[Flight] {
        self.scouts.flights()
    }

    /// The true world.
    pub fn world(&self) -> &World {
        &self.world
    }

    fn is_report_due(&self) -> bool {
        let every =
            (REPORT_PERIOD_S * self.scenario.mission.tuning.controller.rate_hz + 1e-6) as u64;
        self.cycles.is_multiple_of(every.max(1))
    }

    fn deliver(&mut self, now_s: f64) {
        while let Some(message) = self.radio.receive(now_s) {
            match message {
                Message::ToManager { from, status } => {
                    self.manager.handle_status(now_s, from, status)
                }
                Message::ToRobot { to, input, .. } => {
                    if let Input::Permit(permit) = &input {
                        let index = |name: &String| {
                            self.scenario.orders.robots.iter().position(|robot| robot.name == *name)
                        };
                        self.units[to].listens_to =
                            permit.neighbours.iter().filter_map(index).collect();
                    }
                    self.units[to].hand(now_s, input);
                }
            }
        }
    }

    fn run_base(&mut self, now_s: f64) {
        if let Some((_, answer)) = self.answer.take_if(|(due_s, _)| *due_s <= now_s) {
            self.manager.handle_answer(now_s, answer);
        }
        for report in self.scouts.reports(now_s).iter().filter(|_| self.scouts_report) {
            // A report on a plan that has been replaced meanwhile is refused, and does no harm.
            let taken = self.manager.handle_observation(now_s, report);
            self.inspections.extend(taken.ok().map(|inspection| (now_s, inspection)));
        }
        for output in self.manager.poll(now_s) {
            self.carry_out(now_s, output);
        }
        // The prior map is latched: it comes as soon as there is a link.
        let Some((_, course)) = self.courses.last() else { return };
        for (robot, unit) in self.units.iter_mut().enumerate() {
            if unit.prior_map_of != Some(course.number) && self.radio.reaches(now_s, robot) {
                unit.prior_map_of = Some(course.number);
                unit.hand(now_s, Input::PriorMap(course.graph.field.clearance.clone()));
            }
        }
    }

    fn carry_out(&mut self, now_s: f64, output: Output) {
        let mut send =
            |to, input| self.radio.send(now_s, Message::ToRobot { from: None, to, input });
        match output {
            Output::Save(state) => self.saved = Some(*state),
            Output::Leg(robot, leg) => send(robot, Input::Leg(leg)),
            Output::Permit(robot, permit) => send(robot, Input::Permit(permit)),
            Output::Plan(job) => {
                self.answer =
                    Some((now_s + PLANNING_S, job.run_with(&mut self.generator, &self.planner)));
            }
            Output::Course(course) => self.courses.push((now_s, course)),
            Output::Reply(number, reply) => self.replies.push((number, reply)),
            Output::Sortie(sortie) => {
                if let Some(course) = self.manager.course() {
                    self.scouts.launch(now_s, course, sortie);
                }
            }
            Output::Event(Event { kind: EventKind::Visit(task), .. }) => {
                self.visits.push((now_s, task))
            }
            _ => {}
        }
    }

    fn run_robots(&mut self, now_s: f64) {
        let poses: Vec<Pose> = self.units.iter().map(|unit| unit.body.pose()).collect();
        let is_report_due = self.is_report_due();
        for from in 0..self.units.len() {
            let team_mates = poses[..from].iter().chain(&poses[from + 1..]).copied();
            let output = self.units[from].cycle(now_s, &self.world, team_mates);
            let Some(output) = output.filter(|_| is_report_due).cloned() else { continue };
            self.radio.send(now_s, Message::ToManager { from, status: output.status });
            let is_shared = |unit: &Unit| {
                unit.listens_to.contains(&from) && !output.trajectory.poses.is_empty()
            };
            for (to, _) in self.units.iter().enumerate().filter(|(_, unit)| is_shared(unit)) {
                let robot = self.scenario.orders.robots[from].name.clone();
                let input = Input::Trajectory { robot, trajectory: output.trajectory.clone() };
                self.radio.send(now_s, Message::ToRobot { from: Some(from), to, input });
            }
        }
    }
}

fn new_manager(scenario: &Scenario, seed: u64, now_s: f64) -> Manager {
    let Scenario { mission, orders } = scenario;
    Manager::new(mission.terrain.clone(), orders.clone(), mission.tuning.clone(), seed, now_s)
}

fn samples(units: &[Unit]) -> Vec<Sample> {
    units
        .iter()
        .map(|unit| Sample { pose: unit.body.pose(), velocity: unit.body.velocity() })
        .collect()
}
