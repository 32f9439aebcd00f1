//! Lower bounds and proofs: finds the best plan below a threshold, or shows that there is none.
//!
//! The search runs backwards, from the goals to the starts. Forwards, spare robots can wander at
//! little cost and to no purpose. Backwards, one only comes into play where it helps, and must then
//! get home like everyone else, which the bounds can charge for.
//!
//! Each attempt maps what groups of unknown size could do ([`groups`]), then deals real robots
//! out on that map ([`counts`]). The threshold rises from attempt to attempt, up to the best cost.

mod counts;
mod dealer;
mod groups;
mod hope;
mod outlook;
mod patterns;

use crate::best::Best;
use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};
use counts::CountSearch;
use dealer::Dealer;
use groups::GroupMap;
pub(crate) use hope::Hopes;
pub(crate) use outlook::Outlook;
use patterns::Patterns;

/// What each of the two stages may hold.
const MEMORY_BYTES: usize = 400 << 20;
/// What the bound from the starts may take.
const FORWARD_WORK: u64 = 2_000_000;
/// The largest detachment that is tried first. With up to 11 robots, 5 rules out nothing; tests take
/// the smallest, so that their tiny teams need several rounds too.
const FIRST_DETACHMENT: Count = if cfg!(test) { 1 } else { 5 };

/// Why an attempt was given up.
pub(crate) enum Failure {
    Stopped,
    NoRoom,
}

impl From<Stopped> for Failure {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub(crate) struct Prover<'a> {
    model: &'a Model,
    reversed: Model,
    hopes: Hopes,
    outlook: Outlook,
    /// How far above the lower bound the next threshold lies, as a share of the best cost.
    stride: f64,
    /// The work of the last attempt that came to its end.
    last_work: u64,
    /// The work that it was granted and has not used; negative if it used more.
    credit: i64,
    has_room: bool,
}

impl<'a> Prover<'a> {
    /// Also gives `best` its first bound.
    pub(crate) fn new(
        model: &'a Model,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        let hopes = Hopes::new(model);
        let reversed = model.reversed();
        let outlook = Outlook::backward(&reversed, &hopes, budget)?;
        best.raise_bound(outlook.of_census(&reversed.start, 0));
        // Backwards, everyone seems free to go to the nearest start, however few it has.
        if model.starts().count() > 1
            && let Ok(forward) =
                budget.within(FORWARD_WORK, |budget| Outlook::forward(model, &hopes, budget))
        {
            best.raise_bound(forward.of_census(&model.start, 0));
        }
        Ok(Self {
            model,
            reversed,
            hopes,
            outlook,
            stride: 0.05,
            last_work: 0,
            credit: 0,
            has_room: true,
        })
    }

    /// Whether a further attempt may fit in memory.
    pub(crate) fn has_room(&self) -> bool {
        self.has_room
    }

    /// Makes attempts for about `work`. One that overruns is paid for by skipping later calls.
    pub(crate) fn advance(&mut self, best: &mut Best, work: u64, budget: &mut Budget) {
        self.credit += work as i64;
        while self.credit > 0 && self.has_room && !best.is_proved() && !budget.is_exhausted() {
            let stride = self.stride * best.cost;
            let is_near = best.lower_bound + 1.3 * stride >= best.cost;
            let threshold = if is_near { best.cutoff() } else { best.lower_bound + stride };
            let before = budget.spent();
            let outcome = budget.within(8 * work, |budget| self.attempt(best, threshold, budget));
            let spent = budget.spent() - before;
            self.credit -= spent as i64;
            match outcome {
                // Work grows exponentially with the threshold: aim at six times as much each time.
                Ok(()) => {
                    let growth = spent.max(20_000) as f64 / self.last_work.max(20_000) as f64;
                    self.stride *= (6.0_f64.ln() / growth.max(1.01).ln()).clamp(0.5, 3.0);
                    self.last_work = spent;
                }
                Err(Failure::Stopped) => {
                    self.stride =
                        0.6 * (threshold - best.lower_bound).max(0.01 * stride) / best.cost;
                }
                Err(Failure::NoRoom) => self.has_room = false,
            }
        }
    }

    /// Raises the bound to the threshold, or to the cost of the best plan below it.
    pub(crate) fn attempt(
        &self,
        best: &mut Best,
        threshold: f64,
        budget: &mut Budget,
    ) -> Result<(), Failure> {
        let Self { model, reversed, hopes, outlook, .. } = self;
        budget.spend(2 * model.arcs.len())?;
        let mut patterns = Patterns::new(reversed, hopes, outlook);
        let map = GroupMap::explore(reversed, &mut patterns, threshold, budget)?;
        best.raise_bound(map.to_go(0, 0).min(threshold));
        // Small detachments usually meet the map's bound, which spares a large team its many splits.
        let mut detachment = FIRST_DETACHMENT;
        while best.lower_bound < threshold.min(best.cutoff()) {
            let below = threshold.min(best.cutoff());
            let mut search = CountSearch::new(reversed, outlook, &map, below);
            let mut dealer = Dealer::new(reversed, detachment);
            let outcome = search.run(&mut dealer, budget);
            if let Some(schedule) = search.schedule() {
                best.offer(model, &schedule);
            }
            outcome?;
            if dealer.is_exhaustive {
                best.raise_bound(below);
            }
            detachment = detachment.saturating_mul(4);
        }
        Ok(())
    }
}
