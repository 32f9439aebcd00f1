//! A lower bound on the cost to come, from the place of a single robot.
//!
//! Follow one robot to its goal, and give it the best help that the team could. If every robot is
//! needed at a goal, help has a catch: the watchers must get there too, so the bound may follow
//! whichever of them has the most left to pay.
//!
//! ```text
//! H(v, s) = time(s) + min over arcs v -> u and manned posts W of
//!                     hopeful price(W) + max(H(u, s + 1), max over w in W of H(w, s + 1))
//! ```

use super::hope::Hopes;
use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};

/// With more goals than this, the others get no table of their own.
const MOST_TABLES: usize = 8;

/// `H` by step, then by node. It never falls from one step to the next.
type Table = Vec<Vec<f64>>;

pub(crate) struct Outlook {
    /// For a robot that may end at any goal.
    any: Table,
    /// For a robot that ends at a certain goal, with the number that it needs.
    each: Vec<(Table, Count)>,
    /// The fewest steps from each node to a goal.
    hops: Vec<usize>,
    /// How many robots the goals need together.
    needed: Count,
    /// How many they do not.
    pub spare: Count,
}

impl Outlook {
    pub(crate) fn new(model: &Model, hopes: &Hopes, budget: &mut Budget) -> Result<Self, Stopped> {
        let needed = model.needed;
        let spare = model.team - needed;
        let goals: Vec<usize> = model.goals().collect();
        let builder = Builder { model, hopes, watchers_follow: spare == 0 };
        let any = builder.table(&goals, None, budget)?;
        let mut each = Vec::new();
        for &goal in goals.iter().take(if goals.len() > 1 { MOST_TABLES } else { 0 }) {
            each.push((builder.table(&[goal], Some(&any), budget)?, model.goal[goal]));
        }
        let hops = crate::reach::hops_to_goals(model);
        Ok(Self { any, each, hops, needed, spare })
    }

    /// A lower bound on the steps to come when these nodes are occupied.
    pub(super) fn fewest_steps(&self, nodes: &[u16]) -> usize {
        let hops = nodes.iter().map(|&node| self.hops[usize::from(node)]);
        if self.spare == 0 { hops.max() } else { hops.min() }.unwrap_or(0)
    }

    /// The bound for a robot at each node, before the step with this index.
    pub(super) fn at(&self, step: usize) -> &[f64] {
        &self.any[step]
    }

    /// The bound when these nodes are occupied, by unknown numbers.
    pub(super) fn of_groups(&self, nodes: &[u16], step: usize) -> f64 {
        let bounds = |table: &'_ Table| {
            let row = &table[step];
            nodes.iter().fold((f64::INFINITY, 0.0_f64), |(least, most), &node| {
                (least.min(row[usize::from(node)]), most.max(row[usize::from(node)]))
            })
        };
        let (least, most) = bounds(&self.any);
        let bound = if self.spare == 0 { most } else { least };
        self.each.iter().map(|(table, _)| bounds(table).0).fold(bound, f64::max)
    }

    /// The bound when so many robots stand at each node.
    pub(crate) fn of_census(&self, census: &[Count], step: usize) -> f64 {
        let (nodes, robots): (Vec<u16>, Vec<Count>) =
            (0..).zip(census.iter().copied()).filter(|&(_, robots)| robots > 0).unzip();
        if self.needed == 0 { 0.0 } else { self.of_counts(&nodes, &robots, step) }
    }

    /// The bound when so many robots stand at these nodes: that of the last who is needed.
    pub(super) fn of_counts(&self, nodes: &[u16], robots: &[Count], step: usize) -> f64 {
        let last_needed = |table: &Table, needed: Count| {
            let bounds = || nodes.iter().map(|&node| table[step][usize::from(node)]);
            let suffices = |&limit: &f64| {
                let within = bounds().zip(robots).filter(|&(bound, _)| bound <= limit);
                within.map(|(_, robots)| robots).sum::<Count>() >= needed
            };
            bounds().filter(suffices).fold(f64::INFINITY, f64::min)
        };
        let bound = last_needed(&self.any, self.needed);
        self.each.iter().map(|(table, needed)| last_needed(table, *needed)).fold(bound, f64::max)
    }
}

struct Builder<'a> {
    model: &'a Model,
    hopes: &'a Hopes,
    watchers_follow: bool,
}

impl Builder<'_> {
    /// `any` is the table for the watchers, unless that is the one being built.
    fn table(&self, ends: &[usize], any: Option<&Table>, budget: &mut Budget) -> Result<Table, Stopped> {
        let model = self.model;
        let mut arrived = vec![f64::INFINITY; model.nodes()];
        ends.iter().for_each(|&node| arrived[node] = 0.0);
        let mut table = vec![arrived; model.steps + 1];
        for step in (0..model.steps).rev() {
            for (at, arc) in model.arcs.iter().enumerate() {
                budget.spend(1 + arc.posts.len().pow(2))?;
                let watchers = &any.unwrap_or(&table)[step + 1];
                let bound = model.time_cost(step) + self.across(at, table[step + 1][arc.to], watchers);
                table[step][arc.from] = table[step][arc.from].min(bound);
            }
        }
        Ok(table)
    }

    /// The bound by way of one arc, given the bounds after it for the mover and for watchers.
    fn across(&self, arc: usize, mover: f64, watchers: &[f64]) -> f64 {
        let spare = self.model.team - 1;
        if !self.watchers_follow {
            return mover + self.hopes.anywhere(arc, spare, |_| true);
        }
        let levels = self.model.arcs[arc].posts.iter().map(|post| watchers[post.node]);
        (levels.filter(|&level| level > mover).chain([mover]))
            .map(|level| level + self.hopes.anywhere(arc, spare, |node| watchers[node] <= level))
            .fold(f64::INFINITY, f64::min)
    }
}
