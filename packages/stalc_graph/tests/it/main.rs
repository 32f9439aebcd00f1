//! Graphs of drawn, generated and real terrain.

mod drawn;
mod errors;
mod graphs;
mod missions;
mod paths;
mod peer;
mod replanning;
mod sites;

use stalc_graph::{CoverGraph, GraphRequest};
use stalc_grid::{Path, Point, Terrain};

/// Holds a graph to all that it promises.
fn check(terrain: &Terrain, request: &GraphRequest, graph: &CoverGraph) {
    let (field, settings) = (&graph.field, &request.settings);
    assert_eq!(graph.problem.validate(), Ok(()));
    assert!(graph.nodes.iter().map(|it| &it.id).eq(graph.problem.nodes.iter().map(|it| &it.id)));
    assert_eq!(graph.edges.len(), graph.problem.edges.len());
    for (edge, priced) in graph.edges.iter().zip(&graph.problem.edges) {
        let (from, to) = (&graph.nodes[edge.from], &graph.nodes[edge.to]);
        assert_eq!((&from.id, &to.id), (&priced.from, &priced.to));
        assert!((edge.path.start() - from.at).norm() + (edge.path.end() - to.at).norm() < 1e-5);
        assert!(least_clearance_m(graph, &edge.path) > request.robot_radius_m, "{priced:?}");
        assert!(priced.cost > edge.exposure && priced.min_cost > Some(0.099 * edge.exposure));
        // The only way to a node that is itself at a closure leads there.
        let closed = |&closure: &Point| {
            let ends_m = [from, to].map(|node| (node.at - closure).norm());
            edge.path.distance_m(closure) < settings.closure_radius_m
                && ends_m[0].min(ends_m[1]) >= settings.closure_radius_m
        };
        assert!(!request.closures.iter().any(closed), "{priced:?}");
    }

    assert_eq!(graph.lookouts.len(), graph.problem.overwatch.len());
    for (lookout, overwatch) in graph.lookouts.iter().zip(&graph.problem.overwatch) {
        let (node, edge) = (&graph.nodes[lookout.node], &graph.edges[lookout.edge]);
        assert!(node.id == overwatch.node && field.in_cover(lookout.at));
        assert!((lookout.at - node.at).norm() <= settings.lookout_radius_m);
        let (mut seen, mut all) = (0.0, 0.0);
        for (_, point) in edge.path.samples(0.5) {
            let in_view = terrain.sees(lookout.at, settings.sensor_height_m, point, 1.0);
            all += field.exposure_per_m(point);
            seen += if in_view { field.exposure_per_m(point) } else { 0.0 };
        }
        assert!(seen / all > lookout.share - 0.2, "{overwatch:?} sees {}", seen / all);
        assert!(overwatch.benefit <= settings.max_relief_share * edge.exposure);
    }

    let plan = missions::plan(graph);
    for route in &plan.routes {
        let robot = request.robots.iter().find(|robot| robot.name == route.robot).expect("named");
        let start = &graph.nodes[graph.node_index(&route.nodes[0]).expect("a node")];
        assert!(field.least_exposed_path(robot.at, start.at).is_some());
    }
    for goal in &request.goals {
        let ends = plan.routes.iter().map(|route| missions::driven(graph, route).end());
        assert!(ends.filter(|end| (end - goal.at).norm() <= 5.0).count() >= goal.robots);
    }
}

fn least_clearance_m(graph: &CoverGraph, path: &Path) -> f64 {
    let clearances_m = path.samples(0.2).map(|(_, point)| graph.field.clearance.at_m(point, 3.0));
    clearances_m.fold(f64::INFINITY, f64::min)
}
