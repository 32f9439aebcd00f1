//! Whole graphs: their time, their memory, and the plans that they lead to.

use procfs_core::FromRead;
use procfs_core::process::Status;
use stalc_graph::{GraphGenerator, GraphRequest};
use stalc_grid::Vector;

use crate::missions::{exposures, plan, sample};
use crate::peer::Peer;
use crate::{samples, square_site, timed};

/// The process's peak resident memory since the last call; NaN where Linux does not tell.
fn take_peak_mb() -> f64 {
    let peak_kb = Status::from_file("/proc/self/status").ok().and_then(|status| status.vmhwm);
    let was_reset = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    peak_kb.filter(|_| was_reset).map_or(f64::NAN, |kb| kb as f64 / 1024.0)
}

pub(crate) fn growth() {
    println!("| Cells | Nodes | Edges | Wall s | CPU s | Peak MB | GDAL's 128 viewsheds, s |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for side_m in [632.0, 2000.0] {
        let (terrain, request) = square_site(side_m);
        take_peak_mb();
        let (graph, time) = timed(|| GraphGenerator::new(terrain.clone()).generate(&request));
        let (graph, peak_mb) = (graph.expect("the site can be crossed"), take_peak_mb());

        let peer = Peer::new(&terrain.surface_m);
        let eyes = request.observers.iter().flat_map(|observer| observer.draw_eyes(&terrain, 0));
        let ((), gdal) = timed(|| eyes.for_each(|eye| drop(peer.viewshed(eye))));
        let (nodes, edges) = (graph.nodes.len(), graph.edges.len());
        println!(
            "| {side_m} x {side_m} | {nodes} | {edges} | {:.2} | {:.2} | {peak_mb:.0} | {:.2} |",
            time.wall_s, time.cpu_s, gdal.cpu_s
        );
    }
}

pub(crate) fn missions() {
    println!(
        "| Mission | Nodes | Edges | Planned exposure | Shortest path's | Worst share | Watched moves |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for &name in samples() {
        let (terrain, request) = sample(name);
        let run = |seed: u64| {
            let mut request = request.clone();
            request.seed = seed;
            let graph = GraphGenerator::new(terrain.clone()).generate(&request).expect("a graph");
            let plan = plan(&graph);
            let (planned, shortest) = exposures(&graph, &request, &plan);
            let watched = plan.steps.iter().flat_map(|step| {
                step.moves.iter().filter(|it| {
                    step.watches.iter().any(|w| (&w.from, &w.to) == (&it.from, &it.to))
                })
            });
            let [nodes, edges, watched] =
                [graph.nodes.len(), graph.edges.len(), watched.count()].map(|n| n as f64);
            [nodes, edges, planned, shortest, 100.0 * planned / shortest, watched]
        };
        let runs: Vec<_> = (1..=5).map(run).collect();
        let least = |i: usize| runs.iter().map(|run| run[i]).fold(f64::INFINITY, f64::min);
        let most = |i: usize| runs.iter().map(|run| run[i]).fold(0.0, f64::max);
        let ranges = [0, 1, 2, 3, 5].map(|i| format!("{:.0} to {:.0}", least(i), most(i)));
        println!("| {name} | {} | {:.0}% | {} |", ranges[..4].join(" | "), most(4), ranges[4]);
    }
}

pub(crate) fn replan() {
    println!("| Mission | First graph, ms | Observer moved | Robots moved | Haste changed |");
    println!("| --- | --- | --- | --- | --- |");
    for &name in samples() {
        let (terrain, mut request) = sample(name);
        let mut generator = GraphGenerator::new(terrain);
        let mut again = |request: &GraphRequest| {
            let (graph, time) = timed(|| generator.generate(request));
            (graph.expect("a graph"), format!("{:.0}", 1e3 * time.wall_s))
        };
        let (_, first) = again(&request);
        request.observers[0].at += Vector::new(-10.0, 5.0);
        let (graph, observer) = again(&request);
        request.settings.haste = 0.7;
        let (_, haste) = again(&request);
        let paths = graph.edges.iter().map(|edge| &edge.path);
        let path = paths.max_by(|a, b| a.length_m().total_cmp(&b.length_m())).expect("an edge");
        request.robots.iter_mut().for_each(|robot| robot.at = path.point_at(path.length_m() / 2.0));
        println!("| {name} | {first} | {observer} | {} | {haste} |", again(&request).1);
    }
}
