//! Missions as requests, for the tests and the benchmark.

use std::sync::Arc;

use stalc_graph::{CoverGraph, Goal, GraphRequest, Start};
use stalc_grid::{Path, Terrain};
use stalc_mission::Recipe;
use stalc_planner::{Limits, Plan, Route};

type Mission = stalc_mission::Mission<serde_json::Value>;

pub(crate) const SAMPLES: [&str; 3] = ["oak_savanna", "bare_hills", "canal_town"];

/// A mission from the folder that `STALC_DATA` names.
pub(crate) fn sample(name: &str) -> (Arc<Terrain>, GraphRequest) {
    let folder = std::env::var("STALC_DATA").expect("STALC_DATA names the sample data");
    load(format!("{folder}/missions/{name}.yaml").as_ref())
}

pub(crate) fn load(path: &std::path::Path) -> (Arc<Terrain>, GraphRequest) {
    split(Mission::load(path).expect("the mission is valid"))
}

pub(crate) fn generated(recipe: &Recipe) -> (Arc<Terrain>, GraphRequest) {
    split(stalc_mission::generate(recipe))
}

fn split(mission: Mission) -> (Arc<Terrain>, GraphRequest) {
    let mut request = GraphRequest::default();
    request.observers = mission.observers;
    request.keep_outs = mission.keep_outs;
    request.robots = mission.robots.into_iter().map(|it| Start::new(it.name, it.at)).collect();
    request.goals = mission.goals.iter().map(|it| Goal::new(it.at, it.robots)).collect();
    (mission.terrain, request)
}

/// The plan that about 0.3 s of work finds.
pub(crate) fn plan(graph: &CoverGraph) -> Plan {
    let limits = Limits::default().with_work(Limits::WORK_PER_SECOND * 3 / 10);
    graph.sheltered(stalc_planner::solve(&graph.problem, &limits).expect("the problem has a plan"))
}

/// All that a robot drives on its route.
pub(crate) fn driven(graph: &CoverGraph, route: &Route) -> Path {
    let nodes: Vec<usize> = route.nodes.iter().filter_map(|id| graph.node_index(id)).collect();
    let mut driven = Path::at(graph.nodes[nodes[0]].at);
    for path in nodes.windows(2).filter_map(|step| graph.path(step[0], step[1])) {
        driven.extend(path.points().iter().copied());
    }
    driven
}

/// The most exposure that any robot meets, and that of the first robot's shortest path.
pub(crate) fn exposures(graph: &CoverGraph, request: &GraphRequest, plan: &Plan) -> (f64, f64) {
    let planned = plan.routes.iter().map(|route| graph.field.exposure(&driven(graph, route)));
    let shortest = graph.field.shortest_path(request.robots[0].at, request.goals[0].at);
    (planned.fold(0.0, f64::max), graph.field.exposure(&shortest.expect("the goal can be reached")))
}
