//! The least that a crossing can cost when the numbers of robots are still open.

use crate::model::{Arc, Count, Model};

/// For each arc, the uses for robots beyond the first on it, the most gainful first.
///
/// Each gain is concave in its number of robots, so filling them in this order is optimal.
pub(crate) struct Hopes(Vec<Hope>);

struct Hope {
    /// The price for one robot, unwatched, before the floor.
    alone: f64,
    floor: f64,
    uses: Vec<Use>,
}

/// What is known about a post.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seat {
    /// Nobody can be there.
    Closed,
    /// Spare robots may be.
    Open,
    /// One robot is, and spare ones may join it.
    Taken,
}

struct Use {
    /// A post, or none for joining the crossing.
    post: Option<usize>,
    /// Whether this is the post's first watcher.
    is_first: bool,
    robots: Count,
    gain_each: f64,
}

impl Hopes {
    pub(crate) fn new(model: &Model) -> Self {
        let hope = |arc: &Arc| Hope { alone: arc.crossing(1), floor: arc.floor, uses: uses(arc) };
        Self(model.arcs.iter().map(hope).collect())
    }

    /// The least price for one robot, if `spare` more may cross or watch from any post.
    pub(crate) fn at_best(&self, arc: usize, spare: Count) -> f64 {
        self.least(arc, spare, |_| Seat::Open)
    }

    /// The least price for one robot, if `spare` more may cross, or watch where the seats allow.
    pub(super) fn least(&self, arc: usize, mut spare: Count, seat: impl Fn(usize) -> Seat) -> f64 {
        let hope = &self.0[arc];
        let mut price = hope.alone;
        for usage in &hope.uses {
            match usage.post.map_or(Seat::Open, &seat) {
                Seat::Closed => {}
                Seat::Taken if usage.is_first => price -= usage.gain_each,
                Seat::Taken | Seat::Open => {
                    let robots = usage.robots.min(spare);
                    spare -= robots;
                    price -= usage.gain_each * f64::from(robots);
                }
            }
        }
        price.max(hope.floor)
    }
}

fn uses(arc: &Arc) -> Vec<Use> {
    let joining = |robots, gain_each| Use { post: None, is_first: false, robots, gain_each };
    let mut uses =
        vec![joining(arc.desired - 1, arc.shortfall_cost), joining(Count::MAX, arc.teaming_reward)];
    for posts in arc.posts.chunk_by(|a, b| a.node == b.node) {
        let relief = |watchers| posts.iter().map(|post| post.relief(watchers)).sum::<f64>();
        let mut bends: Vec<Count> =
            posts.iter().map(|post| post.full).chain([0, 1, Count::MAX]).collect();
        bends.sort_unstable();
        bends.dedup();
        uses.extend(bends.windows(2).map(|range| Use {
            post: Some(posts[0].node),
            is_first: range[0] == 0,
            robots: range[1] - range[0],
            gain_each: relief(range[0] + 1) - relief(range[0]),
        }));
    }
    uses.retain(|usage| usage.robots > 0 && usage.gain_each > 0.0);
    uses.sort_by(|a, b| b.gain_each.total_cmp(&a.gain_each));
    uses
}
