//! Asking for plans, and putting them into force.

use std::sync::Arc;

use stalc_graph::{GraphRequest, Start};
use stalc_planner::Status;

use super::{Manager, Output};
use crate::execution::Execution;
use crate::headway::Headway;
use crate::{Answer, Course, EventKind, Job, Orders, Phase, Refusal, itinerary};

/// The job that the host is working on.
pub(super) struct Pending {
    number: u32,
    purpose: Purpose,
    request: GraphRequest,
}

/// Who wants a plan. The texts say what the operator asked for.
pub(super) enum Purpose {
    Own,
    Order(String),
    Preview(String),
}

#[derive(Clone)]
pub(super) struct Previewed {
    pub(super) course: Arc<Course>,
    pub(super) request: GraphRequest,
    pub(super) wish: String,
    pub(super) comparison: crate::Preview,
}

impl Manager {
    /// Takes in what came of an [`Output::Plan`]. The answer to an outdated job is ignored.
    pub fn handle_answer(&mut self, now_s: f64, answer: Answer) {
        let Some(Pending { number, purpose, request }) =
            self.pending.take_if(|pending| pending.number == answer.number)
        else {
            return;
        };
        let course = answer.course.map(Arc::new).map_err(Refusal::NoPlan);
        let reply = match purpose {
            Purpose::Own => {
                if let Err(refusal) = course.and_then(|course| self.adopt(now_s, course, None)) {
                    self.retry_or_halt(now_s, &refusal);
                }
                return;
            }
            Purpose::Order(wish) => course
                .and_then(|course| self.adopt(now_s, course.clone(), Some(&wish)).map(|()| course))
                .inspect_err(|refusal| {
                    self.log(now_s, EventKind::Operator, format!("Refused ({wish}): {refusal}."));
                }),
            Purpose::Preview(wish) => course.inspect(|course| {
                let comparison = self.compare(course, &request.robots);
                self.previewed =
                    Some(Previewed { course: course.clone(), request, wish, comparison });
            }),
        };
        self.outputs.push_back(Output::Reply(number, reply));
    }

    /// Starts the manager's own replan, unless the operator's request is being worked on.
    pub(super) fn plan_if_wanted(&mut self, now_s: f64) {
        let is_over = matches!(self.mode, Phase::Aborted | Phase::Finished);
        if !self.recovery.wants_plan
            || self.pending.is_some()
            || is_over
            || self.is_regrouping(now_s)
        {
            return;
        }
        self.recovery.wants_plan = false;
        if let Err(refusal) = self.begin_job(now_s, self.orders.clone(), Purpose::Own) {
            self.halt(now_s, &refusal);
        }
    }

    pub(super) fn is_replanning_by_itself(&self) -> bool {
        self.recovery.wants_plan
            || self.pending.as_ref().is_some_and(|pending| matches!(pending.purpose, Purpose::Own))
    }

    pub(super) fn is_planning_an_order(&self) -> bool {
        self.pending.as_ref().is_some_and(|pending| matches!(pending.purpose, Purpose::Order(_)))
    }

    pub(super) fn begin_job(
        &mut self,
        now_s: f64,
        orders: Orders,
        purpose: Purpose,
    ) -> Result<u32, Refusal> {
        let request = self.request(now_s, &orders)?;
        self.cancel_job(Refusal::Superseded);
        if !matches!(purpose, Purpose::Own) {
            self.previewed = None;
        }
        self.last_plan = self.last_plan.wrapping_add(1);
        self.unsaved = true;
        let number = self.last_plan;
        self.outputs.push_back(Output::Plan(Box::new(Job {
            number,
            request: request.clone(),
            orders,
            knowledge: self.knowledge.clone(),
            task_settings: self.tuning.tasks.clone(),
            previous_routes: self.course().map(|course| course.routes.clone()).unwrap_or_default(),
        })));
        self.pending = Some(Pending { number, purpose, request });
        Ok(number)
    }

    pub(super) fn cancel_job(&mut self, refusal: Refusal) {
        match self.pending.take() {
            Some(Pending { purpose: Purpose::Own, .. }) => self.recovery.wants_plan = true,
            Some(Pending { number, .. }) => {
                self.outputs.push_back(Output::Reply(number, Err(refusal)))
            }
            None => {}
        }
    }

    /// The graph for these orders, from where the robots can next change course.
    pub(super) fn request(&self, now_s: f64, orders: &Orders) -> Result<GraphRequest, Refusal> {
        let takes_part = |robot: &usize| !self.members[*robot].lost && !orders.is_taken_out(*robot);
        let (team, missing): (Vec<usize>, Vec<usize>) =
            (0..self.members.len()).partition(takes_part);
        let needed =
            orders.goals.iter().fold(0_usize, |sum, goal| sum.saturating_add(goal.robots)).max(1);
        if needed > team.len() && needed <= self.members.len() {
            let missing = missing.into_iter().map(|robot| self.name(robot).to_owned()).collect();
            return Err(Refusal::TooFewRobots { needed, available: team.len(), missing });
        }
        let mut request = orders.graph_request(&self.tuning, self.seed);
        let start = |robot| Start::new(self.name(robot), self.committed(now_s, robot).end());
        request.robots = team.into_iter().map(start).collect();

        // An obstacle on a goal does not cut it off: the team parks beside it.
        let places =
            orders.goals.iter().map(|goal| goal.at).chain(orders.open_tasks().map(|task| task.at));
        let margin_m = self.tuning.separation_m() + 1.5 * self.terrain.layout().cell_m;
        let obstacles = self.recovery.found.iter().copied().chain(self.bodies(now_s, &missing));
        let apart =
            obstacles.filter(|disc| !places.clone().any(|at| disc.grown(margin_m).contains(at)));
        request.keep_outs.extend(apart.map(|disc| disc.polygon()));
        request.validate().map_err(|error| Refusal::Invalid(error.to_string()))?;
        Ok(request)
    }

    /// Changes over to a course, which the operator may have wished for. On failure, nothing changes.
    pub(super) fn adopt(
        &mut self,
        now_s: f64,
        course: Arc<Course>,
        wish: Option<&str>,
    ) -> Result<(), Refusal> {
        let mut later_stages = itinerary::stages(&course);
        let stage = later_stages.pop_front().unwrap_or_default();
        let drives = self.drives(now_s, &course, &stage)?;
        for robot in (0..drives.len()).filter(|&robot| drives[robot].is_none()) {
            self.members[robot].reach = self.committed(now_s, robot);
        }
        self.orders = course.orders.clone().with_visits_of(&self.orders);
        self.execution = Some(Execution { course: course.clone(), stage, later_stages, drives });
        self.trouble = None;
        self.recovery.standstill = false;
        if let Some(wish) = wish {
            self.previewed = None;
            self.headway = Headway::new(now_s);
            if matches!(self.mode, Phase::Aborted | Phase::Finished) {
                self.mode = Phase::Ready;
            }
            self.log(now_s, EventKind::Operator, format!("Accepted: {wish}."));
        }
        // A robot may have been lost, or have come back, while this was being planned.
        let takes_part = |robot| course.has_route(self.name(robot));
        let same_team =
            (0..self.members.len()).all(|robot| takes_part(robot) == self.is_available(robot));
        self.recovery.wants_plan |= !same_team;
        self.outputs.push_back(Output::Course(course.clone()));
        self.log(now_s, EventKind::Plan, describe(&course));
        self.stage_began(now_s);
        Ok(())
    }
}

fn describe(course: &Course) -> String {
    let (number, cost) = (course.number, course.cost());
    let Some(plan) = &course.plan else {
        let tasks: usize = course.routes.iter().map(|route| route.tasks.len()).sum();
        return format!("Plan {number}: {tasks} task(s), {cost:.0} m to drive.");
    };
    let proof = if plan.status == Status::Optimal { ", proved optimal" } else { "" };
    format!("Plan {number}: {} step(s), cost {cost:.1}{proof}.", plan.steps.len())
}
