//! `graph.geojson`: the graph and the mission's places, each feature with a `kind`.

use serde_json::{Value, json};
use stalc_graph::CoverGraph;
use stalc_grid::Point;
use stalc_sim::Scenario;

pub(super) fn features(scenario: &Scenario, graph: &CoverGraph) -> Value {
    let position = |point: &Point| scenario.mission.georeference.geojson_position(*point);
    let point = |at: &Point, properties| {
        feature(json!({"type": "Point", "coordinates": position(at)}), properties)
    };
    let line = |points: &[Point], properties| {
        // A line needs two positions, even if it has no length.
        let coordinates: Vec<_> =
            points.iter().cycle().take(points.len().max(2)).map(position).collect();
        feature(json!({"type": "LineString", "coordinates": coordinates}), properties)
    };

    let edges = graph.edges.iter().zip(&graph.problem.edges).map(|(edge, priced)| {
        let properties = json!({
            "kind": "edge", "from": priced.from, "to": priced.to, "cost": priced.cost,
            "exposure": edge.exposure, "length_m": edge.path.length_m(),
        });
        line(edge.path.points(), properties)
    });
    let overwatch = graph.lookouts.iter().zip(&graph.problem.overwatch).map(|(lookout, watch)| {
        let path = &graph.edges[lookout.edge].path;
        let properties = json!({
            "kind": "overwatch", "node": watch.node, "from": watch.from, "to": watch.to,
            "benefit": watch.benefit,
        });
        line(&[lookout.at, path.point_at(path.length_m() / 2.0)], properties)
    });
    let nodes = graph.nodes.iter().map(|node| {
        point(&node.at, json!({"kind": "node", "name": node.id, "in_cover": node.in_cover}))
    });
    let orders = &scenario.orders;
    let robots = orders
        .robots
        .iter()
        .map(|robot| point(&robot.at, json!({"kind": "robot", "name": robot.name})));
    let observers =
        orders.observers.iter().map(|observer| point(&observer.at, json!({"kind": "observer"})));
    let goals = orders
        .goals
        .iter()
        .map(|goal| point(&goal.at, json!({"kind": "goal", "robots": goal.robots})));
    let tasks =
        orders.tasks.iter().map(|task| point(&task.at, json!({"kind": "task", "task": task.id})));

    let features: Vec<Value> = edges
        .chain(overwatch)
        .chain(nodes)
        .chain(robots)
        .chain(observers)
        .chain(goals)
        .chain(tasks)
        .collect();
    json!({"type": "FeatureCollection", "version": 1, "features": features})
}

fn feature(geometry: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": geometry, "properties": properties})
}
