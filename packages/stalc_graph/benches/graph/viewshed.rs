//! Our viewshed and GDAL's, on one thread each.

use std::collections::BTreeSet;

use stalc_grid::{Eye, Layout, Vector, Viewsheds};

use crate::peer::{Peer, TARGET_HEIGHT_M};
use crate::{missions, samples, square_site, timed};

/// Each time is the best of this many.
const ROUNDS: usize = 7;

fn sample_surfaces() -> impl Iterator<Item = (&'static str, Peer)> {
    samples().iter().map(|&name| (name, Peer::new(&missions::sample(name).0.surface_m)))
}

/// 64 eyes about a point off the middle, as one observer's draws would be, but no two in one cell.
fn cluster(peer: &Peer) -> Vec<Eye> {
    let layout = peer.terrain.layout();
    let corner = layout.origin + layout.size_m().component_mul(&Vector::new(0.35, 0.55));
    let near = |eye: Eye| layout.nearest_cell(corner + (eye.at - layout.origin) * 0.05);
    let mut taken = BTreeSet::new();
    let cells = peer.spread_eyes(256).into_iter().map(near).filter(|&cell| taken.insert(cell));
    cells.take(64).map(|cell| peer.eye(cell)).collect()
}

pub(crate) fn speed() {
    println!(
        "| Surface | Cells | GDAL, ns a cell | 64 eyes: AVX-512 | AVX2 | 8 eyes: portable | 1 eye: AVX-512 |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    let generated =
        std::iter::once_with(|| ("generated", Peer::new(&square_site(2000.0).0.surface_m)));
    for (name, peer) in sample_surfaces().chain(generated) {
        let (layout, eyes) = (peer.terrain.layout(), cluster(&peer));
        let ns_a_cell = |eyes: usize, work: &dyn Fn()| {
            1e9 * timed(work).1.cpu_s / (eyes * layout.cell_count()) as f64
        };
        // Each of our times includes getting the terrain ready.
        let ours = |(bits, count): (usize, usize)| {
            ns_a_cell(count, &|| {
                let mut viewsheds = Viewsheds::new(&peer.terrain, TARGET_HEIGHT_M);
                viewsheds.limit_vector_bits(bits);
                std::hint::black_box(viewsheds.count(&eyes[..count]));
            })
        };
        // All take turns, so that a busy spell of the machine does not fall on one alone.
        let (mut gdal_ns, mut our_ns) = (f64::INFINITY, [f64::INFINITY; 4]);
        for _ in 0..ROUNDS {
            let gdal = || eyes[..4].iter().for_each(|&eye| drop(peer.viewshed(eye)));
            gdal_ns = gdal_ns.min(ns_a_cell(4, &gdal));
            for (best_ns, run) in our_ns.iter_mut().zip([(512, 64), (256, 64), (0, 8), (512, 1)]) {
                *best_ns = best_ns.min(ours(run));
            }
        }
        let columns = our_ns.map(|ns| format!("{ns:.2} ({:.1}x)", gdal_ns / ns));
        let Layout { columns: width, rows, .. } = layout;
        println!("| {name} | {width} x {rows} | {gdal_ns:.1} | {} |", columns.join(" | "));
    }
}

pub(crate) fn agreement() {
    println!("| Surface | Cells seen by ray casting | Wrong: ours | Wrong: GDAL |");
    println!("| --- | --- | --- | --- |");
    for (name, peer) in sample_surfaces() {
        let (eyes, cells) = (peer.spread_eyes(16), peer.terrain.layout().cell_count());
        let shares = peer
            .agreement(&eyes)
            .map(|n| format!("{:.2}%", 100.0 * n as f64 / (16 * cells) as f64));
        println!("| {name} | {} |", shares.join(" | "));
    }
}
