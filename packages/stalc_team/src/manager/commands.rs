//! The operator's commands. Each takes effect, and is saved, with the next [`Manager::poll`].

use super::planning::Purpose;
use super::recovery::Recovery;
use super::{Manager, Output};
use crate::headway::Headway;
use crate::{Edit, EventKind, Phase, Refusal};

const MOST_EDITS: usize = 1_000;

impl Manager {
    /// Starts or resumes the mission. It also releases robots after an emergency stop, and has a
    /// halted mission try again, with the obstacles that it had found forgotten.
    pub fn start(&mut self, now_s: f64) -> Result<(), Refusal> {
        if matches!(self.mode, Phase::Aborted | Phase::Finished) {
            return Err(Refusal::WrongPhase(self.mode));
        }
        if self.trouble.take().is_some() {
            self.recovery = Recovery { wants_plan: true, standstill: true, ..Recovery::default() };
        }
        self.headway = Headway::new(now_s);
        if self.mode != Phase::Running {
            self.members.iter_mut().for_each(|member| member.able_s = now_s);
        }
        self.mode = Phase::Running;
        self.started_s = now_s;
        self.log(now_s, EventKind::Operator, "Started.".to_owned());
        Ok(())
    }

    /// Brings all robots to a stand, until [`start`](Self::start).
    pub fn pause(&mut self, now_s: f64) -> Result<(), Refusal> {
        if !matches!(self.mode, Phase::Running | Phase::Paused) {
            return Err(Refusal::WrongPhase(self.mode));
        }
        self.stop(now_s, Phase::Paused, "Paused.");
        Ok(())
    }

    /// Brings all robots to a stand, and ends the mission.
    pub fn abort(&mut self, now_s: f64) -> Result<(), Refusal> {
        if self.mode == Phase::Finished {
            return Err(Refusal::WrongPhase(self.mode));
        }
        self.cancel_job(Refusal::WrongPhase(Phase::Aborted));
        self.previewed = None;
        self.stop(now_s, Phase::Aborted, "Aborted.");
        Ok(())
    }

    /// Plans anew from where the robots are, with these edits to the orders. The answer comes as an
    /// [`Output::Reply`] with the number that this returns; until then the present plan goes on.
    /// A `preview` changes nothing until it is [accepted](Self::accept).
    pub fn replan(&mut self, now_s: f64, edits: &[Edit], preview: bool) -> Result<u32, Refusal> {
        if edits.len() > MOST_EDITS {
            return Err(Refusal::Invalid(format!("a request has at most {MOST_EDITS} edits")));
        }
        if preview && self.is_planning_an_order() {
            return Err(Refusal::Invalid(
                "a change is still being planned: preview again in a moment".to_owned(),
            ));
        }
        let mut orders = self.orders.clone();
        edits
            .iter()
            .try_for_each(|edit| edit.apply(&mut orders, self.course().map(AsRef::as_ref)))?;
        let layout = self.terrain.layout();
        let is_new = |task: &&crate::Task| !self.orders.tasks.contains(task);
        if let Some(task) =
            orders.tasks.iter().filter(is_new).find(|task| layout.cell_at(task.at).is_none())
        {
            return Err(Refusal::Invalid(format!("task {} lies outside the terrain", task.id)));
        }
        let words: Vec<String> = edits.iter().map(Edit::to_string).collect();
        let wish = if edits.is_empty() { "plan anew".to_owned() } else { words.join(", ") };
        self.begin_job(
            now_s,
            orders,
            if preview { Purpose::Preview(wish) } else { Purpose::Order(wish) },
        )
    }

    /// Puts a previewed plan into force; if robots have moved on since, its orders are planned
    /// anew from where they are. The answer comes as for [`replan`](Self::replan).
    pub fn accept(&mut self, now_s: f64, plan: u32) -> Result<u32, Refusal> {
        const UNMOVED_M: f64 = 2.0;
        let previewed = self.previewed.clone().filter(|previewed| previewed.course.number == plan);
        let previewed = previewed.ok_or(Refusal::NoSuchPreview(plan))?;
        let orders = previewed.course.orders.clone().with_visits_of(&self.orders);
        let (then, now) = (&previewed.request, self.request(now_s, &orders)?);
        let unmoved = then.keep_outs == now.keep_outs
            && then.robots.len() == now.robots.len()
            && then
                .robots
                .iter()
                .zip(&now.robots)
                .all(|(a, b)| a.name == b.name && (a.at - b.at).norm() < UNMOVED_M);
        if !unmoved {
            return self.begin_job(now_s, orders, Purpose::Order(previewed.wish));
        }
        self.cancel_job(Refusal::Superseded);
        self.adopt(now_s, previewed.course.clone(), Some(&previewed.wish))?;
        self.outputs.push_back(Output::Reply(plan, Ok(previewed.course)));
        Ok(plan)
    }

    /// Drops the previewed plan, if there is one.
    pub fn discard(&mut self) {
        self.previewed = None;
    }

    fn stop(&mut self, now_s: f64, mode: Phase, text: &str) {
        self.mode = mode;
        self.permits_sent_s = f64::NEG_INFINITY;
        self.log(now_s, EventKind::Operator, text.to_owned());
    }
}
