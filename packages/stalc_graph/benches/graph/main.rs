//! Viewsheds and whole graphs beside GDAL, and the graphs of the sample missions.
//!
//! `cargo bench -p stalc_graph -- [viewshed] [agreement] [growth] [missions] [replan]`; without a
//! name, all. What needs real terrain is left out unless `STALC_DATA` names the sample data.

#[path = "../../tests/it/missions.rs"]
mod missions;
#[path = "../../tests/it/peer.rs"]
mod peer;
mod viewshed;
mod whole;

use std::sync::Arc;
use std::time::Instant;

use cpu_time::ProcessTime;
use stalc_graph::GraphRequest;
use stalc_grid::{Observer, Point, Terrain};
use stalc_mission::Recipe;

fn main() {
    let names: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let tables: [(&str, fn()); 5] = [
        ("growth", whole::growth),
        ("viewshed", viewshed::speed),
        ("agreement", viewshed::agreement),
        ("missions", whole::missions),
        ("replan", whole::replan),
    ];
    for (name, print) in tables {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            print();
            println!();
        }
    }
}

fn samples() -> &'static [&'static str] {
    if std::env::var_os("STALC_DATA").is_some() { &missions::SAMPLES } else { &[] }
}

/// A generated site of 1 m cells, with two observers of 64 draws whose range covers all of it.
fn square_site(side_m: f64) -> (Arc<Terrain>, GraphRequest) {
    let (terrain, mut request) = missions::generated(&Recipe::new(1, side_m, 4));
    let observer = |(x, y)| Observer::new(Point::new(x, y) * side_m, 20.0, 2.0, 1.5 * side_m);
    request.observers = [(0.35, 0.6), (0.65, 0.4)].map(observer).into();
    (terrain, request)
}

struct Timing {
    cpu_s: f64,
    wall_s: f64,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Timing) {
    let (cpu, wall) = (ProcessTime::now(), Instant::now());
    let result = std::hint::black_box(work());
    (result, Timing { cpu_s: cpu.elapsed().as_secs_f64(), wall_s: wall.elapsed().as_secs_f64() })
}
