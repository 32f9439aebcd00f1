//! Every way to deal the robots of some groups, and those not yet in play, out to a pattern's parts.

use super::Failure;
use crate::budget::Budget;
use crate::model::{Count, Model};
use crate::schedule::Crossing;

/// Gets each deal, and returns the work that it did.
type Sink<'s> = dyn FnMut(&Dealer) -> Result<usize, Failure> + 's;

pub(super) struct Dealer<'a> {
    model: &'a Model,
    /// When a group splits, all parts but one have at most this many robots.
    detachment: Count,
    /// Whether `detachment` has ruled out nothing.
    pub is_exhaustive: bool,
    /// Those of the reserve, then group by group.
    parts: Vec<Part>,
    reserve: Count,
    /// For the nodes of the parts: the robots before the step, and those who wait in it.
    present: Vec<Count>,
    waiting: Vec<Count>,
}

#[derive(Clone, Copy)]
struct Part {
    role: Role,
    /// How many parts of the same group follow.
    later_parts: Count,
    robots: Count,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// From the reserve into play at a node.
    Enter(usize),
    StayInReserve,
    Wait(usize),
    Cross(usize),
}

impl<'a> Dealer<'a> {
    pub(super) fn new(model: &'a Model, detachment: Count) -> Self {
        let (present, waiting) = (vec![0; model.nodes()], vec![0; model.nodes()]);
        Self {
            model,
            detachment,
            is_exhaustive: true,
            parts: Vec::new(),
            reserve: 0,
            present,
            waiting,
        }
    }

    /// Prepares for a pattern of groups with so many robots. Returns the work done.
    pub(super) fn lay_out(
        &mut self,
        groups: &[u16],
        robots: &[Count],
        (waits, arcs): (&[u16], &[u16]),
        step: usize,
    ) -> usize {
        for part in self.parts.drain(..) {
            if let Role::Wait(node) = part.role {
                self.waiting[node] = 0;
            }
        }
        let model = self.model;
        let arcs = || arcs.iter().map(|&arc| usize::from(arc));
        let posts = waits.iter().filter(|node| !groups.contains(node));
        let nodes = || groups.iter().chain(posts.clone()).map(|&node| usize::from(node));
        let waits_at = |node: usize| waits.contains(&(node as u16));
        for (node, &robots) in
            nodes().zip(robots[..groups.len()].iter().chain(std::iter::repeat(&0)))
        {
            self.present[node] = robots;
        }
        self.reserve = model.team - robots[..groups.len()].iter().sum::<Count>();
        // A spare robot's last deed is to watch, or else to go along to a goal.
        let watches = |node: usize| {
            arcs().any(|arc| model.arcs[arc].posts.iter().any(|post| post.node == node))
        };
        let may_enter = |&node: &usize| step == 0 || (waits_at(node) && watches(node));
        if self.reserve > 0 {
            self.add_group(nodes().filter(may_enter).map(Role::Enter).chain([Role::StayInReserve]));
        }
        for node in nodes() {
            let exits = arcs().filter(|&arc| model.arcs[arc].from == node).map(Role::Cross);
            self.add_group(waits_at(node).then_some(Role::Wait(node)).into_iter().chain(exits));
        }
        6 * self.parts.len()
    }

    pub(super) fn deal(&mut self, budget: &mut Budget, sink: &mut Sink) -> Result<(), Failure> {
        self.deal_group(0, budget, sink)
    }

    pub(super) fn crossings(&self) -> impl Iterator<Item = Crossing> {
        self.parts.iter().filter_map(|part| match part.role {
            Role::Cross(arc) => Some(Crossing { arc, robots: part.robots }),
            _ => None,
        })
    }

    pub(super) fn price(&self) -> f64 {
        let price = |Crossing { arc, robots }| {
            self.model.arcs[arc].price(robots, |node| self.waiting[node])
        };
        self.crossings().map(price).sum()
    }

    /// Sets `robots` to the counts after the step at these nodes, which are all that are occupied.
    pub(super) fn count_arrivals(&self, nodes: &[u16], robots: &mut Vec<Count>) {
        robots.clear();
        robots.extend(nodes.iter().map(|&node| self.waiting[usize::from(node)]));
        for crossing in self.crossings() {
            let to = self.model.arcs[crossing.arc].to;
            robots[nodes.partition_point(|&node| usize::from(node) < to)] += crossing.robots;
        }
    }

    fn add_group(&mut self, roles: impl Iterator<Item = Role>) {
        let first = self.parts.len();
        self.parts.extend(roles.map(|role| Part { role, later_parts: 0, robots: 0 }));
        for (part, later_parts) in self.parts[first..].iter_mut().rev().zip(0..) {
            part.later_parts = later_parts;
        }
    }

    /// Deals the group whose first part has this index, and those after it.
    fn deal_group(
        &mut self,
        index: usize,
        budget: &mut Budget,
        sink: &mut Sink,
    ) -> Result<(), Failure> {
        let robots = match self.parts.get(index).map(|part| part.role) {
            None => return Ok(budget.spend(sink(self)? + 2 * self.parts.len())?),
            Some(Role::Enter(_) | Role::StayInReserve) => self.reserve,
            Some(Role::Wait(node)) => self.present[node],
            Some(Role::Cross(arc)) => self.present[self.model.arcs[arc].from],
        };
        self.deal_part(index, robots, false, budget, sink)
    }

    /// Tries each size for a part, out of the `left` robots of its group.
    fn deal_part(
        &mut self,
        index: usize,
        left: Count,
        has_main_body: bool,
        budget: &mut Budget,
        sink: &mut Sink,
    ) -> Result<(), Failure> {
        let Part { role, later_parts, .. } = self.parts[index];
        let fewest = Count::from(matches!(role, Role::Wait(_) | Role::Cross(_)));
        let most = left.saturating_sub(fewest * later_parts);
        let least = if later_parts == 0 { left.max(fewest) } else { fewest };
        budget.spend(1 + usize::from(most.saturating_sub(least)) / 4)?;
        for robots in least..=most {
            let (has_main_body, left) = (has_main_body || robots > self.detachment, left - robots);
            if has_main_body
                && u32::from(left) > u32::from(later_parts) * u32::from(self.detachment)
            {
                self.is_exhaustive = false;
                continue;
            }
            self.parts[index].robots = robots;
            match role {
                Role::Enter(node) => self.present[node] += robots,
                Role::Wait(node) => self.waiting[node] = robots,
                Role::StayInReserve | Role::Cross(_) => {}
            }
            if later_parts > 0 {
                self.deal_part(index + 1, left, has_main_body, budget, sink)?;
            } else {
                self.deal_group(index + 1, budget, sink)?;
            }
            if let Role::Enter(node) = role {
                self.present[node] -= robots;
            }
        }
        Ok(())
    }
}
