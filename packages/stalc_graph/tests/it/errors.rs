//! Requests that have no graph.

use stalc_graph::GraphRequest;
use stalc_grid::{Point, Polygon};

use crate::drawn::crossing;

fn check(change: impl FnOnce(&mut GraphRequest), expected: &str) {
    let mut site = crossing();
    change(&mut site.request);
    let message = site.generate().expect_err("the request is refused").to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn places_that_cannot_be_used_are_named() {
    check(|it| it.robots[1].at = Point::new(9.0, 9.0), "robot r1 starts inside an obstacle");
    check(|it| it.robots[2].at.x = -1.0, "robot r2 starts outside the terrain");
    check(|it| it.goals[0].at = Point::new(9.0, 9.0), "goal 1 lies inside an obstacle");
    check(
        |it| it.keep_outs.push(Polygon::around(it.goals[0].at, 9.0)),
        "goal 1 lies inside a keep-out",
    );
    check(|it| it.goals[0].at = Point::new(70.0, 9.0), "no drivable way to it for r0, r1, r2");
    check(
        |it| it.robots[0].at = Point::new(70.0, 9.0),
        "needs 3 robot(s), and there is no drivable way to it for r0",
    );
    check(|it| it.observers[0].at.y = -500.0, "observers[0].at: lies outside the terrain");
}

#[test]
fn senseless_values_are_named() {
    check(|it| it.settings.haste = f64::NAN, "haste: must be from 0 to 1, not NaN");
    check(|it| it.robot_radius_m = -1.0, "robot_radius_m");
    check(|it| it.observers[0].draws = 0, "observers[0].draws");
    check(|it| it.observers[0].covariance_m2 = [[1.0, 5.0], [5.0, 1.0]], "observers[0].covariance");
    check(|it| it.robots[0].at.x = f64::INFINITY, "robots[0].at");
    check(|it| it.robots[1].name = "r0".to_owned(), "r0 is used twice");
    check(|it| it.goals[0].robots = 4, "need 4 robot(s), but the team has 3");
    check(|it| it.keep_outs.push(Polygon { corners: vec![] }), "keep_outs[0]");
    check(|it| it.closures = vec![Point::origin(); 1_001], "number of closures");
    check(
        |it| it.keep_outs = vec![Polygon::around(Point::origin(), 1.0); 2_001],
        "number of keep_outs",
    );
}

#[test]
fn a_spare_robot_that_is_cut_off_is_no_error() {
    let mut site = crossing();
    (site.request.robots[0].at, site.request.goals[0].robots) = (Point::new(70.0, 9.0), 2);
    assert_eq!(site.generate().unwrap().problem.start.len(), 2);
}

#[test]
fn a_goal_under_a_small_keep_out_moves_aside() {
    let mut site = crossing();
    let goal = site.request.goals[0].at;
    site.request.keep_outs.push(Polygon::around(goal, 1.5));
    assert!((2.5..5.0).contains(&(site.generate().unwrap().nodes[0].at - goal).norm()));
}
