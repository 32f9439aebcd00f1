//! Odd and faulty input.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use stalc_grid::Cell;
use stalc_tasks::{Costs, Objective, Rpm, TaskError, parse_moving_ai};

use crate::paths::{check, drawn, touches};

const MAP: &str = "....\n.#..\n....";

#[test]
fn empty_lists_and_doubled_points_get_an_answer() {
    let (here, there) = ([0.5, 0.5], [3.5, 0.5]);
    for (case, distance, unreachable) in [
        (drawn(MAP, &[], &[]), 0.0, 0),
        (drawn(MAP, &[here], &[]), 0.0, 0),
        (drawn(MAP, &[], &[here, there]), 0.0, 2),
        (drawn(MAP, &[here, here], &[here, here]), 0.0, 0),
        (drawn(MAP, &[here], &[there, here, there]), 3.0, 0),
    ] {
        for plan in [
            case.plan(Objective::TotalDistance),
            case.plan(Objective::EarliestFinish),
            Rpm::new(0).plan(&case.request()),
        ] {
            let plan = plan.unwrap();
            check(&case, &plan);
            assert_eq!((plan.distance, plan.unreachable.len()), (distance, unreachable));
        }
    }
}

#[test]
fn faults_are_named() {
    let error = |robots: &[[f64; 2]], tasks: &[[f64; 2]]| {
        drawn(MAP, robots, tasks).plan(Objective::TotalDistance).unwrap_err().to_string()
    };
    assert_eq!(error(&[[0.5, 0.5]], &[[1.0, 0.5], [4.1, 0.5]]), "`tasks[1]` is off the map");
    assert_eq!(error(&[[f64::NAN, 0.5]], &[]), "`robots[0]` is off the map");
    assert_eq!(error(&[[1.5, 1.5]], &[]), "`robots[0]` stands in a blocked cell");
    assert_eq!(error(&[], &[[0.5, 0.5]; 5001]), "too many tasks: the limit is 5000");
    assert!(Costs::new(1, 1, false, |_, _| f64::NAN).is_err());
}

#[test]
fn a_moving_ai_map_has_its_first_line_as_row_zero() {
    let map = parse_moving_ai("type octile\r\nheight 2\r\nwidth\t3\r\nmap\r\n.@T\r\nGS.\r\n\r\n")
        .unwrap();
    assert_eq!(map.values(), [false, true, true, false, false, false]);
    assert!(map[Cell::new(1, 0)]);
}

#[test]
fn a_faulty_map_is_refused_with_its_line() {
    for (text, faulty) in [
        ("height 2\nwidth 2\nmap\n..\n.", 5),
        ("height 2\nwidth 2\nmap\n..", 4),
        ("height 1\nwidth 2\nmap\n.x", 4),
        ("height 1\nwidth 99999999\nmap", 2),
        ("height 1\nmap", 2),
        ("", 1),
    ] {
        assert!(
            matches!(parse_moving_ai(text), Err(TaskError::BadMap { line, .. }) if line == faulty),
            "{text}"
        );
    }
}

fn coordinate() -> impl Strategy<Value = f64> {
    let near_a_line =
        (0..=5, prop::sample::select(vec![0.0, 1e-15, -1e-15, 0.003, 0.005, -0.005, 0.01, -0.01]));
    prop_oneof![
        0.0..5.0,
        near_a_line.prop_map(|(line, off)| (f64::from(line) + off).clamp(0.0, 5.0))
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_map_text_panics(lines in prop::collection::vec(prop::sample::select(vec![
        "type octile", "height 2", "height 0", "width 2", "width -1", "width é", "map", "..", "@é", ".", "",
    ]), 0..8)) {
        if let Ok(map) = parse_moving_ai(&lines.join("\n")) {
            prop_assert_eq!(map.values().len(), 4);
        }
    }

    #[test]
    fn points_on_and_near_grid_lines_reach_what_a_flood_fill_reaches_untouched(
        cells in prop::collection::vec(prop::bool::weighted(0.25), 25),
        robot in [coordinate(), coordinate()],
        tasks in prop::collection::vec([coordinate(), coordinate()], 0..6),
    ) {
        let mut case = drawn(&".....\n".repeat(5), &[robot], &tasks);
        case.blocked.values_mut().copy_from_slice(&cells);
        let is_clear = |at| !touches(&case.blocked, at, at, 0.0);
        for route in case.plan(Objective::TotalDistance).into_iter().flat_map(|plan| plan.routes) {
            for leg in route.path.points().windows(2).filter(|leg| is_clear(leg[0]) && is_clear(leg[1])) {
                prop_assert!(!touches(&case.blocked, leg[0], leg[1], 0.0), "{leg:?}");
            }
        }
        let unreachable = |plan: Result<stalc_tasks::TaskPlan, _>| plan.map(|plan| plan.unreachable);
        prop_assert_eq!(unreachable(case.plan(Objective::TotalDistance)), unreachable(Rpm::new(0).plan(&case.request())));
    }
}

#[test]
fn a_stored_plan_of_version_1_opens() {
    let plan: stalc_tasks::TaskPlan =
        serde_json::from_str(include_str!("../fixtures/plan_v1.json")).unwrap();
    assert_eq!((plan.routes[0].path.length_m(), plan.unreachable), (plan.distance, vec![0]));
}
