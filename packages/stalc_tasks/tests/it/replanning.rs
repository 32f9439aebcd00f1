//! Planning again and again while things move.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use stalc_grid::{Cell, Point, Vector};
use stalc_tasks::{Costs, Objective, RoutingSettings, Rpm, Stop, TaskPlan, assign, plan};

use crate::cases::{Case, scattered};
use crate::paths::{check, drawn};

fn tasks_of(plan: &TaskPlan) -> Vec<Vec<usize>> {
    plan.routes.iter().map(|route| route.tasks.clone()).collect()
}

/// How often the routes change while every point trembles by 10 cm, after ten rounds to settle.
fn changes_under_noise(objective: Objective, remembers: bool) -> usize {
    let still = Case::on(scattered(50, 0, 0), 5, 30, 2);
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    let mut settings = RoutingSettings::default();
    settings.objective = objective;
    let (mut routes, mut changes) = (Vec::new(), 0);
    for round in 0..60 {
        let mut shaken = |points: &[Point]| -> Vec<Point> {
            points
                .iter()
                .map(|point| point * 0.99 + Vector::new(rng.random(), rng.random()) * 0.1)
                .collect()
        };
        let case = Case {
            robots: shaken(&still.robots),
            tasks: shaken(&still.tasks),
            blocked: still.blocked.clone(),
            ..still
        };
        let previous = if remembers { &routes[..] } else { &[] };
        let new = tasks_of(&plan(&case.request(), &settings, previous).expect("a plan"));
        changes += usize::from(round >= 10 && new != routes);
        routes = new;
    }
    changes
}

#[test]
fn noise_does_not_make_assignments_flap() {
    for objective in [Objective::TotalDistance, Objective::EarliestFinish] {
        assert!(changes_under_noise(objective, false) > 5);
        assert_eq!(changes_under_noise(objective, true), 0, "{objective:?}");
    }
}

#[test]
fn a_task_that_drifts_to_another_robot_is_handed_over_once_and_late() {
    let mut routes = Vec::new();
    let owner_at = |x: f64| {
        let costs =
            Costs::new(2, 1, false, |from, _| if from == Stop::Robot(0) { x } else { 100.0 - x })
                .unwrap();
        routes = assign(&costs, &RoutingSettings::default(), &routes).routes;
        routes[1].len()
    };
    assert_eq!([40.0, 49.0, 52.0, 55.0, 52.0, 49.0, 45.0].map(owner_at), [0, 0, 0, 1, 1, 1, 0]);
}

#[test]
fn stale_previous_routes_are_mended() {
    let case = drawn("..#..", &[[0.5, 0.5], [4.5, 0.5]], &[[1.5, 0.5], [2.5, 0.5], [3.5, 0.5]]);
    let stale = [vec![2, 1, 99, usize::MAX], vec![0, 0], vec![2]];
    let plan = plan(&case.request(), &RoutingSettings::default(), &stale).unwrap();
    assert_eq!((tasks_of(&plan), plan.unreachable), (vec![vec![0], vec![2]], vec![1]));
}

/// Drives until no task is left, while a task drifts and a wall slides. Returns the rounds taken.
fn drive(mut replan: impl FnMut(&Case, &[Vec<usize>]) -> TaskPlan) -> usize {
    let mut case = Case::on(scattered(30, 0, 0), 3, 12, 5);
    let mut routes: Vec<Vec<usize>> = Vec::new();
    for round in 0..200 {
        case.tasks[0].y = (case.tasks[0].y + 0.2).min(29.0);
        case.blocked.values_mut().fill(false);
        for cell in (0..10).map(|row| Cell::new(15, (round / 4 + row) % 30)) {
            let centre = case.blocked.layout().centre(cell);
            case.blocked[cell] =
                case.robots.iter().chain(&case.tasks).all(|at| (at - centre).amax() > 0.51);
        }
        let plan = replan(&case, &routes);
        check(&case, &plan);
        routes = tasks_of(&plan);
        for (robot, route) in case.robots.iter_mut().zip(&plan.routes) {
            *robot = route.path.point_at(0.5);
        }
        while let Some(done) =
            case.tasks.iter().position(|task| case.robots.iter().any(|at| (at - task).norm() < 0.6))
        {
            case.tasks.remove(done);
            routes.iter_mut().for_each(|route| route.retain(|&task| task != done));
            routes.iter_mut().flatten().for_each(|task| *task -= usize::from(*task > done));
        }
        if case.tasks.is_empty() {
            return round;
        }
    }
    usize::MAX
}

#[test]
fn both_methods_finish_while_a_task_and_a_wall_move() {
    assert!(
        drive(|case, routes| plan(&case.request(), &RoutingSettings::default(), routes).unwrap())
            < 200
    );
    let mut rpm = Rpm::new(0);
    assert!(drive(|case, _| rpm.plan(&case.request()).unwrap()) < 200);
}

#[test]
fn plain_rpm_keeps_its_clusters_from_call_to_call() {
    let case = Case::as_in_paper(6, 40, 0);
    let mut rpm = Rpm::new(0);
    let first = rpm.plan(&case.request()).unwrap();
    assert_eq!(rpm.plan(&case.request()).unwrap(), first);
    assert_ne!(Rpm::new(1).plan(&case.request()).unwrap(), first);
}
