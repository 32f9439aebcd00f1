//! An exact search under uncertainty. A state holds the recent inspections, so only small problems
//! come to an end.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::bound;
use super::flights::{self, Flights, Mask};
use crate::best::Best;
use crate::budget::{Budget, Stopped};
use crate::ledger::Ledger;
use crate::model::{Count, Doubt, Model};
use crate::pricing;
use crate::proof::{Hopes, Outlook};
use crate::schedule::{Crossing, Schedule, Turn};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct State {
    robots: Vec<Count>,
    /// What was inspected in the steps that still count, the latest first.
    inspected: Vec<Mask>,
    /// Whether scouts have flown since the carriers last moved.
    owes_move: bool,
}

#[derive(Default)]
struct Label {
    cost: f64,
    turns: Schedule,
}

struct Search<'a> {
    model: &'a Model,
    outlook: Outlook,
    bits: Vec<Mask>,
    cutoff: f64,
    /// By the scouts that each node can launch.
    menus: BTreeMap<Vec<Count>, BTreeMap<Mask, Flights>>,
    next: BTreeMap<State, Label>,
}

/// Proves the best plan optimal, or finds the one that is. Each step it completes raises the bound.
pub(crate) fn prove(model: &Model, best: &mut Best, budget: &mut Budget) -> Result<(), Stopped> {
    let mut unused = (0..Mask::BITS).map(|bit| 1 << bit);
    let bit = |doubt: &Doubt| if doubt.hurwicz > 0.0 { unused.next() } else { Some(0) };
    let bits = model.doubts.iter().map(bit).collect::<Option<_>>().ok_or(Stopped)?;
    let outlook = Outlook::forward(model, &Hopes::new(model), budget)?;
    let start = State { robots: model.start.clone(), inspected: Vec::new(), owes_move: false };
    let next = BTreeMap::from([(start, Label::default())]);
    let cutoff = best.cutoff();
    let mut search = Search { model, outlook, bits, cutoff, menus: BTreeMap::new(), next };
    for step in 0..model.steps {
        let mut least = cutoff;
        for (state, label) in std::mem::take(&mut search.next) {
            let ledger = Ledger::new(model, &label.turns);
            budget.spend(50 + 4 * ledger.work())?;
            let doubts = bound::doubts_to_come(model, &ledger, step);
            let bound = label.cost + doubts + search.outlook.of_census(&state.robots, step);
            least = least.min(bound);
            if bound < cutoff {
                let origin = Origin { state: &state, label: &label, ledger: &ledger, step };
                search.move_carriers(
                    &origin,
                    0,
                    &mut Turn::default(),
                    &mut state.robots.clone(),
                    budget,
                )?;
            }
        }
        best.raise_bound(least);
    }
    let ends = search.next.iter().filter(|(state, _)| !state.owes_move).map(|(_, label)| label);
    if let Some(label) = ends.min_by(|a, b| a.cost.total_cmp(&b.cost)) {
        best.offer(model, &label.turns);
    }
    best.raise_bound(cutoff);
    Ok(())
}

struct Origin<'a> {
    state: &'a State,
    label: &'a Label,
    ledger: &'a Ledger<'a>,
    step: usize,
}

impl Search<'_> {
    /// Tries the turn as it is, and with every number of waiting robots on each arc from `first` on.
    fn move_carriers(
        &mut self,
        origin: &Origin,
        first: usize,
        turn: &mut Turn,
        waiting: &mut [Count],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.fly_scouts(origin, turn, waiting, budget)?;
        for arc in first..self.model.arcs.len() {
            let from = self.model.arcs[arc].from;
            for robots in 1..=waiting[from] {
                waiting[from] -= robots;
                turn.crossings.push(Crossing { arc, robots });
                self.move_carriers(origin, arc + 1, turn, waiting, budget)?;
                turn.crossings.pop();
                waiting[from] += robots;
            }
        }
        Ok(())
    }

    fn fly_scouts(
        &mut self,
        origin: &Origin,
        turn: &Turn,
        waiting: &[Count],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (model, scouts, step) = (self.model, &self.model.scouts, origin.step);
        budget.spend(30 + 2 * model.arcs.len())?;
        let doubt = |mask: Mask| -> f64 {
            let edges = (0..self.bits.len()).filter(|&edge| self.bits[edge] & mask != 0);
            edges.map(|edge| origin.ledger.doubt(step, edge)).sum()
        };
        let crossed =
            turn.crossings.iter().fold(0, |mask, c| mask | self.bits[model.arcs[c.arc].edge]);
        let carriers = pricing::crossing_costs(model, turn, waiting).sum::<f64>() + doubt(crossed);
        let cost = origin.label.cost + carriers + origin.ledger.cost(step);
        let mut robots = waiting.to_vec();
        turn.arrive(model, &mut robots);
        let cutoff = self.cutoff - self.outlook.of_census(&robots, step + 1);
        if cost >= cutoff {
            return Ok(());
        }
        let pads: Vec<Count> =
            waiting.iter().map(|&robots| robots.min(scouts.count as Count)).collect();
        let menu = match self.menus.entry(pads) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let menu = flights::menu(model, &self.bits, new.key(), budget)?;
                new.insert(menu)
            }
        };
        for (&mask, flights) in &*menu {
            budget.spend(self.bits.len())?;
            let (moves, flies) = (!turn.crossings.is_empty(), mask != 0);
            let time = if moves || flies { model.time_cost(step) } else { 0.0 };
            let cost = cost + time + flights.cost + scouts.cost_factor * doubt(mask);
            if cost >= cutoff {
                continue;
            }
            budget.spend(60 + 10 * step)?;
            let recent = std::iter::once(mask).chain(origin.state.inspected.iter().copied());
            let state = State {
                robots: robots.clone(),
                inspected: recent.take(model.recall.len()).collect(),
                owes_move: !moves && (flies || origin.state.owes_move),
            };
            if self.next.get(&state).is_none_or(|known| cost < known.cost) {
                let mut turns = origin.label.turns.clone();
                turns.push(Turn {
                    crossings: turn.crossings.clone(),
                    flights: flights.arcs.clone(),
                });
                self.next.insert(state, Label { cost, turns });
            }
        }
        Ok(())
    }
}
