//! Scenarios that each make one thing hard. The benchmark shares them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Grid, Point, Polygon, Pose};
use stalc_swarm::{Component, Raster, Scenario};

pub(crate) fn all() -> Vec<(&'static str, Scenario)> {
    vec![
        ("gap of 3 m", gap(3.0)),
        ("gap for one robot", gap(0.6)),
        ("two gaps", two_gaps()),
        ("bent corridor", corridor()),
        ("pockets", pockets()),
        ("crossing", crossing()),
        ("tilted", tilted()),
        ("forest", forest()),
        ("turned raster", raster()),
        ("given positions", formation()),
        ("packed target", packed()),
    ]
}

pub(crate) fn round(weight: f64, mean: [f64; 2], sigma: f64) -> Component {
    Component { weight, mean, covariance: [[sigma * sigma, 0.0], [0.0, sigma * sigma]] }
}

pub(crate) fn block(west: f64, south: f64, east: f64, north: f64) -> Vec<[f64; 2]> {
    vec![[west, south], [east, south], [east, north], [west, north]]
}

/// 500 robots that cross a field of 100 x 60 m from west to east.
pub(crate) fn among(obstacles: Vec<Vec<[f64; 2]>>) -> Scenario {
    let mut scenario = Scenario::default();
    scenario.area = Some([0.0, 0.0, 100.0, 60.0]);
    scenario.obstacles = obstacles;
    scenario.start = vec![round(1.0, [17.0, 30.0], 5.0)];
    scenario.target = vec![round(1.0, [83.0, 30.0], 5.0)];
    scenario.robots = Some(500);
    scenario
}

pub(crate) fn gap(width: f64) -> Scenario {
    among(vec![block(48.0, 0.0, 52.0, 40.0), block(48.0, 40.0 + width, 52.0, 60.0)])
}

pub(crate) fn two_gaps() -> Scenario {
    among(vec![
        block(49.0, 0.0, 51.0, 14.0),
        block(49.0, 16.0, 51.0, 40.0),
        block(49.0, 42.0, 51.0, 60.0),
    ])
}

fn corridor() -> Scenario {
    among(vec![
        vec![[35.0, 0.0], [65.0, 0.0], [65.0, 48.5], [51.5, 48.5], [51.5, 10.0], [35.0, 10.0]],
        vec![[35.0, 11.5], [50.0, 11.5], [50.0, 50.0], [65.0, 50.0], [65.0, 60.0], [35.0, 60.0]],
    ])
}

/// The swarm starts in a cup that opens away from the target, which lies in another.
fn pockets() -> Scenario {
    let cup = |back: f64, lip: f64| {
        let inner = back + (lip - back).signum();
        vec![
            [lip, 14.0],
            [back, 14.0],
            [back, 46.0],
            [lip, 46.0],
            [lip, 45.0],
            [inner, 45.0],
            [inner, 15.0],
            [lip, 15.0],
        ]
    };
    let mut scenario = among(vec![cup(36.0, 12.0), cup(64.0, 88.0)]);
    scenario.start = vec![round(1.0, [28.0, 30.0], 5.0)];
    scenario.target = vec![round(1.0, [72.0, 30.0], 5.0)];
    scenario
}

/// Flows from the west and the south meet at a crossroads, and one target lies in the others' way.
fn crossing() -> Scenario {
    let corners = [(25.0, 0.0), (53.0, 0.0), (25.0, 33.0), (53.0, 33.0)];
    let mut scenario = among(corners.map(|(x, y)| block(x, y, x + 22.0, y + 27.0)).to_vec());
    scenario.start = vec![round(0.7, [12.0, 30.0], 4.0), round(0.3, [50.0, 10.0], 4.0)];
    scenario.target = vec![
        round(0.5, [88.0, 30.0], 4.0),
        round(0.3, [50.0, 52.0], 3.0),
        round(0.2, [62.0, 30.0], 2.5),
    ];
    scenario
}

fn tilted() -> Scenario {
    let mut scenario = among(vec![vec![[45.0, 15.0], [60.0, 30.0], [45.0, 45.0], [52.0, 30.0]]]);
    scenario.start[0].covariance = [[30.0, 34.0], [34.0, 45.0]];
    scenario.target = vec![
        Component { weight: 0.6, mean: [82.0, 42.0], covariance: [[36.0, -20.0], [-20.0, 14.0]] },
        Component { weight: 0.4, mean: [85.0, 15.0], covariance: [[2.0, 3.0], [3.0, 40.0]] },
    ];
    scenario
}

/// Pillars everywhere, within the components too.
fn forest() -> Scenario {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let centres = std::iter::repeat_with(|| {
        Point::new(rng.random_range(0.0..100.0), rng.random_range(0.0..60.0))
    });
    let is_off_the_means =
        |centre: &Point| [17.0, 83.0].iter().all(|&x| (centre - Point::new(x, 30.0)).norm() > 2.0);
    let pillar = |centre| {
        Polygon::around(centre, 1.0).corners.into_iter().step_by(2).map(Into::into).collect()
    };
    among(centres.filter(is_off_the_means).take(120).map(pillar).collect())
}

fn raster() -> Scenario {
    let rooms = "
        ######################
        #.......#......#.....#
        #.......#..##........#
        #..........##..#.....#
        #.......#...#..#.....#
        #.......####...###.###
        #.......#.....#......#
        #............#.......#
        ######################";
    let pose = Pose::new(500_000.0, 4_100_000.0, 0.5);
    let at = |x: f64, y: f64| pose.transform(Point::new(x, y)).into();
    let mut scenario = among(Vec::new());
    scenario.area = None;
    scenario.raster =
        Some(Raster { blocked: Grid::from_ascii(rooms, 3.0), scenario_from_grid: pose });
    scenario.start = vec![round(1.0, at(13.0, 13.0), 4.0)];
    scenario.target = vec![round(0.7, at(55.0, 18.0), 3.0), round(0.3, at(54.0, 6.0), 3.0)];
    scenario
}

/// Tight ranks on both sides of a wall, and stragglers in its corners.
pub(crate) fn formation() -> Scenario {
    let mut scenario = among(vec![block(0.0, 29.5, 40.0, 30.5), block(39.0, 20.0, 40.0, 40.0)]);
    let rank = |robot: i32| [10.0 + 0.41 * f64::from(robot % 31), 0.41 * f64::from(robot / 31)];
    let ranks = (0..248).map(rank).flat_map(|[x, y]| [[x, 30.71 + y], [x, 29.29 - y]]);
    scenario.positions =
        ranks.chain([[38.79, 29.29], [38.79, 30.71], [0.21, 0.21], [99.0, 59.0]]).collect();
    (scenario.start, scenario.robots) = (Vec::new(), None);
    scenario
}

/// The target has room for few more than these.
fn packed() -> Scenario {
    let mut scenario = among(Vec::new());
    scenario.target = vec![round(1.0, [83.0, 30.0], 1.8)];
    scenario
}
