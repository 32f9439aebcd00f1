//! The cost of a schedule. Every plan is priced here before it leaves the planner.

use crate::model::Model;
use crate::schedule::Turn;

/// What one step costs.
pub(crate) struct Bill {
    pub time: f64,
    pub uncertainty: f64,
    /// For each of the turn's crossings.
    pub crossings: Vec<f64>,
    /// For each of the turn's flights.
    pub flights: Vec<f64>,
}

impl Bill {
    pub(crate) fn total(&self) -> f64 {
        self.crossings.iter().chain(&self.flights).sum::<f64>() + self.time + self.uncertainty
    }
}

pub(crate) fn cost(model: &Model, schedule: &[Turn]) -> f64 {
    bills(model, schedule).fold(0.0, |sum, bill| sum + bill.total())
}

/// One bill for each of the model's steps.
pub(crate) fn bills(model: &Model, schedule: &[Turn]) -> impl Iterator<Item = Bill> {
    static IDLE: Turn = Turn { crossings: Vec::new(), flights: Vec::new() };
    let mut robots = model.start.clone();
    let mut knowledge = Knowledge::new(model);
    let bill = move |step: usize| {
        let turn = schedule.get(step).unwrap_or(&IDLE);
        turn.depart(model, &mut robots);
        let crossings = (turn.crossings.iter())
            .map(|crossing| model.arcs[crossing.arc].price(crossing.robots, |node| robots[node]))
            .collect();
        turn.arrive(model, &mut robots);
        Bill {
            time: if turn.is_idle() { 0.0 } else { model.time_cost(step) },
            uncertainty: knowledge.pay(step, turn),
            crossings,
            flights: turn.flights.iter().map(|arcs| flight_cost(model, arcs)).collect(),
        }
    };
    (0..model.steps).map(bill)
}

fn flight_cost(model: &Model, arcs: &[usize]) -> f64 {
    let launch = arcs.first().map_or(0.0, |&arc| model.launch_costs[model.arcs[arc].from]);
    launch + model.scouts.cost_factor * arcs.iter().map(|&arc| model.arcs[arc].cost).sum::<f64>()
}

/// When each uncertain edge was inspected.
struct Knowledge<'a> {
    model: &'a Model,
    /// An edge, and the steps of its inspections; those before the plan are negative.
    inspections: Vec<(usize, Vec<isize>)>,
}

impl<'a> Knowledge<'a> {
    fn new(model: &'a Model) -> Self {
        let uncertain = model.doubts.iter().enumerate().filter(|(_, doubt)| doubt.hurwicz > 0.0);
        let inspections = uncertain.map(|(edge, doubt)| {
            (edge, doubt.inspected_ago.iter().map(|&age| -(age as isize)).collect())
        });
        Self { model, inspections: inspections.collect() }
    }

    /// Sums `u (1 - z) (explore_weight + [carriers] + cost_factor [scouts])` over the edges, with
    /// `z = min(1, sum of 1 / age)`, and notes this turn's inspections.
    fn pay(&mut self, step: usize, turn: &Turn) -> f64 {
        let Model { arcs, doubts, scouts, .. } = self.model;
        let mut total = 0.0;
        for (edge, steps) in &mut self.inspections {
            let ages = steps.iter().map(|then| step as isize - then);
            let remembered = ages.filter(|&age| age <= scouts.memory as isize);
            let known = remembered.map(|age| 1.0 / age as f64).sum::<f64>().min(1.0);
            let mut weight = scouts.explore_weight;
            if turn.crossings.iter().any(|crossing| arcs[crossing.arc].edge == *edge) {
                weight += 1.0;
            }
            if turn.flights.iter().flatten().any(|&arc| arcs[arc].edge == *edge) {
                weight += scouts.cost_factor;
                steps.push(step as isize);
            }
            total += doubts[*edge].hurwicz * (1.0 - known) * weight;
        }
        total
    }
}
