//! Picks robots that stay together for a while out of a schedule's counts.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::model::{Count, Model};
use crate::schedule::Turn;

/// Robots that do the same thing in some consecutive steps.
pub(super) struct Strand {
    pub robots: Count,
    pub first_step: usize,
    pub from: usize,
    pub to: usize,
    /// The arc that they cross in each step, unless they wait.
    pub arcs: Vec<Option<usize>>,
}

/// Robots that do the same thing in one step.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    arc: Option<usize>,
    robots: Count,
}

impl Strand {
    /// A random strand, as long as its robots stay together. There must be a turn.
    pub(super) fn pick(
        model: &Model,
        turns: &[Turn],
        census: &[Vec<Count>],
        sizes: &Sizes,
        random: &mut impl Rng,
    ) -> Self {
        let links = |step: usize| links(model, &turns[step], &census[step]);
        let step = random.random_range(0..turns.len());
        let seeds = links(step);
        let seed = seeds[random.random_range(0..seeds.len())];
        let robots = sizes.part_of(seed.robots, random);
        let Link { from, to, arc, .. } = seed;
        let mut strand = Self { robots, first_step: step, from, to, arcs: vec![arc] };
        while strand.first_step > 0 {
            let mut before = links(strand.first_step - 1);
            before.retain(|link| link.to == strand.from && link.robots >= robots);
            let Some(link) = before.choose(random) else { break };
            strand.arcs.insert(0, link.arc);
            strand.from = link.from;
            strand.first_step -= 1;
        }
        for step in step + 1..turns.len() {
            let mut after = links(step);
            after.retain(|link| link.from == strand.to && link.robots >= robots);
            let Some(link) = after.choose(random) else { break };
            strand.arcs.push(link.arc);
            strand.to = link.to;
        }
        strand
    }

    /// A random strand from one start through all steps, with as many robots as can follow it.
    pub(super) fn whole(
        model: &Model,
        turns: &[Turn],
        census: &[Vec<Count>],
        from: usize,
        random: &mut impl Rng,
    ) -> Self {
        let robots = census[0][from];
        let mut strand = Self { robots, first_step: 0, from, to: from, arcs: Vec::new() };
        for (turn, present) in turns.iter().zip(census) {
            let mut after = links(model, turn, present);
            after.retain(|link| link.from == strand.to);
            let link = after[random.random_range(0..after.len())];
            strand.arcs.push(link.arc);
            strand.to = link.to;
            strand.robots = strand.robots.min(link.robots);
        }
        strand
    }

    /// Takes the strand's robots off their arcs. `turns` starts at its first step.
    pub(super) fn take_from(&self, turns: &mut [Turn]) {
        for (turn, arc) in turns.iter_mut().zip(&self.arcs) {
            for crossing in turn.crossings.iter_mut().filter(|crossing| Some(crossing.arc) == *arc)
            {
                crossing.robots -= self.robots;
            }
            turn.crossings.retain(|crossing| crossing.robots > 0);
        }
    }
}

fn links(model: &Model, turn: &Turn, present: &[Count]) -> Vec<Link> {
    let mut links: Vec<Link> = (0..model.nodes())
        .filter(|&node| present[node] > 0)
        .map(|node| Link { from: node, to: node, arc: None, robots: present[node] })
        .collect();
    for crossing in &turn.crossings {
        let (from, to) = (model.arcs[crossing.arc].from, model.arcs[crossing.arc].to);
        if let Some(waiting) = links.iter_mut().find(|link| link.from == from) {
            waiting.robots -= crossing.robots;
        }
        links.push(Link { from, to, arc: Some(crossing.arc), robots: crossing.robots });
    }
    links.retain(|link| link.robots > 0);
    links
}

/// The numbers of robots at which some cost bends. Trying these, not every number, is why a large
/// team takes no longer than a small one.
pub(super) struct Sizes(Vec<Count>);

impl Sizes {
    pub(super) fn new(model: &Model) -> Self {
        let formations = model.arcs.iter().map(|arc| arc.desired);
        let posts = model.arcs.iter().flat_map(|arc| &arc.posts).map(|post| post.full);
        let goals = model.goals().map(|node| model.goal[node]);
        let mut sizes: Vec<Count> = formations.chain(posts).chain(goals).chain([1]).collect();
        sizes.sort_unstable();
        sizes.dedup();
        Self(sizes)
    }

    /// From 1 to all of `robots`.
    pub(super) fn part_of(&self, robots: Count, random: &mut impl Rng) -> Count {
        let smaller = &self.0[..self.0.partition_point(|&size| size < robots)];
        let Some(&size) = smaller.choose(random) else { return robots };
        match random.random_range(0..8) {
            0..2 => robots,
            2..5 => size,
            5..7 => robots - size,
            _ => random.random_range(1..robots),
        }
    }
}
