//! The manager: its state, what goes in, and what comes out.

mod commands;
mod driving;
mod ending;
mod marks;
mod permits;
mod planning;
mod recovery;
mod reporting;
mod restart;
mod scouts;

use std::collections::VecDeque;
use std::sync::Arc;

use stalc_control::{Leg, Permit, RobotStatus};
use stalc_grid::{Pose, Terrain};

use self::planning::{Pending, Previewed};
use self::recovery::Recovery;
use self::scouts::Flights;
use crate::execution::Execution;
use crate::headway::Headway;
use crate::roster::Member;
use crate::scouting::Knowledge;
use crate::{Course, Event, EventKind, Job, Orders, Phase, Refusal, SavedState, Sortie, Tuning};

/// What the host is to do, in the order given. Robots are counted as in [`Orders::robots`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Output {
    /// Store this before anything that follows, and before a command is acknowledged.
    Save(Box<SavedState>),
    /// Send a leg to a robot.
    Leg(usize, Leg),
    /// Send a permit to a robot.
    Permit(usize, Permit),
    /// Make this plan, and give the answer to [`Manager::handle_answer`].
    Plan(Box<Job>),
    /// This course is now in force. The clearance of its field is the robots' prior map.
    Course(Arc<Course>),
    /// The answer to the [`Manager::replan`] or [`Manager::accept`] that returned this number.
    Reply(u32, Result<Arc<Course>, Refusal>),
    /// Send a scout on this flight.
    Sortie(Sortie),
    /// This was added to the event log.
    Event(Event),
}

/// Turns plans into legs and permits, keeps the robots apart, and replans when things go wrong.
///
/// Call [`poll`](Self::poll) about ten times a second, and after each command.
pub struct Manager {
    terrain: Arc<Terrain>,
    tuning: Tuning,
    seed: u64,
    first_orders: Orders,
    orders: Orders,
    members: Vec<Member>,
    /// Never `Halted`: that is `Running` with `trouble`.
    mode: Phase,
    trouble: Option<String>,
    started_s: f64,
    execution: Option<Execution>,
    last_plan: u32,
    pending: Option<Pending>,
    previewed: Option<Previewed>,
    recovery: Recovery,
    headway: Headway,
    restarted_s: Option<f64>,
    knowledge: Knowledge,
    flights: Flights,
    last_serial: u64,
    permits_sent_s: f64,
    legs_sent_s: f64,
    events: Vec<Event>,
    unsaved: bool,
    outputs: VecDeque<Output>,
}

impl Manager {
    /// A manager that makes its first plan and waits to be started. `seed` seeds the observers'
    /// draws.
    pub fn new(
        terrain: Arc<Terrain>,
        orders: Orders,
        tuning: Tuning,
        seed: u64,
        now_s: f64,
    ) -> Self {
        let member = |robot: &stalc_graph::Start| {
            Member::new(Pose { position: robot.at, heading_rad: 0.0 }, now_s)
        };
        Self {
            terrain,
            tuning,
            seed,
            members: orders.robots.iter().map(member).collect(),
            first_orders: orders.clone(),
            orders,
            mode: Phase::Ready,
            trouble: None,
            started_s: 0.0,
            execution: None,
            last_plan: 0,
            pending: None,
            previewed: None,
            recovery: Recovery { wants_plan: true, ..Recovery::default() },
            headway: Headway::new(now_s),
            restarted_s: None,
            knowledge: Knowledge::default(),
            flights: Flights::default(),
            last_serial: 0,
            permits_sent_s: f64::NEG_INFINITY,
            legs_sent_s: f64::NEG_INFINITY,
            events: Vec::new(),
            unsaved: false,
            outputs: VecDeque::new(),
        }
    }

    /// Takes in a robot's report. Malformed and outdated ones are ignored.
    pub fn handle_status(&mut self, now_s: f64, robot: usize, status: RobotStatus) {
        let before = self.members.get(robot).and_then(Member::activity);
        if self.members.get_mut(robot).is_some_and(|member| member.hear(now_s, status.clone())) {
            self.follow(now_s, robot, &status);
            self.notice(now_s, robot, before);
        }
    }

    /// Lets time pass, and returns what is to be done.
    pub fn poll(&mut self, now_s: f64) -> Vec<Output> {
        if self.mode == Phase::Running {
            self.look_for_trouble(now_s);
        }
        if self.is_driving() {
            self.send_scouts(now_s);
            self.advance(now_s);
        }
        self.plan_if_wanted(now_s);
        self.send_legs_and_permits(now_s);
        if std::mem::take(&mut self.unsaved) {
            self.outputs.push_front(Output::Save(Box::new(self.saved_state())));
        }
        self.outputs.drain(..).collect()
    }

    /// What the mission is doing.
    pub fn phase(&self) -> Phase {
        if self.mode == Phase::Running && self.trouble.is_some() {
            Phase::Halted
        } else {
            self.mode
        }
    }

    /// The orders in force.
    pub fn orders(&self) -> &Orders {
        &self.orders
    }

    /// The course in force.
    pub fn course(&self) -> Option<&Arc<Course>> {
        self.execution.as_ref().map(|execution| &execution.course)
    }

    /// The course that waits to be accepted.
    pub fn previewed_course(&self) -> Option<&Arc<Course>> {
        self.previewed.as_ref().map(|previewed| &previewed.course)
    }

    /// The event log, oldest first.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    fn is_driving(&self) -> bool {
        self.phase() == Phase::Running && !self.recovery.standstill && !self.misses_a_robot()
    }

    fn is_available(&self, robot: usize) -> bool {
        !self.members[robot].lost && !self.orders.is_taken_out(robot)
    }

    fn name(&self, robot: usize) -> &str {
        &self.orders.robots[robot].name
    }

    /// Every change of state is logged, so this is also what calls for a save.
    fn log(&mut self, time_s: f64, kind: EventKind, text: String) {
        let (plan, step, last_step) = self.plan_and_steps();
        let event = Event { time_s, plan, step, last_step, kind, text };
        self.outputs.push_back(Output::Event(event.clone()));
        self.events.push(event);
        self.unsaved = true;
    }

    fn plan_and_steps(&self) -> (u32, u32, u32) {
        self.execution.as_ref().map_or((0, 0, 0), |Execution { course, stage, .. }| {
            (course.number, stage.step, stage.last_step())
        })
    }
}
