//! The second stage of a proof: deals real robots out to the transitions of the group map.
//!
//! The map's cost to come is nearly exact, so few states survive here.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::groups::{GroupMap, Transition};
use super::outlook::Outlook;
use super::{Failure, MEMORY_BYTES};
use crate::budget::Budget;
use crate::model::{Count, Model};
use crate::schedule::{Crossing, Schedule, Turn};

/// A generous size for a label with its key.
const LABEL_BYTES: usize = 300;

pub(super) struct CountSearch<'a> {
    model: &'a Model,
    outlook: &'a Outlook,
    map: &'a GroupMap,
    /// Falls to the cost of each plan that is found.
    threshold: f64,
    /// When a group splits, all parts but one have at most this many robots.
    detachment: Count,
    /// Whether `detachment` ruled out nothing.
    pub is_exhaustive: bool,
    /// The best label for each state of the map with its counts.
    seen: IndexMap<Box<[u16]>, usize, FixedState>,
    labels: Vec<Label>,
    found: Option<usize>,
    /// The parts of the transition at hand, group by group.
    parts: Vec<Part>,
    waiting: Vec<Count>,
    key: Vec<u16>,
}

struct Label {
    key: usize,
    state: usize,
    cost: f64,
    parent: usize,
    crossings: Vec<Crossing>,
}

#[derive(Clone, Copy)]
struct Part {
    from: usize,
    arc: Option<usize>,
    /// The size of its group, and how many parts of that follow.
    group: Count,
    later_parts: Count,
    /// Its place among the nodes of the next state.
    lands: usize,
    robots: Count,
}

/// A label and a transition from it.
#[derive(Clone, Copy)]
struct Departure {
    label: usize,
    step: usize,
    /// The label's cost and the step's time cost.
    cost: f64,
    to: usize,
    /// The labels from here on belong to the next step.
    next_layer: usize,
}

impl<'a> CountSearch<'a> {
    pub(super) fn new(
        model: &'a Model,
        outlook: &'a Outlook,
        map: &'a GroupMap,
        threshold: f64,
        detachment: Count,
    ) -> Self {
        let key: Box<[u16]> = model.starts().map(|node| model.start[node]).chain([0, 0]).collect();
        Self {
            model,
            outlook,
            map,
            threshold,
            detachment,
            is_exhaustive: true,
            seen: [(key, 0)].into_iter().collect(),
            labels: vec![Label { key: 0, state: 0, cost: 0.0, parent: 0, crossings: Vec::new() }],
            found: None,
            parts: Vec::new(),
            waiting: vec![0; model.nodes()],
            key: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, budget: &mut Budget) -> Result<(), Failure> {
        let map = self.map;
        let mut layer = 0..1;
        for step in 0..self.model.steps {
            for label in layer.clone() {
                let cost = self.labels[label].cost + self.model.time_cost(step);
                for transition in map.transitions(self.labels[label].state) {
                    if cost + transition.promise >= self.threshold {
                        break;
                    }
                    budget.spend(1)?;
                    let to = transition.to as usize;
                    if cost + transition.price + map.to_go(to, step + 1) < self.threshold {
                        budget.spend(self.set_parts(label, transition))?;
                        let departure = Departure { label, step, cost, to, next_layer: layer.end };
                        self.deal(departure, 0, self.parts[0].group, false, budget)?;
                    }
                }
            }
            layer = layer.end..self.labels.len();
        }
        if crate::knob("V", 0.0) > 0.0 {
            eprintln!("  counts {} labels {} at {}", self.detachment, self.labels.len(), budget.spent());
        }
        Ok(())
    }

    /// The cheapest schedule that has been found below the threshold.
    pub(super) fn schedule(&self) -> Option<Schedule> {
        let chain = std::iter::successors(Some(self.found?), |&at| Some(self.labels[at].parent));
        let turn = |at: usize| Turn { crossings: self.labels[at].crossings.clone(), flights: Vec::new() };
        let mut turns: Schedule = chain.take_while(|&at| at > 0).map(turn).collect();
        turns.reverse();
        Some(turns)
    }

    /// Lays out a transition's parts, and returns the work done.
    fn set_parts(&mut self, label: usize, transition: &Transition) -> usize {
        let Label { key, state, .. } = self.labels[label];
        let robots = self.seen.get_index(key).map_or(&[][..], |(robots, _)| robots);
        let (waits, arcs) = self.map.parts(transition);
        let next = self.map.nodes(transition.to as usize);
        self.parts.clear();
        for (&node, &group) in self.map.nodes(state).iter().zip(robots) {
            let (from, first) = (usize::from(node), self.parts.len());
            let wait = waits.contains(&node).then_some((None, from));
            let exits = arcs.iter().map(|&arc| (usize::from(arc), &self.model.arcs[usize::from(arc)]));
            let exits = exits.filter(|(_, arc)| arc.from == from).map(|(at, arc)| (Some(at), arc.to));
            self.parts.extend(wait.into_iter().chain(exits).map(|(arc, to)| {
                let lands = next.partition_point(|&node| usize::from(node) < to);
                Part { from, arc, group, later_parts: 0, lands, robots: 0 }
            }));
            for (part, later_parts) in self.parts[first..].iter_mut().rev().zip(0..) {
                part.later_parts = later_parts;
            }
        }
        4 * self.parts.len()
    }

    /// Tries each size for the part with this index, out of the `left` robots of its group.
    fn deal(
        &mut self,
        departure: Departure,
        index: usize,
        left: Count,
        has_main_body: bool,
        budget: &mut Budget,
    ) -> Result<(), Failure> {
        let Some(&Part { later_parts, .. }) = self.parts.get(index) else {
            budget.spend(self.arrive(departure))?;
            let has_room = self.labels.len() * LABEL_BYTES < MEMORY_BYTES;
            return if has_room { Ok(()) } else { Err(Failure::NoRoom) };
        };
        let most = left.saturating_sub(later_parts);
        let least = if later_parts == 0 { left } else { 1 };
        budget.spend(1 + usize::from(most.saturating_sub(least)) / 4)?;
        for robots in least..=most {
            let (is_large, left) = (robots > self.detachment, left - robots);
            let has_main_body = has_main_body || is_large;
            if has_main_body && u32::from(left) > u32::from(later_parts) * u32::from(self.detachment) {
                self.is_exhaustive = false;
                continue;
            }
            self.parts[index].robots = robots;
            if later_parts > 0 {
                self.deal(departure, index + 1, left, has_main_body, budget)?;
            } else {
                let group = self.parts.get(index + 1).map_or(0, |part| part.group);
                self.deal(departure, index + 1, group, false, budget)?;
            }
        }
        Ok(())
    }

    /// Prices the dealt parts and notes where they lead. Returns the work done.
    fn arrive(&mut self, departure: Departure) -> usize {
        let Departure { label: parent, step, to: state, .. } = departure;
        let work = 2 * self.parts.len();
        let cost = departure.cost + self.price();
        if cost + self.map.to_go(state, step + 1) >= self.threshold {
            return work;
        }
        let nodes = self.map.nodes(state);
        self.key.clear();
        self.key.resize(nodes.len(), 0);
        self.parts.iter().for_each(|part| self.key[part.lands] += part.robots);
        if cost + self.outlook.of_counts(nodes, &self.key, step + 1) >= self.threshold {
            return 2 * work;
        }
        self.key.extend([state as u16, (state >> 16) as u16]);
        let known = self.seen.get_full(&self.key[..]).map(|(key, _, &label)| (key, label));
        if known.is_some_and(|(_, label)| self.labels[label].cost <= cost) {
            return 2 * work + 10;
        }
        let crossing = |part: &Part| Some(Crossing { arc: part.arc?, robots: part.robots });
        let crossings = self.parts.iter().filter_map(crossing).collect();
        let key = known.map_or(self.seen.len(), |(key, _)| key);
        let label = Label { key, state, cost, parent, crossings };
        let at = match known {
            Some((_, at)) if at >= departure.next_layer => {
                self.labels[at] = label;
                at
            }
            _ => {
                self.labels.push(label);
                self.seen.insert(self.key[..].into(), self.labels.len() - 1);
                self.labels.len() - 1
            }
        };
        let met = nodes.iter().zip(&self.key).map(|(&node, &robots)| self.model.goal[usize::from(node)].min(robots));
        if met.sum::<Count>() == self.model.needed {
            (self.found, self.threshold) = (Some(at), cost);
        }
        2 * work + 40
    }

    fn price(&mut self) -> f64 {
        let waits = || self.parts.iter().filter(|part| part.arc.is_none());
        waits().for_each(|part| self.waiting[part.from] = part.robots);
        let price = |part: &Part| Some(self.model.arcs[part.arc?].price(part.robots, |node| self.waiting[node]));
        let total = self.parts.iter().filter_map(price).sum();
        waits().for_each(|part| self.waiting[part.from] = 0);
        total
    }
}
