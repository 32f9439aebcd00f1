//! The cheapest way to add one coalition to a schedule.
//!
//! The others keep their moves and the order of them, but they may all pause while the coalition
//! goes ahead, which is how bounding overwatch is found. The coalition's own crossings, what it
//! saves by joining others, and what it saves them by watching are all priced exactly. So this is
//! a shortest path over (pauses so far, turns that the others have played, node).

use rand::Rng;

use super::request::{Request, Tolls};
use super::strand::{Sizes, Strand};
use super::tariff::{self, Tariff};
use crate::budget::{Budget, Stopped};
use crate::model::Model;
use crate::schedule::{self, Schedule, Turn};

/// Caps the pauses that are tried on the very largest problems, at 64 MB.
const MOST_LABELS: usize = 4 << 20;

pub(crate) struct Router<'a> {
    model: &'a Model,
    pub(super) sizes: Sizes,
    /// What one move of one robot adds, to break ties.
    pub(super) move_cost: f64,
    /// For each number of turns played, what each choice adds.
    tariffs: Vec<Tariff>,
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
struct Label {
    cost: f64,
    came: Came,
}

#[derive(Clone, Copy)]
enum Came {
    Waiting,
    Along(u32),
    Ahead(u32),
}

const UNREACHED: Label = Label { cost: f64::INFINITY, came: Came::Waiting };

impl<'a> Router<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let sizes = Sizes::new(model);
        Self { model, sizes, move_cost: 0.0, tariffs: Vec::new(), labels: Vec::new() }
    }

    /// Makes the tie-break negligible beside plans of this cost.
    pub(crate) fn set_scale(&mut self, cost: f64) {
        let most_moves = f64::from(self.model.team) * self.model.steps.max(1) as f64;
        self.move_cost = cost.max(1e-6) * 1e-8 / most_moves;
    }

    /// A trifle for each move of each robot, so that among equal plans nobody moves for nothing.
    pub(crate) fn tie_break(&self, turns: &[Turn]) -> f64 {
        let crossings = turns.iter().flat_map(|turn| &turn.crossings);
        self.move_cost * crossings.map(|crossing| f64::from(crossing.robots)).sum::<f64>()
    }

    /// Takes a random coalition out for as long as it stays together, and puts it back the best way.
    /// Tolls belong to steps, so with them there must be a turn for every step, and none shifts.
    pub(crate) fn reroute(
        &mut self,
        turns: &[Turn],
        tolls: Option<&Tolls>,
        random: &mut impl Rng,
        budget: &mut Budget,
    ) -> Result<Option<Schedule>, Stopped> {
        let model = self.model;
        budget.spend(100 + turns.len() * (40 + model.nodes() / 4))?;
        let census = schedule::census(model, &model.start, turns);
        let strand = Strand::pick(model, turns, &census, &self.sizes, random);
        let steps = strand.first_step..strand.first_step + strand.arcs.len();
        let mut rest = turns[steps.clone()].to_vec();
        strand.take_from(&mut rest);
        rest.retain(|turn| tolls.is_some() || !turn.is_idle());
        let mut others = census[steps.start].clone();
        others[strand.from] -= strand.robots;
        let is_free = steps.end == turns.len()
            && census[steps.end][strand.to] - strand.robots >= model.goal[strand.to];
        let request = Request {
            robots: strand.robots,
            from: strand.from,
            may_end: &|node| is_free || node == strand.to,
            others: &others,
            turns: &rest,
            first_step: steps.start,
            steps_elsewhere: turns.len() - steps.len(),
            bias: None,
            tolls,
        };
        let (before, after) = (&turns[..steps.start], &turns[steps.end..]);
        let splice = |middle| before.iter().cloned().chain(middle).chain(after.iter().cloned());
        Ok(self.route(&request, budget)?.map(|middle| splice(middle).collect()))
    }

    /// The request's turns with the coalition in them, unless it cannot end in time.
    pub(super) fn route(
        &mut self,
        request: &Request,
        budget: &mut Budget,
    ) -> Result<Option<Schedule>, Stopped> {
        tariff::set_all(self.model, request, self.move_cost, &mut self.tariffs, budget)?;
        let (model, nodes, turns) = (self.model, self.model.nodes(), request.turns.len());
        let (layer, busy) = ((turns + 1) * nodes, request.steps_elsewhere + turns);
        self.labels.clear();
        self.labels.resize(layer, UNREACHED);
        self.labels[request.from].cost = 0.0;
        // A label is only of use if it beats those with fewer pauses.
        let mut records = vec![f64::INFINITY; layer];
        let mut end: Option<usize> = None;
        for pauses in 0..=(model.steps - busy).min(MOST_LABELS / layer) {
            self.labels.resize((pauses + 2) * layer, UNREACHED);
            let pause_cost = model.time_cost(busy + pauses);
            let mut work = 0;
            for (played, tariff) in self.tariffs[..=turns].iter().enumerate() {
                let row = pauses * layer + played * nodes;
                for node in 0..nodes {
                    let cost = self.labels[row + node].cost;
                    if cost >= records[played * nodes + node] {
                        continue;
                    }
                    records[played * nodes + node] = cost;
                    work += 1 + model.leaving[node].len();
                    let mut relax = |at: usize, cost: f64, came: Came| {
                        if cost < self.labels[at].cost {
                            self.labels[at] = Label { cost, came };
                        }
                    };
                    if played < turns {
                        relax(row + nodes + node, cost + tariff.watching[node], Came::Waiting);
                    }
                    for &arc in &model.leaving[node] {
                        let (to, id) = (row + model.arcs[arc].to, arc as u32);
                        relax(to + layer, cost + pause_cost + tariff.ahead[arc], Came::Ahead(id));
                        if played < turns {
                            relax(to + nodes, cost + tariff.along[arc], Came::Along(id));
                        }
                    }
                    let is_best = || end.is_none_or(|end| cost < self.labels[end].cost);
                    if played == turns && (request.may_end)(node) && is_best() {
                        end = Some(row + node);
                    }
                }
            }
            budget.spend(work / 2 + layer / 4)?;
            if work == 0 {
                break;
            }
        }
        Ok(end.map(|end| self.trace(request, end)))
    }

    fn trace(&self, request: &Request, end: usize) -> Schedule {
        let nodes = self.model.nodes();
        let layer = (request.turns.len() + 1) * nodes;
        let mut turns = request.turns.to_vec();
        let mut at = end;
        while at >= nodes {
            let (played, row) = (at % layer / nodes, at - at % nodes);
            match self.labels[at].came {
                Came::Waiting => at -= nodes,
                Came::Along(arc) => {
                    turns[played - 1].add(arc as usize, request.robots);
                    at = row - nodes + self.model.arcs[arc as usize].from;
                }
                Came::Ahead(arc) => {
                    turns.insert(played, Turn::default());
                    turns[played].add(arc as usize, request.robots);
                    at = row - layer + self.model.arcs[arc as usize].from;
                }
            }
        }
        turns
    }
}
