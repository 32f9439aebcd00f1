//! Good plans, quickly: iterated local search whose one move is to re-route a coalition.

mod rebuild;
mod router;
mod strand;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};
use crate::pricing;
use crate::schedule::{Schedule, Turn};
use crate::solver::Best;
use router::{Request, Router};
pub(crate) use strand::{Sizes, Strand};

/// The work that tidying a plan may take, beyond any limit: a few milliseconds.
const SETTLING_WORK: u64 = 500_000;

pub(crate) struct LocalSearch<'a> {
    model: &'a Model,
    router: Router<'a>,
    sizes: Sizes,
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
            sizes: Sizes::new(model),
            random: Pcg64Mcg::seed_from_u64(crate::knob("SEED", 0.0) as u64),
            current: None,
            best_seen: f64::INFINITY,
        }
    }

    /// Descends from the best plan, which also rids it of moves that gain nothing.
    pub(crate) fn settle(&mut self, best: &mut Best) {
        let mut draft = self.adopt(best);
        let _ = self.descend(&mut draft, 30, &mut Budget::of_work(SETTLING_WORK));
        best.cost = pricing::cost(self.model, &draft.turns);
        best.schedule = draft.turns;
    }

    /// Rebuilds a part of the plan and descends from there, again and again.
    pub(crate) fn improve(&mut self, best: &mut Best, budget: &mut Budget) {
        let mut current = match self.current.take() {
            Some(draft) if self.best_seen <= best.cost => draft,
            _ => self.adopt(best),
        };
        let (patience, heat) = (crate::knob("PAT", 8.0) as usize, crate::knob("HEAT", 0.02));
        while !best.is_proved() {
            let Ok(rebuilt) = self.rebuild(&current.turns, budget) else { break };
            let Some(mut draft) = rebuilt.map(|turns| self.draft(turns)) else { continue };
            let _ = self.descend(&mut draft, patience, budget);
            if draft.score < best.cost {
                best.offer(self.model, &draft.turns);
            }
            let leeway = -heat * best.cost * self.random.random::<f64>().ln();
            if draft.score < current.score + leeway {
                current = draft;
            }
        }
        self.current = Some(current);
        self.best_seen = best.cost;
    }

    fn adopt(&mut self, best: &Best) -> Draft {
        let most_moves = f64::from(self.model.team) * self.model.steps.max(1) as f64;
        self.router.move_cost = best.cost.max(1e-6) * 1e-8 / most_moves;
        self.draft(best.schedule.clone())
    }

    fn draft(&self, mut turns: Schedule) -> Draft {
        turns.retain(|turn| !turn.is_idle());
        let crossings = turns.iter().flat_map(|turn| &turn.crossings);
        let moves: f64 = crossings.map(|crossing| f64::from(crossing.robots)).sum();
        Draft { score: pricing::cost(self.model, &turns) + self.router.move_cost * moves, turns }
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
            let Some(turns) = self.reroute(&draft.turns, budget)? else { continue };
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

    /// Takes a random coalition out for as long as it stays together, and puts it back the best way.
    fn reroute(&mut self, turns: &[Turn], budget: &mut Budget) -> Result<Option<Schedule>, Stopped> {
        let model = self.model;
        let census = crate::schedule::census(model, &model.start, turns);
        let strand = Strand::pick(model, turns, &census, &self.sizes, &mut self.random);
        let steps = strand.first_step..strand.first_step + strand.arcs.len();
        let mut rest = turns[steps.clone()].to_vec();
        strand.take_from(&mut rest);
        rest.retain(|turn| !turn.is_idle());
        let mut others: Vec<Count> = census[steps.start].clone();
        others[strand.from] -= strand.robots;
        let is_free = steps.end == turns.len()
            && census[steps.end][strand.to] - strand.robots >= model.goal[strand.to];
        let request = Request {
            robots: strand.robots,
            from: strand.from,
            may_end: &|node| is_free || node == strand.to,
            others: &others,
            turns: &rest,
            steps_elsewhere: turns.len() - steps.len(),
            bias: None,
        };
        let middle = self.router.route(&request, budget)?;
        Ok(middle.map(|middle| {
            let (before, after) = (&turns[..steps.start], &turns[steps.end..]);
            before.iter().cloned().chain(middle).chain(after.iter().cloned()).collect()
        }))
    }
}
