//! The cost of a schedule. Every plan is priced here before it leaves the planner.

use crate::ledger::Ledger;
use crate::model::{Count, Model};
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

/// One bill a turn; under uncertainty, one for each of the model's steps.
pub(crate) fn bills(model: &Model, schedule: &[Turn]) -> impl Iterator<Item = Bill> {
    static IDLE: Turn = Turn { crossings: Vec::new(), flights: Vec::new() };
    let mut robots = model.start.clone();
    let ledger = Ledger::new(model, schedule);
    let steps = if model.is_uncertain { model.steps } else { schedule.len() };
    (0..steps).map(move |step| {
        let turn = schedule.get(step).unwrap_or(&IDLE);
        turn.depart(model, &mut robots);
        let crossings = crossing_costs(model, turn, &robots).collect();
        turn.arrive(model, &mut robots);
        Bill {
            time: if turn.is_idle() { 0.0 } else { model.time_cost(step) },
            uncertainty: ledger.cost(step),
            crossings,
            flights: turn.flights.iter().map(|arcs| flight_cost(model, arcs)).collect(),
        }
    })
}

pub(crate) fn crossing_costs(
    model: &Model,
    turn: &Turn,
    waiting: &[Count],
) -> impl Iterator<Item = f64> {
    let crossings = turn.crossings.iter();
    crossings.map(|crossing| model.arcs[crossing.arc].price(crossing.robots, |node| waiting[node]))
}

pub(crate) fn flight_cost(model: &Model, arcs: &[usize]) -> f64 {
    let launch = arcs.first().map_or(0.0, |&arc| model.launch_costs[model.arcs[arc].from]);
    launch + model.scouts.cost_factor * arcs.iter().map(|&arc| model.arcs[arc].cost).sum::<f64>()
}
