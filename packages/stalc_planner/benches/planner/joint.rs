//! Dijkstra's algorithm on the joint state: the step, and the node of each robot.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::graph::{Arc, Graph};

/// It gives up at about a gigabyte.
const MOST_BYTES: usize = 1 << 30;

pub(crate) fn search(graph: &Graph) -> Option<f64> {
    let nodes = graph.start.len();
    let choices: Vec<Vec<Option<&Arc>>> = (0..nodes)
        .map(|node| {
            graph.arcs.iter().filter(|arc| arc.from == node).map(Some).chain([None]).collect()
        })
        .collect();
    // Costs are not negative, so their bits are in the same order.
    let mut open = BinaryHeap::from([Reverse((0_u64, 0, graph.robots()))]);
    let mut best: HashMap<(usize, Vec<usize>), f64> = HashMap::new();
    while let Some(Reverse((bits, step, places))) = open.pop() {
        let cost = f64::from_bits(bits);
        if (0..nodes)
            .all(|node| places.iter().filter(|&&at| at == node).count() >= graph.goal[node])
        {
            return Some(cost);
        }
        if step == graph.steps
            || best.get(&(step, places.clone())).is_some_and(|&known| known < cost)
        {
            continue;
        }
        let mut picks = vec![0; places.len()];
        loop {
            let moves: Vec<_> =
                places.iter().zip(&picks).map(|(&at, &pick)| choices[at][pick]).collect();
            let next: Vec<_> =
                places.iter().zip(&moves).map(|(&at, arc)| arc.map_or(at, |arc| arc.to)).collect();
            let cost = cost + graph.time_weight * (step + 1) as f64 + price(&places, &moves);
            let known = best.entry((step + 1, next.clone())).or_insert(f64::INFINITY);
            if cost < *known {
                *known = cost;
                open.push(Reverse((cost.to_bits(), step + 1, next)));
            }
            if (best.len() + open.len()) * (80 + 8 * places.len()) > MOST_BYTES {
                return None;
            }
            let Some(robot) = (0..picks.len()).find(|&r| picks[r] + 1 < choices[places[r]].len())
            else {
                break;
            };
            picks[..robot].fill(0);
            picks[robot] += 1;
        }
    }
    None
}

fn price(places: &[usize], moves: &[Option<&Arc>]) -> f64 {
    let mut total = 0.0;
    for (robot, arc) in moves.iter().enumerate().filter_map(|(robot, arc)| Some((robot, (*arc)?))) {
        let is_same = |other: &&Option<&Arc>| other.is_some_and(|other| std::ptr::eq(other, arc));
        if moves[..robot].iter().any(|other| is_same(&other)) {
            continue;
        }
        let surplus = moves.iter().filter(is_same).count() as f64 - arc.edge.desired_robots as f64;
        let slope = if surplus < 0.0 { arc.edge.shortfall_cost } else { arc.edge.teaming_reward };
        let mut cost = arc.edge.cost - slope * surplus;
        for &(node, watch) in &arc.posts {
            let waiting =
                places.iter().zip(moves).filter(|(at, arc)| **at == node && arc.is_none());
            let (watchers, full) = (waiting.count() as f64, watch.full_robots as f64);
            cost -= watch.benefit * (watchers / full).min(1.0)
                + watch.extra_reward * (watchers - full).max(0.0);
        }
        total += cost.max(arc.floor);
    }
    total
}
