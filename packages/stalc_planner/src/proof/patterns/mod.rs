//! Lists what groups of unknown size can do in one step for less than a given cost.
//!
//! A pattern says at which nodes someone waits and which arcs someone crosses. The waits are chosen
//! first, then the arcs, and last the posts at which spare robots come into play.

mod exits;

use super::hope::{Hopes, Seat};
use super::outlook::Outlook;
use crate::budget::{Budget, Stopped};
use crate::model::{Count, Model};
use exits::{Bound, Leaver};

pub(super) struct Pattern<'a> {
    pub waits: &'a [u16],
    pub arcs: &'a [u16],
    /// The least that the crossings can cost.
    pub price: f64,
    /// The nodes that are occupied afterwards, in order.
    pub next: &'a [u16],
}

/// The question to which [`Patterns::list`] answers.
pub(super) struct Query<'q> {
    /// The occupied nodes, in order.
    pub groups: &'q [u16],
    pub step: usize,
    /// What a pattern's price and the outlook after it must stay below.
    pub room: f64,
    pub budget: &'q mut Budget,
    /// Gets each such pattern in which someone moves.
    pub sink: &'q mut dyn FnMut(Pattern),
}

pub(super) struct Patterns<'a> {
    model: &'a Model,
    hopes: &'a Hopes,
    outlook: &'a Outlook,
    /// The least that leaving each node can ever cost.
    cheapest_exits: Vec<f64>,
    seats: Vec<Seat>,
    waits: Vec<u16>,
    /// The exits of the groups that leave entirely, group by group, and then those of the others.
    exits: Vec<(u16, Bound)>,
    leavers: Vec<Leaver>,
    arcs: Vec<u16>,
    next: Vec<u16>,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(model: &'a Model, hopes: &'a Hopes, outlook: &'a Outlook) -> Self {
        let hopeful = |&arc: &usize| hopes.at_best(arc, model.team - 1);
        let cheapest = |arcs: &Vec<usize>| arcs.iter().map(hopeful).fold(f64::INFINITY, f64::min);
        Self {
            model,
            hopes,
            outlook,
            cheapest_exits: model.leaving.iter().map(cheapest).collect(),
            seats: vec![if model.spare() > 0 { Seat::Open } else { Seat::Closed }; model.nodes()],
            waits: Vec::new(),
            exits: Vec::new(),
            leavers: Vec::new(),
            arcs: Vec::new(),
            next: Vec::new(),
        }
    }

    pub(super) fn list(&mut self, query: &mut Query) -> Result<(), Stopped> {
        self.choose_waits(query, 0, Bound::default())
    }

    fn choose_waits(
        &mut self,
        query: &mut Query,
        decided: usize,
        bound: Bound,
    ) -> Result<(), Stopped> {
        query.budget.spend(1)?;
        if bound.total() >= query.room {
            return Ok(());
        }
        let Some(&group) = query.groups.get(decided) else {
            let work = self.set_exits(query);
            query.budget.spend(work)?;
            return self.choose_arcs(query, 0, 0, Bound { price: 0.0, ..bound });
        };
        let leaving = Bound { price: self.cheapest_exits[usize::from(group)], outlook: 0.0 };
        self.with_seat(group, Seat::Closed, |this| {
            this.choose_waits(query, decided + 1, bound.and(leaving))
        })?;
        let waiting = bound.and(self.waiting(query, group));
        self.with_seat(group, Seat::Taken, |this| this.choose_waits(query, decided + 1, waiting))
    }

    fn waiting(&self, query: &Query, node: u16) -> Bound {
        Bound { price: 0.0, outlook: self.outlook.at(query.step + 1)[usize::from(node)] }
    }

    fn with_seat<T>(&mut self, node: u16, seat: Seat, task: impl FnOnce(&mut Self) -> T) -> T {
        let (before, waits) =
            (std::mem::replace(&mut self.seats[usize::from(node)], seat), self.waits.len());
        self.waits.extend((seat == Seat::Taken).then_some(node));
        let outcome = task(self);
        self.waits.truncate(waits);
        self.seats[usize::from(node)] = before;
        outcome
    }

    /// The least price of an arc in a pattern of so many parts, if only `usable` open posts are manned.
    fn price(&self, arc: usize, parts: usize, usable: impl Fn(usize) -> bool) -> f64 {
        self.hopes.least(arc, self.model.team.saturating_sub(parts as Count), |post| {
            match self.seats[post] {
                Seat::Open if !usable(post) => Seat::Closed,
                seat => seat,
            }
        })
    }

    /// The bound for the chosen waits and arcs. Each further part takes a robot from them.
    fn reassess(&self, query: &Query, parts: usize, usable: impl Fn(usize) -> bool) -> Bound {
        let after = self.outlook.at(query.step + 1);
        let crossing = |arc: usize| Bound {
            price: self.price(arc, parts, &usable),
            outlook: after[self.model.arcs[arc].to],
        };
        let waits = self.waits.iter().map(|&node| self.waiting(query, node));
        self.arcs
            .iter()
            .map(|&arc| crossing(arc.into()))
            .chain(waits)
            .fold(Bound::default(), Bound::and)
    }

    /// Adds exits from index `first` on. The leavers before index `served` have one already.
    fn choose_arcs(
        &mut self,
        query: &mut Query,
        first: usize,
        served: usize,
        bound: Bound,
    ) -> Result<(), Stopped> {
        let leaver = self.leavers.get(served).copied();
        let parts = self.waits.len() + self.arcs.len() + self.leavers.len() - served;
        let team = usize::from(self.model.team);
        let onward = leaver.unwrap_or_default().onward;
        if parts > team || bound.and(onward).total() >= query.room {
            return Ok(());
        }
        let (after, level) =
            (self.outlook.at(query.step + 1), query.room - bound.price - onward.price);
        query.budget.spend(4 * parts)?;
        if self.reassess(query, parts, |post| after[post] < level).and(onward).total() >= query.room
        {
            return Ok(());
        }
        if leaver.is_none() && !self.arcs.is_empty() {
            self.choose_posts(query, &self.open_posts(after, level), self.model.spare())?;
        }
        let end =
            leaver.map_or(if parts < team { self.exits.len() } else { first }, |l| l.end_exit);
        query.budget.spend(1 + end - first)?;
        for at in first..end {
            let (arc, exit) = self.exits[at];
            let served = served + usize::from(leaver.is_some_and(|leaver| at >= leaver.first_exit));
            self.arcs.push(arc);
            let outcome = self.choose_arcs(query, at + 1, served, bound.and(exit));
            self.arcs.pop();
            outcome?;
        }
        Ok(())
    }

    /// Where spare robots could watch the chosen arcs, with an outlook below the level; worst first.
    fn open_posts(&self, outlooks: &[f64], level: f64) -> Vec<usize> {
        let posts = self.arcs.iter().flat_map(|&arc| &self.model.arcs[usize::from(arc)].posts);
        let is_open = |&node: &usize| self.seats[node] == Seat::Open && outlooks[node] < level;
        let mut nodes: Vec<usize> = posts.map(|post| post.node).filter(is_open).collect();
        nodes.sort_unstable_by(|&a, &b| outlooks[b].total_cmp(&outlooks[a]).then(a.cmp(&b)));
        nodes.dedup();
        nodes
    }

    /// Finishes the pattern as it is, and with each set of up to `most` of these posts.
    fn choose_posts(
        &mut self,
        query: &mut Query,
        posts: &[usize],
        most: Count,
    ) -> Result<(), Stopped> {
        let parts = self.waits.len() + self.arcs.len();
        let work = self.finish(query, parts);
        query.budget.spend(work + 4 * parts * posts.len())?;
        let has_robot = most > 0 && parts < usize::from(self.model.team);
        for (at, &post) in posts.iter().enumerate().filter(|_| has_robot) {
            let later = &posts[at + 1..];
            self.with_seat(post as u16, Seat::Taken, |this| {
                let bound = this.reassess(query, parts + 1, |post| later.contains(&post));
                if bound.total() < query.room {
                    this.choose_posts(query, later, most - 1)
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(())
    }

    /// Passes a complete pattern on if it is cheap enough, and returns the work done.
    fn finish(&mut self, query: &mut Query, parts: usize) -> usize {
        let price = self.reassess(query, parts, |_| false).price;
        let arcs = || self.arcs.iter().map(|&arc| usize::from(arc));
        self.next.clone_from(&self.waits);
        self.next.extend(arcs().map(|arc| self.model.arcs[arc].to as u16));
        self.next.sort_unstable();
        self.next.dedup();
        if price + self.outlook.of_groups(&self.next, query.step + 1) >= query.room {
            return 4 * parts;
        }
        (query.sink)(Pattern { waits: &self.waits, arcs: &self.arcs, price, next: &self.next });
        30 + 4 * parts
    }
}
