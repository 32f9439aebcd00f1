//! Good round trips for the scouts, once the carriers' moves are fixed.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use crate::budget::{Budget, Stopped};
use crate::ledger::Ledger;
use crate::model::{Arc, Count, Model};
use crate::schedule::{self, Turn};
use crate::{pricing, rules};

/// How many walks of each length are kept at each node.
const BEAM: usize = 3;

/// Drops the flights that are no longer allowed, then plans each step's anew, given the others'.
pub(super) fn fit(
    model: &Model,
    turns: &mut [Turn],
    random: &mut impl Rng,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let mut waiting = schedule::census(model, &model.start, turns);
    for step in 0..turns.len() {
        turns[step].depart(model, &mut waiting[step]);
        if rules::check_flights(model, turns, step, &waiting[step]).is_err()
            || random.random_bool(0.1)
        {
            turns[step].flights.clear();
        }
    }
    let mut ledger = Ledger::new(model, turns);
    budget.spend(200 + 40 * turns.len() + 2 * ledger.work())?;
    let last_move = turns.iter().rposition(|turn| !turn.crossings.is_empty());
    let mut steps: Vec<usize> = last_move.into_iter().flat_map(|last| 0..=last).collect();
    steps.retain(|&step| model.scouts.count > 0 && waiting[step].iter().any(|&robots| robots > 0));
    steps.shuffle(random);
    for &step in steps.iter().chain(&steps) {
        let turn = &mut turns[step];
        ledger.set_inspected(step, &turn.flights, false);
        let prizes: Vec<f64> =
            (0..model.doubts.len()).map(|edge| ledger.prize(step, edge)).collect();
        budget.spend(prizes.len() * (1 + model.recall.len() / 2))?;
        let fresh = launch(model, prizes.clone(), waiting[step].clone(), budget)?;
        if gain(model, &prizes, &fresh) > gain(model, &prizes, &turn.flights) {
            turn.flights = fresh;
        }
        let delay = if turn.crossings.is_empty() { model.time_cost(step) } else { 0.0 };
        if gain(model, &prizes, &turn.flights) <= delay {
            turn.flights.clear();
        }
        ledger.set_inspected(step, &turn.flights, true);
    }
    Ok(())
}

fn gain(model: &Model, prizes: &[f64], flights: &[Vec<usize>]) -> f64 {
    let mut edges: Vec<usize> = flights.iter().flatten().map(|&arc| model.arcs[arc].edge).collect();
    edges.sort_unstable();
    edges.dedup();
    let costs: f64 = flights.iter().map(|arcs| pricing::flight_cost(model, arcs)).sum();
    edges.iter().map(|&edge| prizes[edge]).sum::<f64>() - costs
}

/// Launches one scout after another on the best round trip that is left.
fn launch(
    model: &Model,
    mut prizes: Vec<f64>,
    mut pads: Vec<Count>,
    budget: &mut Budget,
) -> Result<Vec<Vec<usize>>, Stopped> {
    let mut flights = Vec::new();
    while flights.len() < model.scouts.count && prizes.iter().any(|&prize| prize > 0.0) {
        let mut best = (0.0, Vec::new());
        for pad in (0..model.nodes()).filter(|&node| pads[node] > 0) {
            let trip = round_trip(model, &prizes, pad, budget)?;
            best = if trip.0 > best.0 { trip } else { best };
        }
        let (_, arcs) = best;
        let Some(&first) = arcs.first() else { break };
        pads[model.arcs[first].from] -= 1;
        arcs.iter().for_each(|&arc| prizes[model.arcs[arc].edge] = 0.0);
        flights.push(arcs);
    }
    Ok(flights)
}

/// A walk from the pad, as its last arc and the index of the walk before that.
#[derive(Clone, Copy)]
struct Walk {
    gain: f64,
    node: usize,
    last: Option<(usize, usize)>,
}

/// A beam search for the closed walk that collects the most prizes for its cost.
fn round_trip(
    model: &Model,
    prizes: &[f64],
    pad: usize,
    budget: &mut Budget,
) -> Result<(f64, Vec<usize>), Stopped> {
    let mut walks = vec![Walk { gain: -model.launch_costs[pad], node: pad, last: None }];
    let mut layer = 0..1;
    let mut beams = vec![[None::<Walk>; BEAM]; model.nodes()];
    for length in 0..model.scouts.steps {
        let mut work = model.nodes() / 2;
        for at in layer.clone() {
            for &arc in &model.leaving[walks[at].node] {
                let Arc { edge, to, cost, .. } = model.arcs[arc];
                let is_new = || arcs_back(&walks, at).all(|arc| model.arcs[arc].edge != edge);
                let prize = if prizes[edge] != 0.0 && is_new() { prizes[edge] } else { 0.0 };
                let gain = walks[at].gain + prize - model.scouts.cost_factor * cost;
                admit(&mut beams[to], Walk { gain, node: to, last: Some((arc, at)) });
                work += 2 + length / 3;
            }
        }
        budget.spend(work)?;
        walks.extend(beams.iter_mut().flatten().filter_map(Option::take));
        layer = layer.end..walks.len();
    }
    let closed = (0..walks.len()).filter(|&at| walks[at].node == pad);
    let best =
        closed.fold(0, |best, at| if walks[at].gain > walks[best].gain + 1e-9 { at } else { best });
    let mut arcs: Vec<usize> = arcs_back(&walks, best).collect();
    arcs.reverse();
    Ok((walks[best].gain, arcs))
}

fn arcs_back(walks: &[Walk], at: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(walks[at].last, |&(_, before)| walks[before].last).map(|(arc, _)| arc)
}

/// Keeps the best walks in order. Two of equal gain are most likely one loop in both directions.
fn admit(beam: &mut [Option<Walk>; BEAM], walk: Walk) {
    let yields = |other: &Option<Walk>| other.is_none_or(|other| other.gain < walk.gain + 1e-9);
    if let Some(rank) = beam.iter().position(yields)
        && beam[rank].is_none_or(|other| other.gain < walk.gain - 1e-9)
    {
        beam[rank..].rotate_right(1);
        beam[rank] = Some(walk);
    }
}
