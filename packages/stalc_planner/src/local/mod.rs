//! Good plans, quickly: iterated local search whose one move is to re-route a coalition.

mod rebuild;
mod request;
mod router;
mod strand;
mod tariff;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::best::Best;
use crate::budget::{Budget, Stopped};
use crate::model::Model;
use crate::pricing;
use crate::schedule::Schedule;
pub(crate) use request::Tolls;
pub(crate) use router::Router;

/// The work that tidying a plan may take, beyond any limit: a few milliseconds.
const SETTLING_WORK: u64 = 500_000;
/// A descent ends after so many re-routings in a row without gain.
const PATIENCE: usize = 5;
/// The mean share of the best cost by which the walk accepts a worse plan.
const HEAT: f64 = 0.02;

pub(crate) struct LocalSearch<'a> {
    model: &'a Model,
    router: Router<'a>,
    random: Pcg64Mcg,
    /// Where the walk stands; it may be worse than the best.
    current: Option<Draft>,
    /// The best cost when the walk last paused.
    best_seen: f64,
}

/// A schedule without idle steps.
#[derive(Clone)]
struct Draft {
    turns: Schedule,
    /// Its cost, plus a trifle for each move of each robot, so that nobody moves for nothing.
    score: f64,
}

impl<'a> LocalSearch<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        Self {
            model,
            router: Router::new(model),
            random: Pcg64Mcg::seed_from_u64(0),
            current: None,
            best_seen: f64::INFINITY,
        }
    }

    /// Descends from the best plan, which also rids it of moves that gain nothing.
    pub(crate) fn settle(&mut self, best: &mut Best) {
        let mut draft = self.adopt(best);
        let _ = self.descend(&mut draft, 8 * PATIENCE, &mut Budget::of_work(SETTLING_WORK));
        best.cost = pricing::cost(self.model, &draft.turns);
        best.schedule = draft.turns;
    }

    /// Rebuilds a part of the plan and descends from there, again and again, for about `work`.
    /// The last try is finished, since on a large problem a single one can take more than that.
    pub(crate) fn improve(&mut self, best: &mut Best, work: u64, budget: &mut Budget) {
        let until = budget.spent() + work;
        let mut current = match self.current.take() {
            Some(draft) if self.best_seen <= best.cost => draft,
            _ => self.adopt(best),
        };
        while !best.is_proved() && budget.spent() < until {
            let Ok(rebuilt) = self.rebuild(&current.turns, budget) else { break };
            let Some(mut draft) = rebuilt.map(|turns| self.draft(turns)) else { continue };
            let _ = self.descend(&mut draft, PATIENCE, budget);
            if draft.score < best.cost {
                best.offer(self.model, &draft.turns);
            }
            let leeway = -HEAT * best.cost * self.random.random::<f64>().ln();
            if draft.score < current.score + leeway {
                current = draft;
            }
        }
        self.current = Some(current);
        self.best_seen = best.cost;
    }

    fn adopt(&mut self, best: &Best) -> Draft {
        self.router.set_scale(best.cost);
        self.draft(best.schedule.clone())
    }

    fn draft(&self, mut turns: Schedule) -> Draft {
        turns.retain(|turn| !turn.is_idle());
        Draft { score: pricing::cost(self.model, &turns) + self.router.tie_break(&turns), turns }
    }

    /// Re-routes random coalitions until `patience` of them in a row gain nothing.
    fn descend(
        &mut self,
        draft: &mut Draft,
        patience: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut failures = 0;
        while failures < patience && !draft.turns.is_empty() {
            failures += 1;
            let Some(turns) = self.router.reroute(&draft.turns, None, &mut self.random, budget)?
            else {
                continue;
            };
            let next = self.draft(turns);
            if next.score < draft.score - self.router.move_cost / 2.0 {
                failures = 0;
            }
            if next.score <= draft.score {
                *draft = next;
            }
        }
        Ok(())
    }
}
