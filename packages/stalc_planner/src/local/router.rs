//! The cheapest way to add one coalition to a schedule.
//!
//! The others keep their moves and the order of them, but they may all pause while the coalition
//! goes ahead, which is how bounding overwatch is found. The coalition's own crossings, what it
//! saves by joining others, and what it saves them by watching are all priced exactly. So this is
//! a shortest path over (pauses so far, turns that the others have played, node).

use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};
use crate::schedule::{Schedule, Turn};

pub(super) struct Request<'a> {
    pub robots: Count,
    pub from: usize,
    pub may_end: &'a dyn Fn(usize) -> bool,
    /// Where the others stand at first.
    pub others: &'a [Count],
    /// What the others do; no turn is idle.
    pub turns: &'a [Turn],
    /// The steps that the schedule has before and after these.
    pub steps_elsewhere: usize,
    /// A factor on each arc's price, to lead the coalition somewhere new.
    pub bias: Option<&'a [f64]>,
}

pub(super) struct Router<'a> {
    model: &'a Model,
    /// What one move of one robot adds, to break ties.
    pub move_cost: f64,
    /// For each number of turns played, what each choice adds.
    tariffs: Vec<Tariff>,
    labels: Vec<Label>,
}

#[derive(Clone, Default)]
struct Tariff {
    /// Crossing an arc while the others pause.
    ahead: Vec<f64>,
    /// Crossing an arc while the others play their next turn.
    along: Vec<f64>,
    /// Waiting at a node while they do; never positive.
    watching: Vec<f64>,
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
    pub(super) fn new(model: &'a Model) -> Self {
        Self { model, move_cost: 0.0, tariffs: Vec::new(), labels: Vec::new() }
    }

    /// The request's turns with the coalition in them, unless it cannot end in time.
    pub(super) fn route(
        &mut self,
        request: &Request,
        budget: &mut Budget,
    ) -> Result<Option<Schedule>, Stopped> {
        self.set_tariffs(request, budget)?;
        let (model, nodes, turns) = (self.model, self.model.nodes(), request.turns.len());
        let (layer, busy) = ((turns + 1) * nodes, request.steps_elsewhere + turns);
        self.labels.clear();
        self.labels.resize(layer, UNREACHED);
        self.labels[request.from].cost = 0.0;
        // A label is only of use if it beats those with fewer pauses.
        let mut records = vec![f64::INFINITY; layer];
        let mut end: Option<usize> = None;
        for pauses in 0..=model.steps - busy {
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

    fn set_tariffs(&mut self, request: &Request, budget: &mut Budget) -> Result<(), Stopped> {
        let (model, robots) = (self.model, request.robots);
        let moving = self.move_cost * f64::from(robots);
        let biased = |arc: usize, price: f64| moving + price * request.bias.map_or(1.0, |b| b[arc]);
        let unwatched: Vec<f64> = (model.arcs.iter().enumerate())
            .map(|(at, arc)| biased(at, arc.crossing(robots).max(arc.floor)))
            .collect();
        let set_prices = |prices: &mut Vec<f64>, waiting: &[Count]| {
            prices.clone_from(&unwatched);
            let manned = model.overlooked.iter().zip(waiting).filter(|(_, robots)| **robots > 0);
            let mut work = 40 + model.nodes() / 4 + model.arcs.len() / 16;
            for &arc in manned.flat_map(|(arcs, _)| arcs) {
                prices[arc] = biased(arc, model.arcs[arc].price(robots, |node| waiting[node]));
                work += model.arcs[arc].posts.len();
            }
            work
        };
        if self.tariffs.len() <= request.turns.len() {
            self.tariffs.resize(request.turns.len() + 1, Tariff::default());
        }
        budget.spend(100 + model.arcs.len() / 2)?;
        let mut others = request.others.to_vec();
        for (turn, tariff) in request.turns.iter().zip(&mut self.tariffs) {
            budget.spend(set_prices(&mut tariff.ahead, &others))?;
            turn.depart(model, &mut others);
            budget.spend(set_prices(&mut tariff.along, &others))?;
            tariff.watching.clear();
            tariff.watching.resize(model.nodes(), 0.0);
            for crossing in &turn.crossings {
                let arc = &model.arcs[crossing.arc];
                let now = arc.price(crossing.robots, |node| others[node]);
                let joined = arc.price(crossing.robots + robots, |node| others[node]);
                tariff.along[crossing.arc] = moving + joined - now;
                for posts in arc.posts.chunk_by(|a, b| a.node == b.node) {
                    let post = posts[0].node;
                    let waiting = |node: usize| others[node] + if node == post { robots } else { 0 };
                    tariff.watching[post] += arc.price(crossing.robots, waiting) - now;
                }
                budget.spend(arc.posts.len().pow(2))?;
            }
            turn.arrive(model, &mut others);
        }
        budget.spend(set_prices(&mut self.tariffs[request.turns.len()].ahead, &others))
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
