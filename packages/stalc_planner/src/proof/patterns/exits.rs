//! The arcs by which groups may leave, once it is known who waits.

use super::{Patterns, Query};
use crate::proof::hope::Seat;
use crate::proof::outlook;

/// A lower bound for some choices: their prices add up, and the worst outlook counts.
#[derive(Clone, Copy, Default)]
pub(super) struct Bound {
    pub price: f64,
    pub outlook: f64,
}

/// A group that leaves entirely, so that it must take one of its exits.
#[derive(Clone, Copy, Default)]
pub(super) struct Leaver {
    pub first_exit: usize,
    pub end_exit: usize,
    /// For this and the later leavers.
    pub onward: Bound,
}

impl Bound {
    pub(super) fn and(self, other: Self) -> Self {
        Self { price: self.price + other.price, outlook: self.outlook.max(other.outlook) }
    }

    pub(super) fn total(self) -> f64 {
        self.price + self.outlook
    }

    /// For a choice of at least this price, and this much with its outlook.
    fn at_least(price: f64, total: f64) -> Self {
        Self { price, outlook: if price.is_finite() { total - price } else { 0.0 } }
    }
}

impl Patterns<'_> {
    /// Bounds the exits for the chosen waits, and returns the work done.
    pub(super) fn set_exits(&mut self, query: &Query) -> usize {
        self.exits.clear();
        self.leavers.clear();
        let mut work = 4;
        for seat in [Seat::Closed, Seat::Taken] {
            for node in query.groups.iter().map(|&node| usize::from(node)) {
                if self.seats[node] == seat {
                    work += self.add_exits(query, node);
                }
            }
        }
        let mut onward = Bound::default();
        for leaver in self.leavers.iter_mut().rev() {
            let exits = &self.exits[leaver.first_exit..leaver.end_exit];
            let least = |of: fn(Bound) -> f64| {
                exits.iter().map(|exit| of(exit.1)).fold(f64::INFINITY, f64::min)
            };
            onward = onward.and(Bound::at_least(least(|exit| exit.price), least(Bound::total)));
            leaver.onward = onward;
        }
        work
    }

    fn add_exits(&mut self, query: &Query, node: usize) -> usize {
        let (model, after) = (self.model, self.outlook.at(query.step + 1));
        let (first_exit, mut work) = (self.exits.len(), 1);
        let waits = self.seats[node] == Seat::Taken;
        for &arc in &model.leaving[node] {
            let price = |level: f64| {
                self.price(arc, query.groups.len() + usize::from(waits), |post| {
                    after[post] <= level
                })
            };
            let total = outlook::across(&model.arcs[arc], after[model.arcs[arc].to], after, price);
            let bound = Bound::at_least(price(f64::INFINITY), total);
            if bound.total() < query.room {
                self.exits.push((arc as u16, bound));
            }
            work += 4 + model.arcs[arc].posts.len().pow(2);
        }
        if !waits {
            self.leavers.push(Leaver {
                first_exit,
                end_exit: self.exits.len(),
                ..Leaver::default()
            });
        }
        work
    }
}
