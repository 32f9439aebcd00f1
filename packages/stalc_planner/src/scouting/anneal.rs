//! Simulated annealing on the carriers' moves, with the best flights fitted to each trial.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::sorties;
use crate::best::Best;
use crate::budget::{Budget, Stopped};
use crate::ledger::Ledger;
use crate::local::{Router, Tolls};
use crate::model::{Arc, Model};
use crate::pricing;
use crate::schedule::{Schedule, Turn};

/// The trials in one cooling.
const TRIALS: usize = 150;
/// The temperature at which a cooling starts, as a share of the best cost.
const HEAT: f64 = 0.03;

pub(super) struct Annealer<'a> {
    model: &'a Model,
    router: Router<'a>,
    random: Pcg64Mcg,
    /// Where coolings start, besides the best plan.
    seeds: Vec<Schedule>,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let random = Pcg64Mcg::seed_from_u64(0);
        Self { model, router: Router::new(model), random, seeds: Vec::new() }
    }

    /// Tries these routes with a halt before no move, and before every move.
    pub(super) fn add_seed(
        &mut self,
        seed: Schedule,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.seeds.push(seed.clone());
        for halts in [1.0, 0.0] {
            let mut turns = self.stagger(&seed, halts);
            self.judge(&mut turns, best, budget)?;
        }
        Ok(())
    }

    /// Cools again and again, until `patience` work has found no better plan.
    pub(super) fn improve(
        &mut self,
        best: &mut Best,
        patience: u64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut improved_at = budget.spent();
        while budget.spent() - improved_at < patience && !best.is_proved() {
            let cutoff = best.cutoff();
            self.cool(best, budget)?;
            if best.cost < cutoff {
                improved_at = budget.spent();
            }
        }
        Ok(())
    }

    fn cool(&mut self, best: &mut Best, budget: &mut Budget) -> Result<(), Stopped> {
        self.router.set_scale(best.cost);
        let mut current = best.schedule.clone();
        current.resize(self.model.steps, Turn::default());
        let mut score = best.cost;
        if self.random.random_bool(0.5) {
            let seed = self.seeds.choose(&mut self.random).cloned().unwrap_or(current);
            let halts = self.random.random();
            current = self.stagger(&seed, halts);
            score = self.judge(&mut current, best, budget)?;
        }
        for trial in 0..TRIALS {
            let mut turns = self.mutate(current.clone(), budget)?;
            while self.random.random_bool(0.3) {
                turns = self.mutate(turns, budget)?;
            }
            let next = self.judge(&mut turns, best, budget)?;
            let temperature = HEAT * best.cost * (1.0 - trial as f64 / TRIALS as f64);
            if next < score - temperature * self.random.random::<f64>().ln() {
                (current, score) = (turns, next);
            }
        }
        Ok(())
    }

    /// Fits flights to the turns, and returns their cost. Among equals, fewer moves are best.
    fn judge(
        &mut self,
        turns: &mut Schedule,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<f64, Stopped> {
        sorties::fit(self.model, turns, &mut self.random, budget)?;
        let cost = pricing::cost(self.model, turns);
        if cost + self.router.tie_break(turns) < best.cost + self.router.tie_break(&best.schedule) {
            best.cost = cost;
            best.schedule.clone_from(turns);
        }
        Ok(cost)
    }

    fn mutate(&mut self, mut turns: Schedule, budget: &mut Budget) -> Result<Schedule, Stopped> {
        match self.random.random_range(0..10) {
            0..2 => {
                let halts: Vec<usize> =
                    (0..turns.len()).filter(|&step| turns[step].crossings.is_empty()).collect();
                if let Some(&step) = halts.choose(&mut self.random) {
                    turns.remove(step);
                    turns.insert(self.random.random_range(0..=turns.len()), Turn::default());
                }
                Ok(turns)
            }
            2 => {
                let halts = self.random.random();
                Ok(self.stagger(&turns, halts))
            }
            _ => {
                let tolls = self.tolls(&turns, budget)?;
                let routed = self.router.reroute(&turns, Some(&tolls), &mut self.random, budget)?;
                Ok(routed.unwrap_or(turns))
            }
        }
    }

    /// The same moves without flights, with this chance of a halt before each, while steps last.
    fn stagger(&mut self, turns: &[Turn], halts: f64) -> Schedule {
        let moves: Vec<&Turn> = turns.iter().filter(|turn| !turn.crossings.is_empty()).collect();
        let mut slack = self.model.steps - moves.len();
        let mut staggered = Vec::new();
        for turn in moves {
            if slack > 0 && self.random.random_bool(halts) {
                staggered.push(Turn::default());
                slack -= 1;
            }
            staggered.push(Turn { crossings: turn.crossings.clone(), flights: Vec::new() });
        }
        staggered.resize(self.model.steps, Turn::default());
        staggered
    }

    /// A random guess at what doubt will cost on each arc, and at what a launch pad is worth.
    fn tolls(&mut self, turns: &[Turn], budget: &mut Budget) -> Result<Tolls, Stopped> {
        let (model, random) = (self.model, &mut self.random);
        let ledger = Ledger::new(model, turns);
        budget.spend(4 * ledger.work())?;
        let (hope, noise, eagerness): (f64, f64, f64) = random.random();
        let mean_doubt =
            model.doubts.iter().map(|doubt| doubt.hurwicz).sum::<f64>() / model.doubts.len() as f64;
        let guesses: Vec<(f64, f64)> = (0..model.doubts.len())
            .map(|_| (f64::from(!random.random_bool(hope)), noise.powi(3) * random.random::<f64>()))
            .collect();
        let toll = |step: usize, arc: &Arc| {
            let (unseen, noise) = if step == 0 { (1.0, 0.0) } else { guesses[arc.edge] };
            unseen * ledger.doubt(step, arc.edge) + noise * (arc.cost + mean_doubt)
        };
        let row = |step: usize| model.arcs.iter().map(|arc| toll(step, arc)).collect();
        let mut tolls = Tolls {
            crossing: (0..model.steps).map(row).collect(),
            waiting: vec![vec![0.0; model.nodes()]; model.steps],
        };
        for (turn, waiting) in turns.iter().zip(&mut tolls.waiting) {
            if random.random_bool(eagerness / 2.0) {
                waiting.fill(-mean_doubt * random.random::<f64>());
            }
            for arcs in turn.flights.iter().filter(|_| random.random_bool(0.8)) {
                waiting[model.ends(arcs).0] -= 2.0 * mean_doubt;
            }
        }
        let step = random.random_range(0..model.steps);
        let lure = 4.0 * mean_doubt * random.random::<f64>();
        match random.random_range(0..4) {
            0 => tolls.waiting[step][random.random_range(0..model.nodes())] -= lure,
            // A late move lets the scouts fly for longer.
            1 => tolls.crossing[step].iter_mut().for_each(|toll| *toll -= lure),
            _ => {}
        }
        Ok(tolls)
    }
}
