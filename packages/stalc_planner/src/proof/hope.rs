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

    /// The least price if `spare` more robots may cross, or watch from any `open` post.
    pub(crate) fn anywhere(&self, arc: usize, spare: Count, open: impl Fn(usize) -> bool) -> f64 {
        self.least(arc, spare, open, false)
    }

    /// The least price if each `manned` post has one watcher, and `spare` more may join any of them.
    pub(crate) fn given(&self, arc: usize, spare: Count, manned: impl Fn(usize) -> bool) -> f64 {
        self.least(arc, spare, manned, true)
    }

    fn least(&self, arc: usize, mut spare: Count, open: impl Fn(usize) -> bool, seated: bool) -> f64 {
        let hope = &self.0[arc];
        let mut price = hope.alone;
        for usage in hope.uses.iter().filter(|usage| usage.post.is_none_or(&open)) {
            if seated && usage.is_first {
                price -= usage.gain_each;
            } else {
                let robots = usage.robots.min(spare);
                spare -= robots;
                price -= usage.gain_each * f64::from(robots);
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
