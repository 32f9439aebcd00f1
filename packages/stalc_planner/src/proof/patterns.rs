//! Lists what groups of unknown size can do in one step for less than a given cost.
//!
//! A pattern says at which nodes someone waits and which arcs someone crosses. The waits are
//! chosen first, because they settle the prices of the arcs.

use super::hope::Hopes;
use super::outlook::Outlook;
use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};

pub(super) struct Pattern<'a> {
    pub waits: &'a [u16],
    pub arcs: &'a [u16],
    /// The least that the crossings can cost.
    pub price: f64,
    /// The nodes that are occupied afterwards, in order.
    pub next: &'a [u16],
}

pub(super) struct Patterns<'a> {
    model: &'a Model,
    hopes: &'a Hopes,
    outlook: &'a Outlook,
    /// The least that leaving each node can ever cost.
    cheapest_exits: Vec<f64>,
    step: usize,
    /// What a pattern and the outlook after it must stay below.
    room: f64,
    manned: Vec<bool>,
    waits: Vec<u16>,
    /// The exits of the groups that leave entirely, group by group, and then those of the others.
    exits: Vec<Exit>,
    leavers: Vec<Leaver>,
    arcs: Vec<u16>,
    next: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Exit {
    arc: u16,
    price: f64,
    /// The outlook where it leads.
    outlook: f64,
    /// The least that this or a later exit adds to the cheapest exits, with its outlook.
    best_onward: f64,
}

/// A group that leaves entirely, so that it must take an exit.
#[derive(Clone, Copy, Default)]
struct Leaver {
    first_exit: usize,
    end_exit: usize,
    /// The sum of the cheapest exits of this and the later leavers.
    price_onward: f64,
    /// The most that one of them must add to that, with its outlook.
    worst_onward: f64,
}

/// The choices so far: their price, and the range of the outlooks where they lead.
#[derive(Clone, Copy)]
struct Partial {
    price: f64,
    best: f64,
    worst: f64,
}

impl Partial {
    fn with(self, price: f64, outlook: f64) -> Self {
        Self { price: self.price + price, best: self.best.min(outlook), worst: self.worst.max(outlook) }
    }
}

type Sink<'s> = dyn FnMut(Pattern) + 's;

impl<'a> Patterns<'a> {
    pub(super) fn new(model: &'a Model, hopes: &'a Hopes, outlook: &'a Outlook) -> Self {
        let hopeful = |&arc: &usize| hopes.anywhere(arc, model.team - 1, |_| true);
        let cheapest = |arcs: &Vec<usize>| arcs.iter().map(hopeful).fold(f64::INFINITY, f64::min);
        Self {
            model,
            hopes,
            outlook,
            cheapest_exits: model.leaving.iter().map(cheapest).collect(),
            step: 0,
            room: 0.0,
            manned: vec![false; model.nodes()],
            waits: Vec::new(),
            exits: Vec::new(),
            leavers: Vec::new(),
            arcs: Vec::new(),
            next: Vec::new(),
        }
    }

    /// Gives `sink` each pattern with a move whose price and outlook add up to less than `room`.
    pub(super) fn list(
        &mut self,
        groups: &[u16],
        step: usize,
        room: f64,
        budget: &mut Budget,
        sink: &mut Sink,
    ) -> Result<(), Stopped> {
        (self.step, self.room) = (step, room);
        let nothing = Partial { price: 0.0, best: f64::INFINITY, worst: 0.0 };
        self.choose_waits(groups, 0, nothing, budget, sink)
    }

    fn everyone_is_needed(&self) -> bool {
        self.outlook.spare == 0
    }

    fn choose_waits(
        &mut self,
        groups: &[u16],
        decided: usize,
        partial: Partial,
        budget: &mut Budget,
        sink: &mut Sink,
    ) -> Result<(), Stopped> {
        if partial.price + if self.everyone_is_needed() { partial.worst } else { 0.0 } >= self.room {
            return Ok(());
        }
        let Some(&group) = groups.get(decided) else {
            budget.spend(self.set_exits(groups))?;
            return self.choose_arcs(0, 0, Partial { price: 0.0, ..partial }, budget, sink);
        };
        let node = usize::from(group);
        let leaving = Partial { price: partial.price + self.cheapest_exits[node], ..partial };
        self.choose_waits(groups, decided + 1, leaving, budget, sink)?;
        self.manned[node] = true;
        self.waits.push(group);
        let waiting = partial.with(0.0, self.outlook.at(self.step + 1)[node]);
        let outcome = self.choose_waits(groups, decided + 1, waiting, budget, sink);
        self.waits.pop();
        self.manned[node] = false;
        outcome
    }

    /// Prices the exits for the chosen waits, and returns the work done.
    fn set_exits(&mut self, groups: &[u16]) -> usize {
        self.exits.clear();
        self.leavers.clear();
        let mut work = 4;
        for waits in [false, true] {
            for node in groups.iter().map(|&node| usize::from(node)) {
                if self.manned[node] == waits {
                    work += 1 + self.model.leaving[node].len() * 2;
                    self.add_exits(node, groups.len());
                }
            }
        }
        let mut best_onward = f64::INFINITY;
        let optional = self.leavers.last().map_or(0, |leaver| leaver.end_exit);
        for exit in self.exits[optional..].iter_mut().rev() {
            best_onward = best_onward.min(exit.price + exit.outlook);
            exit.best_onward = best_onward;
        }
        let mut later = Leaver::default();
        for leaver in self.leavers.iter_mut().rev() {
            let exits = &mut self.exits[leaver.first_exit..leaver.end_exit];
            let cheapest = exits.iter().map(|exit| exit.price).fold(f64::INFINITY, f64::min);
            let mut own_best = f64::INFINITY;
            for exit in exits.iter_mut().rev() {
                own_best = own_best.min(exit.price - cheapest + exit.outlook);
                best_onward = best_onward.min(own_best);
                exit.best_onward = best_onward;
            }
            leaver.price_onward = later.price_onward + cheapest;
            leaver.worst_onward = later.worst_onward.max(own_best);
            later = *leaver;
        }
        work
    }

    fn add_exits(&mut self, node: usize, groups: usize) {
        let first_exit = self.exits.len();
        let busy = groups + usize::from(self.manned[node]);
        if let Some(spare) = self.model.team.checked_sub(busy as Count) {
            for &arc in &self.model.leaving[node] {
                let outlook = self.outlook.at(self.step + 1)[self.model.arcs[arc].to];
                let price = self.hopes.given(arc, spare, |post| self.manned[post]);
                if price + if self.everyone_is_needed() { outlook } else { 0.0 } < self.room {
                    self.exits.push(Exit { arc: arc as u16, price, outlook, best_onward: 0.0 });
                }
            }
        }
        if !self.manned[node] {
            self.leavers.push(Leaver { first_exit, end_exit: self.exits.len(), ..Leaver::default() });
        }
    }

    /// Adds exits from index `first` on. The leavers before index `served` have one already.
    fn choose_arcs(
        &mut self,
        first: usize,
        served: usize,
        partial: Partial,
        budget: &mut Budget,
        sink: &mut Sink,
    ) -> Result<(), Stopped> {
        let leaver = self.leavers.get(served).copied();
        let later = leaver.unwrap_or_default();
        let outlook = if self.everyone_is_needed() {
            partial.worst.max(later.worst_onward)
        } else {
            self.exits.get(first).map_or(partial.best, |exit| exit.best_onward.min(partial.best))
        };
        let busy = self.waits.len() + self.arcs.len() + self.leavers.len() - served;
        if partial.price + later.price_onward + outlook >= self.room || busy > self.model.team.into() {
            return Ok(());
        }
        if leaver.is_none() && !self.arcs.is_empty() {
            budget.spend(self.finish(sink))?;
            if busy == usize::from(self.model.team) {
                return Ok(());
            }
        }
        let end = leaver.map_or(self.exits.len(), |leaver| leaver.end_exit);
        budget.spend(1 + end - first)?;
        for at in first..end {
            let exit = self.exits[at];
            let served = served + usize::from(leaver.is_some_and(|leaver| at >= leaver.first_exit));
            self.arcs.push(exit.arc);
            let outcome =
                self.choose_arcs(at + 1, served, partial.with(exit.price, exit.outlook), budget, sink);
            self.arcs.pop();
            outcome?;
        }
        Ok(())
    }

    /// Prices a complete pattern, now that its spare robots are known, and returns the work done.
    fn finish(&mut self, sink: &mut Sink) -> usize {
        let parts = self.waits.len() + self.arcs.len();
        let spare = self.model.team - parts as Count;
        let arcs = || self.arcs.iter().map(|&arc| usize::from(arc));
        let price: f64 = arcs().map(|arc| self.hopes.given(arc, spare, |post| self.manned[post])).sum();
        self.next.clone_from(&self.waits);
        self.next.extend(arcs().map(|arc| self.model.arcs[arc].to as u16));
        self.next.sort_unstable();
        self.next.dedup();
        if price + self.outlook.of_groups(&self.next, self.step + 1) >= self.room {
            return 2 * parts;
        }
        sink(Pattern { waits: &self.waits, arcs: &self.arcs, price, next: &self.next });
        20 + 2 * parts
    }
}
