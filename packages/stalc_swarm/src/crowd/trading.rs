//! A robot that is blocked trades errands with the one in its way.
//!
//! A robot that has arrived then moves on to the other's place, and two that meet head-on both turn
//! round. Each trade lowers the sum of squared remaining lengths, so trades do not go in circles.
//! Only when the whole crowd is jammed are others tried.

use super::Crowd;

/// After this many steps of being held up, a robot also trades with one that is going its way.
const PATIENCE: u32 = 6;
/// The crowd is jammed after this many steps without progress. Trades that do not lower the sum are
/// then made at intervals; made at every step, they would scatter a packed crowd.
const JAMMED_STEPS: u32 = 100;
const SHAKE_EVERY: u32 = 25;
/// How long two robots keep to a trade that did not lower the sum.
const REST_STEPS: u32 = 5;

impl Crowd {
    pub(super) fn trade_errands(&mut self) {
        for robot in 0..self.robots.len() {
            if self.robots[robot].held_steps == 0 || self.robots[robot].resting_steps > 0 {
                continue;
            }
            if let Some(other) = self.best_partner(robot) {
                self.trade(robot, other);
            } else if let Some(other) = self.last_resort(robot) {
                self.trade(robot, other);
                [robot, other]
                    .into_iter()
                    .for_each(|robot| self.robots[robot].resting_steps = REST_STEPS);
            }
        }
    }

    fn best_partner(&self, robot: usize) -> Option<usize> {
        let gains =
            self.blockers(robot).filter_map(|other| Some((other, self.gain_m2(robot, other)?)));
        gains.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(other, _)| other)
    }

    /// In a jam: the arrived robot in the way that is nearest to its aim.
    fn last_resort(&self, robot: usize) -> Option<usize> {
        if self.fruitless_steps < JAMMED_STEPS || !self.fruitless_steps.is_multiple_of(SHAKE_EVERY)
        {
            return None;
        }
        let remaining_m = |from: usize| self.robots[robot].errand.remaining_m(self.robots[from].at);
        self.blockers(robot)
            .filter(|&other| {
                self.robots[other].has_arrived() && remaining_m(other) < remaining_m(robot)
            })
            .filter(|&other| self.sees_aim(robot, other) && self.sees_aim(other, robot))
            .min_by(|&a, &b| remaining_m(a).total_cmp(&remaining_m(b)))
    }

    fn blockers(&self, robot: usize) -> impl Iterator<Item = usize> {
        let near = self.neighbours.of(robot).iter().copied();
        near.filter(move |&other| {
            self.robots[other].resting_steps == 0 && self.is_in_the_way(other, robot)
        })
    }

    fn is_in_the_way(&self, other: usize, robot: usize) -> bool {
        let offset = self.robots[other].at - self.robots[robot].at;
        let heading = self.robots[robot].heading;
        let is_leaving = heading.dot(&self.robots[other].heading) > 0.3;
        offset.dot(&heading) > 0.0
            && offset.norm() < self.rules.comfort_m + self.rules.stride_m / 2.0
            && (!is_leaving || self.robots[robot].held_steps.is_multiple_of(PATIENCE))
    }

    /// How much a trade lowers the sum of squares; `None` if it does not.
    fn gain_m2(&self, a: usize, b: usize) -> Option<f64> {
        let remaining_m = |robot: usize, owner: usize| {
            self.robots[owner].errand.remaining_m(self.robots[robot].at)
        };
        let gain = |a_m: f64, b_m: f64| {
            let gain =
                remaining_m(a, a).powi(2) + remaining_m(b, b).powi(2) - a_m.powi(2) - b_m.powi(2);
            (gain > (self.rules.guard_m / 10.0).powi(2)).then_some(gain)
        };
        // Lines of sight cost more than this first test, and can only lower the gain.
        gain(remaining_m(a, b), remaining_m(b, a))?;
        let taken_over_m = |robot: usize, owner: usize| {
            if self.sees_aim(robot, owner) {
                return Some(remaining_m(robot, owner));
            }
            let (from, by) = (self.robots[robot].at, self.robots[owner].at);
            self.rules.is_clear(from, by).then(|| (by - from).norm() + remaining_m(owner, owner))
        };
        gain(taken_over_m(a, b)?, taken_over_m(b, a)?)
    }

    fn trade(&mut self, a: usize, b: usize) {
        for (robot, owner) in [(a, b), (b, a)] {
            if !self.sees_aim(robot, owner) {
                let owner = &mut self.robots[owner];
                owner.errand.go_by(owner.at);
            }
        }
        if let Ok([first, second]) = self.robots.get_disjoint_mut([a, b]) {
            std::mem::swap(&mut first.errand, &mut second.errand);
        }
        [a, b].into_iter().for_each(|robot| self.robots[robot].aim(self.time_s, &self.rules));
    }

    fn sees_aim(&self, robot: usize, owner: usize) -> bool {
        self.rules.is_clear(self.robots[robot].at, self.robots[owner].errand.aim())
    }
}
