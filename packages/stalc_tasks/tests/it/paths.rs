//! Paths against plain geometry.

use stalc_grid::{Grid, Point, Vector};
use stalc_tasks::{Objective, Rpm, TaskPlan, parse_moving_ai, path_lengths};

use crate::cases::{Case, scattered};

/// Whether the segment meets any blocked cell, taken as a closed square grown by `by`.
pub(crate) fn touches(blocked: &Grid<bool>, from: Point, to: Point, by: f64) -> bool {
    let (layout, step) = (blocked.layout(), to - from);
    let half = layout.cell_m / 2.0 + by;
    layout.cells().filter(|&cell| blocked[cell]).any(|cell| {
        let offset = layout.centre(cell) - from.lerp(&to, 0.5);
        offset.x.abs() <= half + step.x.abs() / 2.0
            && offset.y.abs() <= half + step.y.abs() / 2.0
            && offset.perp(&step).abs() <= half * step.abs().sum()
    })
}

/// Each path leads from its robot through its tasks, untouched, and each task is accounted for once.
pub(crate) fn check(case: &Case, plan: &TaskPlan) {
    let mut listed = plan.unreachable.clone();
    assert_eq!(plan.routes.len(), case.robots.len());
    for (route, &robot) in plan.routes.iter().zip(&case.robots) {
        let points = route.path.points();
        assert!(
            points.windows(2).all(|leg| !touches(&case.blocked, leg[0], leg[1], 1e-3)),
            "{route:?}"
        );
        let mut ahead = points;
        for &task in &route.tasks {
            ahead = &ahead
                [ahead.iter().position(|&point| point == case.tasks[task]).expect("a visit")..];
        }
        let last = route
            .tasks
            .last()
            .filter(|_| !case.return_to_base)
            .map_or(robot, |&task| case.tasks[task]);
        assert_eq!((route.path.start(), route.path.end()), (robot, last));
        listed.extend(&route.tasks);
    }
    listed.sort_unstable();
    assert_eq!(listed, (0..case.tasks.len()).collect::<Vec<_>>());
    let distance: f64 = plan.routes.iter().map(|route| route.path.length_m()).sum();
    assert!((plan.distance - distance).abs() < 1e-9);
}

pub(crate) fn drawn(map: &str, robots: &[[f64; 2]], tasks: &[[f64; 2]]) -> Case {
    let points = |points: &[[f64; 2]]| points.iter().copied().map(Point::from).collect();
    Case {
        blocked: Grid::from_ascii(map, 1.0),
        robots: points(robots),
        tasks: points(tasks),
        return_to_base: false,
    }
}

#[test]
fn both_methods_give_whole_and_untouched_routes_in_any_clutter() {
    for seed in 0..30 {
        let mut case = Case::on(scattered(24, 8 * seed as usize, seed), 3, 14, seed);
        case.return_to_base = seed % 3 == 0;
        let is_clear = |&point: &Point| !touches(&case.blocked, point, point, 2e-3);
        case.tasks = case.tasks.iter().copied().filter(is_clear).collect();
        case.robots = case.robots.iter().copied().filter(is_clear).collect();
        let (ours, plain) = (
            case.plan(Objective::TotalDistance).unwrap(),
            Rpm::new(seed).plan(&case.request()).unwrap(),
        );
        check(&case, &ours);
        check(&case, &plain);
        assert_eq!(ours.unreachable, plain.unreachable);
        assert!(ours.distance <= plain.distance + 0.1, "seed {seed}");
    }
}

/// Floyd-Warshall over the places and a point off each corner of each blocked cell.
fn brute_force_lengths(case: &Case) -> Vec<Vec<f64>> {
    let layout = case.blocked.layout();
    let around = |cell| {
        [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]
            .map(|(x, y)| layout.centre(cell) + Vector::new(x, y) * 0.5001)
    };
    let corners = layout.cells().filter(|&cell| case.blocked[cell]).flat_map(around);
    let free = corners.filter(|&corner| case.blocked.at(corner) == Some(&false));
    let points: Vec<Point> = case.robots.iter().chain(&case.tasks).copied().chain(free).collect();
    let direct = |a: Point, b: Point| {
        if touches(&case.blocked, a, b, 0.0) { f64::INFINITY } else { (a - b).norm() }
    };
    let mut lengths: Vec<Vec<f64>> =
        points.iter().map(|&a| points.iter().map(|&b| direct(a, b)).collect()).collect();
    for by in 0..points.len() {
        let onward = lengths[by].clone();
        for row in &mut lengths {
            let to_by = row[by];
            row.iter_mut()
                .zip(&onward)
                .for_each(|(length, onward)| *length = length.min(to_by + onward));
        }
    }
    lengths
}

#[test]
fn path_lengths_are_the_shortest() {
    for seed in 0..16 {
        let case = Case::on(scattered(16, 20 + 5 * seed as usize, seed), 2, 40, seed);
        let (ours, shortest) = (path_lengths(&case.request()).unwrap(), brute_force_lengths(&case));
        for (ours, shortest) in
            ours.iter().zip(&shortest).flat_map(|(ours, shortest)| ours.iter().zip(shortest))
        {
            assert!(
                ours == shortest || (-0.03..0.03 + 0.02 * shortest).contains(&(ours - shortest)),
                "{ours} {shortest}"
            );
        }
    }
}

#[test]
fn no_path_slips_between_cells_that_meet_at_a_corner() {
    let case = drawn("#..\n.#.\n..#", &[[0.5, 0.5]], &[[2.5, 2.5], [1.5, 0.5], [1.5, 1.5]]);
    assert_eq!(case.plan(Objective::TotalDistance).unwrap().unreachable, [0, 2]);
    assert_eq!(Rpm::new(0).plan(&case.request()).unwrap().unreachable, [0, 2]);
}

#[test]
fn a_point_on_the_corner_of_blocked_cells_is_left_by_way_of_its_own_cell() {
    let case = drawn("....\n.#..\n..#.\n....", &[[2.0, 2.0]], &[[1.5, 1.5], [4.0, 4.0]]);
    let plan = case.plan(Objective::TotalDistance).unwrap();
    let points = plan.routes[0].path.points();
    assert!(plan.unreachable.is_empty() && points[0] == case.robots[0]);
    assert!(points[1..].windows(2).all(|leg| !touches(&case.blocked, leg[0], leg[1], 1e-3)));
}

#[test]
fn a_path_between_whole_coordinates_does_not_scrape_along_a_wall() {
    for map in [".....\n..#..\n.....\n.....", ".....\n.....\n..#..\n....."] {
        let case = drawn(map, &[[1.0, 2.0]], &[[4.0, 2.0]]);
        let plan = case.plan(Objective::TotalDistance).unwrap();
        check(&case, &plan);
        assert!((3.0..3.001).contains(&plan.distance));
    }
}

#[test]
#[ignore = "needs STALC_DATA"]
fn lengths_lie_between_the_bounds_that_published_grid_optima_give() {
    let read = |name: &str| {
        std::fs::read_to_string(std::env::var("STALC_DATA").expect("a folder") + "/grids/" + name)
            .expect(name)
    };
    for name in ["Berlin_0_256.map", "random512-25-0.map"] {
        let scenarios = read(&format!("{name}.scen"));
        let numbers = |line: &str| {
            line.split('\t').skip(4).map(|field| field.trim().parse().unwrap()).collect()
        };
        let trips: Vec<Vec<f64>> = scenarios.lines().skip(1).step_by(60).map(numbers).collect();
        let ends = |at: usize| {
            trips.iter().map(|trip| Point::new(trip[at] + 0.5, trip[at + 1] + 0.5)).collect()
        };
        let case = Case {
            blocked: parse_moving_ai(&read(name)).unwrap(),
            robots: ends(0),
            tasks: ends(2),
            return_to_base: false,
        };
        let lengths = path_lengths(&case.request()).unwrap();
        for (index, trip) in trips.iter().enumerate() {
            let straight = (case.robots[index] - case.tasks[index]).norm();
            assert!(
                (straight - 1e-3..trip[4] + 1e-3).contains(&lengths[index][trips.len() + index]),
                "{trip:?}"
            );
        }
    }
}
