//! Plans under uncertainty, where waiting carriers may launch scouts.
//!
//! The planner for certain costs gives the first routes and a bound. Annealing then fits routes,
//! waits and flights to each other, and an exact search proves what is small enough.

mod anneal;
mod bound;
mod exact;
mod flights;
mod sorties;

use crate::best::Best;
use crate::budget::Budget;
use crate::model::Model;
use crate::schedule::Schedule;
use crate::solver;
use anneal::Annealer;
#[cfg(test)]
pub(crate) use exact::prove;

/// The work of each first plan, for each edge and step.
const SEED_WORK: u64 = 1_000;
/// Annealing ends after so much work without a better plan, for each edge and step.
const PATIENCE: u64 = 400_000;
/// The work of the early and the final try at a proof.
const PROOF_WORK: [u64; 2] = [1_000_000, 30_000_000];

pub(crate) fn solve(model: &Model, first: Schedule, budget: &mut Budget) -> Best {
    let size = (model.doubts.len() * model.steps) as u64;
    let mut best = Best::new(model, first.clone());
    let mut annealer = Annealer::new(model);
    // Routes for when doubt costs nothing, what scouts pay for it, and what carriers do.
    for share in [0.0, model.scouts.cost_factor.min(1.0), 1.0] {
        let certain = model.with_doubts_as_costs(share);
        let work = SEED_WORK * (size + 300);
        let seed = budget.within(work, |budget| solver::solve(&certain, first.clone(), budget));
        best.offer(model, &seed.schedule);
        if share == 0.0 {
            best.raise_bound(bound::at_start(model, seed.lower_bound));
        }
        if annealer.add_seed(seed.schedule, &mut best, budget).is_err() {
            return best;
        }
    }
    for (patience, proof_work) in [PATIENCE / 50, PATIENCE].into_iter().zip(PROOF_WORK) {
        if !best.is_proved() {
            let _ = annealer.improve(&mut best, patience * size, budget);
            let _ = budget.within(proof_work, |budget| exact::prove(model, &mut best, budget));
        }
    }
    best
}
