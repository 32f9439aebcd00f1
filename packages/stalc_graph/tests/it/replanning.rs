//! Requests that follow one another.

use std::sync::Arc;

use stalc_graph::{CoverGraph, GraphError, GraphGenerator};
use stalc_grid::{Path, Point, Vector};

use crate::drawn::{Drawn, crossing, two_ways};
use crate::missions::{driven, plan};

fn route(graph: &CoverGraph) -> Path {
    driven(graph, &plan(graph).routes[0])
}

#[test]
fn robots_in_mid_edge_start_on_a_temporary_node_that_leads_both_ways() {
    let mut site = two_ways();
    let before = site.generate().unwrap();
    let edges = before.edges.iter().filter(|edge| edge.exposure < 1.0);
    let edge = edges.max_by(|a, b| a.path.length_m().total_cmp(&b.path.length_m())).unwrap();
    for (i, robot) in site.request.robots.iter_mut().enumerate() {
        robot.at =
            edge.path.point_at(edge.path.length_m() / 2.0 + 4.0 * i as f64) + Vector::new(0.2, 0.2);
    }
    let after = site.generate().unwrap();

    assert!(Arc::ptr_eq(&before.field, &after.field));
    assert!(after.nodes.starts_with(&before.nodes) && after.edges.starts_with(&before.edges));
    assert_eq!(after.problem.start.keys().collect::<Vec<_>>(), ["t1"]);
    let temporary = after.node_index("t1").unwrap();
    let both_m = [edge.from, edge.to].map(|end| after.path(temporary, end).unwrap().length_m());
    assert!(both_m[0] + both_m[1] < edge.path.length_m() + 2.0);
}

#[test]
fn a_closure_sends_the_team_the_other_way_until_it_is_lifted() {
    let mut site = two_ways();
    let before = site.generate().unwrap();
    let closure = route(&before).point_at(route(&before).length_m() / 2.0);
    site.request.closures.push(closure);
    let closed = site.generate().unwrap();
    assert_eq!(closed.nodes, before.nodes);
    assert!(route(&closed).distance_m(closure) > 40.0);
    site.request.closures.clear();
    assert_eq!(site.generate().unwrap().edges, before.edges);
}

#[test]
fn a_robot_at_a_closure_turns_back() {
    let mut site = two_ways();
    let way = route(&site.generate().unwrap());
    let closure = way.point_at(way.length_m() / 2.0);
    site.request.closures.push(closure);
    for (i, robot) in site.request.robots.iter_mut().enumerate() {
        robot.at = way.point_at(way.length_m() / 2.0 - 2.0 - 4.0 * i as f64);
    }
    assert!(route(&site.generate().unwrap()).points().iter().any(|point| point.y < 30.0));
}

#[test]
fn the_only_way_is_reopened_round_a_closure_if_there_is_room() {
    for (side, has_room) in [('.', true), ('#', false)] {
        let walls = side.to_string().repeat(8);
        let mut site = Drawn::new(&format!("..{walls}..\nr..........G\n..{walls}.."), 6.0, 1.0);
        site.request.closures.push(Point::new(36.0, 9.0));
        match site.generate() {
            Ok(_) => assert!(has_room),
            Err(error) => assert!(!has_room && matches!(error, GraphError::GoalCutOff { .. })),
        }
    }
}

#[test]
fn a_changed_request_gives_what_a_fresh_generator_would() {
    let mut site = crossing();
    let mut second = site.request.observers[0].clone();
    (second.at, second.range_m) = (Point::new(30.0, 50.0), 20.0);
    site.request.observers.push(second);
    let mut previous = site.generate().unwrap();
    let changes: [fn(&mut Drawn); 6] = [
        |site| site.request.observers[1].at.x += 70.0,
        |site| site.request.seed += 1,
        |site| site.request.settings.robot_height_m = 9.0,
        |site| _ = site.request.observers.remove(0),
        |site| {
            site.request.keep_outs.push(stalc_grid::Polygon::around(Point::new(50.0, 42.0), 6.0))
        },
        |site| site.request.goals[0].at.y -= 8.0,
    ];
    for change in changes {
        change(&mut site);
        let graph = site.generate().unwrap();
        let fresh = GraphGenerator::new(site.terrain.clone()).generate(&site.request).unwrap();
        assert!(graph.field.visibility == fresh.field.visibility && graph.problem == fresh.problem);
        assert!(
            graph.field.visibility != previous.field.visibility || graph.edges != previous.edges
        );
        previous = graph;
    }
}

#[test]
fn robots_that_have_left_cover_go_on_under_the_watch_that_they_had() {
    let mut site = crossing();
    let before = site.generate().unwrap();
    let crossing = before.edges.iter().find(|edge| edge.exposure > 20.0).unwrap();
    let exposed = crossing.path.samples(1.0).filter(|&(_, at)| !before.field.in_cover(at));
    let edge_x = exposed.map(|(_, at)| at.x).fold(f64::INFINITY, f64::min);
    for (robot, ahead_m) in site.request.robots.iter_mut().zip([-14.0, 8.0, 12.0]) {
        robot.at = Point::new(edge_x + ahead_m, crossing.path.start().y);
    }
    site.request.seed += 1;
    let after = site.generate().unwrap();
    let plan = plan(&after);
    for route in plan.routes.iter().filter(|route| route.robot != "r0") {
        assert!(driven(&after, route).points().iter().all(|at| at.x > edge_x), "{route:?}");
    }
    assert_eq!(plan.steps[0].watches[0].robots, ["r0"]);
}
