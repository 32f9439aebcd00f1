//! The kick that takes the local search out of a local optimum.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::LocalSearch;
use super::request::Request;
use super::strand::Strand;
use crate::budget::{Budget, Stopped};
use crate::model::{Arc, Count};
use crate::schedule::{self, Schedule, Turn};

impl LocalSearch<'_> {
    /// Takes some robots out altogether, and routes them anew in other coalitions. That fails if
    /// the first of them leave the last no way to a goal in time.
    pub(super) fn rebuild(
        &mut self,
        turns: &[Turn],
        budget: &mut Budget,
    ) -> Result<Option<Schedule>, Stopped> {
        let model = self.model;
        let (mut turns, mut placed) = self.thin_out(turns);
        let mut bias = Some(self.bias(budget)?);
        loop {
            let missing = |node: usize| model.start[node] - placed[node];
            let starts: Vec<usize> = model.starts().filter(|&node| missing(node) > 0).collect();
            let Some(&from) = starts.choose(&mut self.random) else { return Ok(Some(turns)) };
            let ends = schedule::census(model, &placed, &turns).swap_remove(turns.len());
            let lack = |node: usize| model.goal[node].saturating_sub(ends[node]);
            let lacking: Count = model.goals().map(lack).sum();
            let spare = starts.iter().map(|&node| missing(node)).sum::<Count>() - lacking;
            let room = spare + model.goals().map(lack).max().unwrap_or(0);
            let most = missing(from).min(room);
            let robots = self.router.sizes.part_of(most, &mut self.random);
            let robots = if bias.is_none() && self.random.random_bool(0.5) { most } else { robots };
            let must_help = lacking > 0 && self.random.random_bool(0.8);
            let request = Request {
                robots,
                from,
                may_end: &|node| robots <= spare + lack(node) && (!must_help || lack(node) > 0),
                others: &placed,
                turns: &turns,
                first_step: 0,
                steps_elsewhere: 0,
                tolls: None,
                bias: bias.as_deref(),
            };
            let Some(routed) = self.router.route(&request, budget)? else { return Ok(None) };
            turns = routed;
            placed[from] += robots;
            bias = None;
        }
    }

    /// The turns without some random strands, or without all, and the robots that are left at each start.
    fn thin_out(&mut self, turns: &[Turn]) -> (Schedule, Vec<Count>) {
        let model = self.model;
        if self.random.random_bool(0.5) {
            return (Vec::new(), vec![0; model.nodes()]);
        }
        let (mut turns, mut placed) = (turns.to_vec(), model.start.clone());
        for _ in 0..self.random.random_range(1..=3) {
            let starts: Vec<usize> = model.starts().filter(|&node| placed[node] > 0).collect();
            let Some(&from) = starts.choose(&mut self.random) else { break };
            let census = schedule::census(model, &placed, &turns);
            let strand = Strand::whole(model, &turns, &census, from, &mut self.random);
            strand.take_from(&mut turns);
            placed[from] -= strand.robots;
        }
        turns.retain(|turn| !turn.is_idle());
        (turns, placed)
    }

    /// Random factors on the arcs' prices, some as low as if watchers were already in place.
    fn bias(&mut self, budget: &mut Budget) -> Result<Vec<f64>, Stopped> {
        let model = self.model;
        budget.spend(100 + 2 * model.arcs.len())?;
        let (hope, noise): (f64, f64) = self.random.random();
        let manned: Vec<bool> = (0..model.nodes()).map(|_| self.random.random_bool(hope)).collect();
        let factor = |arc: &Arc| {
            let watchers = |node: usize| if manned[node] { model.team / 2 } else { 0 };
            let unwatched = arc.price(model.team, |_| 0);
            let share =
                if unwatched > 0.0 { arc.price(model.team, watchers) / unwatched } else { 1.0 };
            share * (1.0 + noise * self.random.random_range(-0.5..1.0))
        };
        Ok(model.arcs.iter().map(factor).collect())
    }
}
