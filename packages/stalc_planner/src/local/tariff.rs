//! What each choice of one coalition adds to the cost of the others' schedule.

use super::request::Request;
use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};
use crate::schedule::Turn;

/// The prices after the others have played some of their turns.
#[derive(Clone, Default)]
pub(super) struct Tariff {
    /// Crossing an arc while the others pause.
    pub ahead: Vec<f64>,
    /// Crossing an arc while the others play their next turn.
    pub along: Vec<f64>,
    /// Waiting at a node while they do; never positive.
    pub watching: Vec<f64>,
}

/// Sets one tariff for each of the request's turns, and one for after the last.
pub(super) fn set_all(
    model: &Model,
    request: &Request,
    move_cost: f64,
    tariffs: &mut Vec<Tariff>,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    budget.spend(100 + model.arcs.len() / 2)?;
    let moving = move_cost * f64::from(request.robots);
    let mut pricer = Pricer { model, request, moving, unwatched: Vec::new() };
    let unwatched = model.arcs.iter().map(|arc| arc.crossing(request.robots).max(arc.floor));
    pricer.unwatched =
        unwatched.enumerate().map(|(arc, price)| pricer.biased(arc, price)).collect();
    tariffs.resize(tariffs.len().max(request.turns.len() + 1), Tariff::default());
    let mut others = request.others.to_vec();
    for (played, (turn, tariff)) in request.turns.iter().zip(&mut *tariffs).enumerate() {
        budget.spend(pricer.cross_alone(&others, &mut tariff.ahead))?;
        turn.depart(model, &mut others);
        budget.spend(pricer.cross_alone(&others, &mut tariff.along))?;
        tariff.watching.clear();
        tariff.watching.resize(model.nodes(), 0.0);
        pricer.add_tolls(request.first_step + played, turn, &others, tariff);
        budget.spend(pricer.join_or_watch(turn, &others, tariff))?;
        turn.arrive(model, &mut others);
    }
    budget.spend(pricer.cross_alone(&others, &mut tariffs[request.turns.len()].ahead))
}

/// Its methods return the work that they did.
struct Pricer<'a> {
    model: &'a Model,
    request: &'a Request<'a>,
    /// The tie-break for one move of the coalition.
    moving: f64,
    unwatched: Vec<f64>,
}

impl Pricer<'_> {
    fn biased(&self, arc: usize, price: f64) -> f64 {
        self.moving + price * self.request.bias.map_or(1.0, |bias| bias[arc])
    }

    fn cross_alone(&self, waiting: &[Count], prices: &mut Vec<f64>) -> usize {
        let model = self.model;
        prices.clone_from(&self.unwatched);
        let mut work = 10 + model.nodes() / 4 + model.arcs.len() / 16;
        let manned = model.overlooked.iter().zip(waiting).filter(|(_, robots)| **robots > 0);
        for &arc in manned.flat_map(|(arcs, _)| arcs) {
            let price = model.arcs[arc].price(self.request.robots, |node| waiting[node]);
            prices[arc] = self.biased(arc, price);
            work += model.arcs[arc].posts.len();
        }
        work
    }

    fn add_tolls(&self, step: usize, turn: &Turn, waiting: &[Count], tariff: &mut Tariff) {
        let Some(tolls) = self.request.tolls else { return };
        let time = if turn.is_idle() { self.model.time_cost(step) } else { 0.0 };
        for (price, toll) in tariff.along.iter_mut().zip(&tolls.crossing[step]) {
            *price += toll + time;
        }
        for node in (0..waiting.len()).filter(|&node| waiting[node] == 0) {
            tariff.watching[node] += tolls.waiting[step][node];
        }
    }

    fn join_or_watch(&self, turn: &Turn, waiting: &[Count], tariff: &mut Tariff) -> usize {
        let robots = self.request.robots;
        let mut work = 0;
        for crossing in &turn.crossings {
            let arc = &self.model.arcs[crossing.arc];
            let now = arc.price(crossing.robots, |node| waiting[node]);
            let joined = arc.price(crossing.robots + robots, |node| waiting[node]);
            tariff.along[crossing.arc] = self.moving + joined - now;
            for post in arc.posts.chunk_by(|a, b| a.node == b.node).map(|posts| posts[0].node) {
                let with_us = |node: usize| waiting[node] + if node == post { robots } else { 0 };
                tariff.watching[post] += arc.price(crossing.robots, with_us) - now;
            }
            work += 4 + arc.posts.len().pow(2);
        }
        work
    }
}
