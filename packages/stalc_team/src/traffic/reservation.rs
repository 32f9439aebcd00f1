//! From moves in an order to gates: how far each robot may go while the others are where they are.

use std::collections::{HashMap, VecDeque};

use stalc_grid::{Path, Point};

use super::trip::Move;

const SAMPLE_M: f64 = 0.5;
/// A robot may stop this much short of where it was cleared to, so no gate waits for more.
pub(super) const STOPS_SHORT_M: f64 = 0.5;
/// A claim is one point of its square, so it holds until the robot is at the next one.
const SQUARE_DIAGONAL_M: f64 = 1.5;

/// All that one robot drives in a stage.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub(crate) path: Path,
    /// The robot before it in its line.
    pub(crate) leader: Option<usize>,
    gates: VecDeque<Gate>,
}

/// Go no further than `at_m` until `robot` has come `past_m` along its own track.
#[derive(Clone, Copy, Debug)]
struct Gate {
    at_m: f64,
    robot: usize,
    past_m: f64,
}

impl Track {
    /// Opens the gates that the others' progress allows. Returns how far the track is free.
    pub(crate) fn free_m(&mut self, progress_m: impl Fn(usize) -> f64) -> f64 {
        while self.gates.front().is_some_and(|gate| progress_m(gate.robot) >= gate.past_m) {
            self.gates.pop_front();
        }
        self.gates.front().map_or(self.path.length_m(), |gate| gate.at_m)
    }

    /// The robot that the next gate waits for.
    pub(crate) fn gives_way_to(&self) -> Option<usize> {
        self.gates.front().map(|gate| gate.robot)
    }
}

/// One track a robot: what it is committed to already, which has no gates, and then its moves.
pub(crate) fn reserve(committed: Vec<Path>, moves: &[Move], separation_m: f64) -> Vec<Track> {
    let mut claims = Claims::default();
    let mut tracks = Vec::new();
    for (robot, path) in committed.into_iter().enumerate() {
        claims.add(robot, &path, 0.0);
        tracks.push(Track { path, leader: None, gates: VecDeque::new() });
    }
    let mut last_of_line = HashMap::new();
    for Move { robot, path, line } in moves.iter().filter(|next| next.path.length_m() > 0.0) {
        let track = &mut tracks[*robot];
        let start_m = track.path.length_m();
        let mut awaited_m = HashMap::new();
        for (along_m, point) in path.samples(SAMPLE_M) {
            for claim in claims.near(point, separation_m).filter(|claim| claim.robot != *robot) {
                let awaited_m = awaited_m.entry(claim.robot).or_insert(0.0);
                if claim.along_m > *awaited_m {
                    *awaited_m = claim.along_m;
                    let at_m = start_m + (along_m - SAMPLE_M).max(0.0);
                    track.gates.push_back(Gate { at_m, robot: claim.robot, past_m: claim.along_m });
                }
            }
        }
        claims.add(*robot, path, start_m);
        track.path.extend(path.points().iter().copied());
        if let Some(line) = line {
            track.leader = last_of_line.insert(*line, *robot);
        }
    }
    tracks
}

/// The last move through each square metre. Earlier ones there need not be kept: the last one
/// waits for them, and whoever comes after waits for it.
#[derive(Default)]
struct Claims(HashMap<(i64, i64), Claim>);

struct Claim {
    robot: usize,
    point: Point,
    along_m: f64,
}

impl Claims {
    fn add(&mut self, robot: usize, path: &Path, start_m: f64) {
        if path.length_m() == 0.0 {
            return;
        }
        for (along_m, point) in path.samples(SAMPLE_M) {
            let along_m =
                start_m + (along_m + SQUARE_DIAGONAL_M).min(path.length_m() - STOPS_SHORT_M);
            self.0.insert(square(point.x, point.y), Claim { robot, point, along_m });
        }
    }

    fn near(&self, point: Point, radius_m: f64) -> impl Iterator<Item = &Claim> {
        let low = square(point.x - radius_m, point.y - radius_m);
        let high = square(point.x + radius_m, point.y + radius_m);
        (low.0..=high.0)
            .flat_map(move |x| (low.1..=high.1).filter_map(move |y| self.0.get(&(x, y))))
            .filter(move |claim| (claim.point - point).norm() < radius_m)
    }
}

fn square(x_m: f64, y_m: f64) -> (i64, i64) {
    (x_m.floor() as i64, y_m.floor() as i64)
}
