//! The rules of the problem file, robot by robot, and exhaustive search by them. Nothing here is
//! shared with the solvers.

use std::collections::{BTreeMap, BTreeSet};

use crate::{Plan, Problem, Scouts};

/// The edges that were inspected in each step so far.
type History = Vec<BTreeSet<usize>>;

pub(super) struct Oracle<'a> {
    problem: &'a Problem,
    scouts: Scouts,
    steps: usize,
    /// The edge from one node to another.
    edges: Vec<Vec<Option<usize>>>,
    /// The node and the edge's ends for each entry of `overwatch`.
    watches: Vec<[usize; 3]>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let scouts = problem.scouts.clone().unwrap_or(Scouts { count: 0, ..Scouts::default() });
        let edges = vec![vec![None; problem.nodes.len()]; problem.nodes.len()];
        let mut oracle =
            Self { problem, scouts, steps: problem.steps.unwrap(), edges, watches: Vec::new() };
        oracle.watches = problem
            .overwatch
            .iter()
            .map(|w| [&w.node, &w.from, &w.to].map(|id| oracle.node(id)))
            .collect();
        for (at, edge) in problem.edges.iter().enumerate() {
            let (from, to) = (oracle.node(&edge.from), oracle.node(&edge.to));
            oracle.edges[from][to] = Some(at);
            if !edge.one_way {
                oracle.edges[to][from] = Some(at);
            }
        }
        oracle
    }

    /// The least cost, if the goals can be met.
    pub(super) fn optimum(&self) -> Option<f64> {
        // The last part of a key: scouts have flown since the carriers last moved.
        let mut layer = BTreeMap::from([((self.start(), History::new(), false), 0.0)]);
        for _ in 0..self.steps {
            let mut next = BTreeMap::new();
            for ((from, history, owes_move), cost) in layer {
                for to in self.moves(&from) {
                    for flights in self.launches(&from, &to) {
                        let mut history = history.clone();
                        let cost = cost + self.step(&from, &to, &flights, &mut history);
                        let owes_move = to == from && (owes_move || !flights.is_empty());
                        let known =
                            next.entry((sorted(to.clone()), history, owes_move)).or_insert(cost);
                        *known = cost.min(*known);
                    }
                }
            }
            layer = next;
        }
        let ends = layer
            .into_iter()
            .filter(|((places, _, owes_move), _)| !owes_move && self.meets_goals(places));
        ends.map(|(_, cost)| cost).reduce(f64::min)
    }

    /// Panics unless the plan keeps the rules, and costs what it says.
    pub(super) fn audit(&self, plan: &Plan) {
        assert!(plan.steps.len() <= self.steps);
        assert!(plan.routes.iter().all(|route| route.nodes.len() == plan.steps.len() + 1));
        let places = |step: usize| -> Vec<usize> {
            plan.routes
                .iter()
                .map(|route| self.node(&route.nodes[step.min(plan.steps.len())]))
                .collect()
        };
        assert_eq!(sorted(places(0)), self.start());
        assert!(self.meets_goals(&places(self.steps)));
        let (mut history, mut total) = (History::new(), 0.0);
        for index in 0..self.steps {
            let step = plan.steps.get(index).cloned().unwrap_or_default();
            let flights: Vec<Vec<usize>> = step
                .sorties
                .iter()
                .map(|sortie| sortie.nodes.iter().map(|id| self.node(id)).collect())
                .collect();
            let (from, to) = (places(index), places(index + 1));
            assert!(self.may_fly(&from, &to, &flights));
            assert!(
                flights.is_empty()
                    || (index..self.steps).any(|later| places(later) != places(later + 1))
            );
            let cost = self.step(&from, &to, &flights, &mut history);
            let parts =
                step.moves.iter().map(|m| m.cost).chain(step.sorties.iter().map(|s| s.cost));
            super::assert_close(parts.sum::<f64>() + step.time_cost + step.uncertainty_cost, cost);
            super::assert_close(step.cost, cost);
            total += cost;
        }
        super::assert_close(plan.cost, total);
    }

    fn node(&self, id: &str) -> usize {
        self.problem.nodes.iter().position(|node| node.id == id).unwrap()
    }

    fn start(&self) -> Vec<usize> {
        sorted(
            self.problem
                .start
                .iter()
                .flat_map(|(id, start)| vec![self.node(id); start.count()])
                .collect(),
        )
    }

    fn meets_goals(&self, places: &[usize]) -> bool {
        self.problem
            .goal
            .iter()
            .all(|(id, &robots)| count(places.iter().copied(), self.node(id)) >= robots)
    }

    /// Each way to extend each list by a node that `ok` allows.
    fn extend(
        &self,
        lists: &[Vec<usize>],
        ok: impl Fn(&[usize], usize) -> bool,
    ) -> Vec<Vec<usize>> {
        let pairs =
            lists.iter().flat_map(|list| (0..self.edges.len()).map(move |node| (list, node)));
        pairs
            .filter(|(list, node)| ok(list, *node))
            .map(|(list, node)| [&list[..], &[node]].concat())
            .collect()
    }

    /// Robots at one node are alike, so their destinations are in order.
    fn moves(&self, from: &[usize]) -> Vec<Vec<usize>> {
        (0..from.len()).fold(vec![Vec::new()], |lists, robot| {
            self.extend(&lists, |list, to| {
                let is_in_order =
                    robot == 0 || from[robot - 1] != from[robot] || list[robot - 1] <= to;
                is_in_order && (to == from[robot] || self.edges[from[robot]][to].is_some())
            })
        })
    }

    fn launches(&self, from: &[usize], to: &[usize]) -> Vec<Vec<Vec<usize>>> {
        let pads: BTreeSet<usize> = waiting(from, to).filter(|_| self.scouts.count > 0).collect();
        let mut walks: Vec<Vec<usize>> = pads.iter().map(|&pad| vec![pad]).collect();
        let mut flights = Vec::new();
        for _ in 0..self.scouts.steps {
            walks = self.extend(&walks, |walk, to| self.edges[walk[walk.len() - 1]][to].is_some());
            flights
                .extend(walks.iter().filter(|walk| pads.contains(&walk[walk.len() - 1])).cloned());
        }
        let mut sets: Vec<Vec<Vec<usize>>> = vec![Vec::new()];
        // Two scouts on one walk see no more than one, but each may be needed to take another's place.
        for flight in flights
            .iter()
            .flat_map(|flight| std::iter::repeat_n(flight, self.scouts.count.div_ceil(2)))
        {
            let open = sets.iter().filter(|set| set.len() < self.scouts.count);
            sets.extend(
                open.map(|set| [&set[..], std::slice::from_ref(flight)].concat())
                    .collect::<Vec<_>>(),
            );
        }
        sets.retain(|set| self.may_fly(from, to, set));
        sets
    }

    fn may_fly(&self, from: &[usize], to: &[usize], flights: &[Vec<usize>]) -> bool {
        let launches = || flights.iter().map(|flight| flight[0]);
        flights.len() <= self.scouts.count
            && flights.iter().all(|flight| flight.len() <= self.scouts.steps + 1)
            && launches().all(|pad| count(launches(), pad) <= count(waiting(from, to), pad))
            && sorted(launches().collect())
                == sorted(flights.iter().map(|flight| flight[flight.len() - 1]).collect())
    }

    fn step(
        &self,
        from: &[usize],
        to: &[usize],
        flights: &[Vec<usize>],
        history: &mut History,
    ) -> f64 {
        let (problem, scouts) = (self.problem, &self.scouts);
        let moves = || from.iter().copied().zip(to.iter().copied()).filter(|(from, to)| from != to);
        let arcs: BTreeSet<(usize, usize)> = moves().collect();
        let hops = flights.iter().flat_map(|flight| flight.windows(2));
        let flown: Vec<usize> = hops.map(|hop| self.edges[hop[0]][hop[1]].unwrap()).collect();
        let is_busy = !arcs.is_empty() || !flights.is_empty();
        let mut cost = f64::from(is_busy) * problem.time_weight * (history.len() + 1) as f64;
        for &arc in &arcs {
            cost += self.crossing(arc, count(moves(), arc), |node| count(waiting(from, to), node));
        }
        cost +=
            flown.iter().map(|&edge| scouts.cost_factor * problem.edges[edge].cost).sum::<f64>();
        for id in flights.iter().map(|flight| &problem.nodes[flight[0]].id) {
            let around: Vec<_> =
                problem.edges.iter().filter(|edge| edge.from == *id || edge.to == *id).collect();
            cost += scouts.launch_scale * around.iter().map(|edge| edge.cost).sum::<f64>()
                / around.len() as f64;
        }
        for (at, edge) in problem.edges.iter().enumerate().filter(|(_, e)| e.uncertainty_high > 0.0)
        {
            let inspected = |&age: &usize| match history.len().checked_sub(age) {
                Some(step) => history[step].contains(&at),
                None => edge.inspected_ago.contains(&(age - history.len())),
            };
            let z = (1..=scouts.memory)
                .filter(inspected)
                .map(|age| 1.0 / age as f64)
                .sum::<f64>()
                .min(1.0);
            let u = (1.0 - scouts.optimism) * edge.uncertainty_high
                - scouts.optimism * edge.uncertainty_low;
            let carriers =
                f64::from(arcs.iter().any(|&(from, to)| self.edges[from][to] == Some(at)));
            let weight = scouts.explore_weight
                + carriers
                + scouts.cost_factor * f64::from(flown.contains(&at));
            cost += u.max(0.0) * (1.0 - z) * weight;
        }
        history.push(flown.into_iter().collect());
        cost
    }

    fn crossing(
        &self,
        (from, to): (usize, usize),
        robots: usize,
        waiting: impl Fn(usize) -> usize,
    ) -> f64 {
        let edge = &self.problem.edges[self.edges[from][to].unwrap()];
        let (p, desired) = (robots as f64, edge.desired_robots as f64);
        let mut cost = match p <= desired {
            true => edge.cost + edge.shortfall_cost * (desired - p),
            false => edge.cost - edge.teaming_reward * (p - desired),
        };
        for (watch, &[node, a, b]) in self.problem.overwatch.iter().zip(&self.watches) {
            let ends = (a, b);
            if ends == (from, to) || (!watch.one_way && ends == (to, from)) {
                let (k, full) = (waiting(node) as f64, watch.full_robots as f64);
                cost -= if k <= full {
                    watch.benefit * k / full
                } else {
                    watch.benefit + watch.extra_reward * (k - full)
                };
            }
        }
        cost.max(edge.min_cost.unwrap_or(self.problem.min_edge_cost))
    }
}

fn waiting<'a>(from: &'a [usize], to: &'a [usize]) -> impl Iterator<Item = usize> {
    from.iter().zip(to).filter(|(from, to)| from == to).map(|(&node, _)| node)
}

fn count<T: PartialEq>(items: impl Iterator<Item = T>, wanted: T) -> usize {
    items.filter(|item| *item == wanted).count()
}

fn sorted(mut nodes: Vec<usize>) -> Vec<usize> {
    nodes.sort_unstable();
    nodes
}
