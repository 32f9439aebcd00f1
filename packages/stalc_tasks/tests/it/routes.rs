//! Routes against exhaustive search.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_tasks::{Costs, Objective, RoutingSettings, Stop, assign, path_lengths};

use crate::cases::{Case, exhaustive};
use crate::paths::{check, drawn};

#[test]
fn small_cases_are_within_one_percent_of_the_optimum_on_average() {
    for (robots, tasks, return_to_base) in [(2, 4, false), (3, 6, false), (3, 6, true)] {
        let (mut distance, mut finish) = (0.0, 0.0);
        for seed in 0..30 {
            let case = Case { return_to_base, ..Case::as_in_paper(robots, tasks, seed) };
            let least = exhaustive(&path_lengths(&case.request()).unwrap(), robots, return_to_base);
            distance += case.plan(Objective::TotalDistance).unwrap().distance / least.0 / 30.0;
            finish += case.plan(Objective::EarliestFinish).unwrap().longest / least.1 / 30.0;
        }
        assert!(
            [distance, finish].iter().all(|ratio| (0.9999..1.01).contains(ratio)),
            "{distance} {finish}"
        );
    }
}

#[test]
fn the_papers_sizes_meet_their_targets() {
    for (robots, tasks, target) in [(8, 24, 150.0), (20, 60, 243.0), (3, 60, 303.0)] {
        let distance = |seed| {
            Case::as_in_paper(robots, tasks, seed).plan(Objective::TotalDistance).unwrap().distance
        };
        assert!((0..100).map(distance).sum::<f64>() / 100.0 <= target);
    }
}

#[test]
fn one_way_and_missing_legs_are_respected() {
    let mut excess = 0.0;
    for seed in 0..40 {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut leg = |from: usize| {
            if from >= 2 && rng.random_ratio(1, 8) {
                f64::INFINITY
            } else {
                f64::from(rng.random_range(1..50))
            }
        };
        let lengths: Vec<Vec<f64>> =
            (0..7).map(|from| (0..7).map(|_| leg(from)).collect()).collect();
        let index = |stop| match stop {
            Stop::Robot(robot) | Stop::Base(robot) => robot,
            Stop::Task(task) => 2 + task,
        };
        let costs = Costs::new(2, 5, false, |from, to| lengths[index(from)][index(to)]).unwrap();
        let assignment = assign(&costs, &RoutingSettings::default(), &[]);
        assert!(assignment.unreachable.is_empty());
        excess += assignment.costs.iter().sum::<f64>() / exhaustive(&lengths, 2, false).0 - 1.0;
    }
    assert!((0.0..0.01).contains(&(excess / 40.0)), "{excess}");
}

#[test]
fn a_wall_decides_who_is_nearer() {
    let map = "........\n.#######\n........";
    let case = drawn(map, &[[7.5, 2.5], [2.5, 0.5]], &[[7.5, 0.5]]);
    let plan = case.plan(Objective::TotalDistance).unwrap();
    check(&case, &plan);
    assert_eq!((plan.distance, &plan.routes[1].tasks), (5.0, &vec![0]));
}

#[test]
fn a_fleet_at_one_depot_spreads_out_only_for_the_earliest_finish() {
    let mut case = Case::as_in_paper(10, 40, 3);
    case.robots = vec![case.robots[0]; 10];
    let [short, quick] =
        [Objective::TotalDistance, Objective::EarliestFinish].map(|goal| case.plan(goal).unwrap());
    let furthest = path_lengths(&case.request()).unwrap()[0].iter().copied().fold(0.0, f64::max);
    assert!(
        short.distance < quick.distance && quick.longest < 1.1 * furthest,
        "{} {furthest}",
        quick.longest
    );
}

#[test]
fn the_number_of_threads_does_not_matter() {
    let case = Case::as_in_paper(10, 80, 1);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| case.plan(Objective::EarliestFinish).unwrap())
    };
    assert_eq!(on(1), on(3));
}
