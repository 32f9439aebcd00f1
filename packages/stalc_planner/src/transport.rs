//! Deals robots out to goals.

use crate::model::Count;

/// So many robots from one supply to one demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    pub supply: usize,
    pub demand: usize,
    pub robots: Count,
}

/// Meets as much of the demands as can be met, by augmenting paths. `options[d]` lists the
/// supplies that may serve demand `d`, the preferred first.
pub(crate) fn deal(supplies: &[Count], demands: &[Count], options: &[Vec<usize>]) -> Vec<Share> {
    let mut deal = Deal {
        options,
        spare: supplies.to_vec(),
        given: vec![Vec::new(); supplies.len()],
        seen: vec![false; supplies.len()],
    };
    for (demand, &wanted) in demands.iter().enumerate() {
        let mut missing = wanted;
        while missing > 0 {
            match deal.serve(demand, missing) {
                0 => break,
                robots => missing -= robots,
            }
            deal.seen.fill(false);
        }
    }
    deal.given.into_iter().flatten().filter(|share| share.robots > 0).collect()
}

struct Deal<'a> {
    options: &'a [Vec<usize>],
    spare: Vec<Count>,
    /// The shares of each supply.
    given: Vec<Vec<Share>>,
    seen: Vec<bool>,
}

impl Deal<'_> {
    /// Finds up to `wanted` robots for a demand, if need be by serving another from elsewhere.
    fn serve(&mut self, demand: usize, wanted: Count) -> Count {
        let options = &self.options[demand];
        if let Some(&supply) = options.iter().find(|&&supply| self.spare[supply] > 0) {
            let robots = wanted.min(self.spare[supply]);
            self.spare[supply] -= robots;
            return self.give(Share { supply, demand, robots });
        }
        for &supply in options {
            if std::mem::replace(&mut self.seen[supply], true) {
                continue;
            }
            for at in 0..self.given[supply].len() {
                let other = self.given[supply][at];
                if other.robots > 0
                    && let robots @ 1.. = self.serve(other.demand, wanted.min(other.robots))
                {
                    self.given[supply][at].robots -= robots;
                    return self.give(Share { supply, demand, robots });
                }
            }
        }
        0
    }

    fn give(&mut self, share: Share) -> Count {
        let given = &mut self.given[share.supply];
        match given.iter_mut().find(|earlier| earlier.demand == share.demand) {
            Some(earlier) => earlier.robots += share.robots,
            None => given.push(share),
        }
        share.robots
    }
}
