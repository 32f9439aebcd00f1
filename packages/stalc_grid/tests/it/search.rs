use std::ops::ControlFlow;

use proptest::prelude::*;
use rayon::prelude::*;
use stalc_grid::{Cell, Grid, Lattice, Layout};

use crate::maps;

/// Bellman and Ford's relaxation, with the rule on corners written out.
fn relaxed_costs(blocked: &Grid<bool>, source: usize, cost: impl Fn(usize) -> f32) -> Vec<f32> {
    let layout = blocked.layout();
    let mut moves = Vec::new();
    for (a, b) in layout.cells().flat_map(|a| layout.cells().map(move |b| (a, b))) {
        let (columns, rows) = (a.column.abs_diff(b.column), a.row.abs_diff(b.row));
        let touched = [a, b, Cell::new(a.column, b.row), Cell::new(b.column, a.row)];
        if columns.max(rows) == 1 && touched.iter().all(|&cell| !blocked[cell]) {
            moves.push((layout.index(a), layout.index(b), ((columns + rows) as f32).sqrt()));
        }
    }
    let mut costs = vec![f32::INFINITY; layout.cell_count()];
    costs[source] = 0.0;
    loop {
        let before = costs.clone();
        for &(a, b, length) in &moves {
            costs[b] = costs[b].min(costs[a] + length * (cost(a) + cost(b)) / 2.0);
        }
        if costs == before {
            return costs;
        }
    }
}

proptest! {
    #[test]
    fn costs_match_exhaustive_relaxation(blocked in maps(), salt in 1..1000_usize, dearest in 1..2800_usize) {
        let source = salt % blocked.layout().cell_count();
        let cost = |index: usize| 1.0 + ((index * index * salt) % dearest) as f32 * 0.99;
        let lattice = Lattice::new(&blocked.map(|blocked| !blocked));
        let tree = lattice.search(&[source], cost, |_| ControlFlow::Continue(()));
        for (index, expected) in relaxed_costs(&blocked, source, cost).into_iter().enumerate() {
            let found = tree.cost(index).unwrap_or(f32::INFINITY);
            prop_assert!(found == expected || (found / expected - 1.0).abs() < 1e-5);
            prop_assert_eq!(tree.way_to(index).first().copied(), expected.is_finite().then_some(source));
        }
    }
}

fn shortest_length(lattice: &Lattice, layout: &Layout, from: Cell, to: Cell) -> f64 {
    let goal = layout.index(to);
    let tree = lattice.search(
        &[layout.index(from)],
        |_| 1.0,
        |reached| {
            if reached.index == goal { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    let centre = |index| layout.centre(layout.cell(index));
    tree.way_to(goal).windows(2).map(|step| (centre(step[1]) - centre(step[0])).norm()).sum()
}

#[test]
#[ignore = "needs STALC_DATA"]
fn lengths_are_those_published_by_the_moving_ai_lab() {
    let folder = std::env::var("STALC_DATA").unwrap();
    for name in ["Berlin_0_256", "random512-25-0"] {
        let read = |end| std::fs::read_to_string(format!("{folder}/grids/{name}.{end}")).unwrap();
        let map = read("map");
        let rows: Vec<&[u8]> = map.lines().skip(4).map(str::as_bytes).collect();
        let layout = Layout::new(rows[0].len(), rows.len(), 1.0);
        let lattice = Lattice::new(&Grid::from_fn(layout, |at| rows[at.row][at.column] == b'.'));
        let scenarios = read("map.scen");
        let scenarios: Vec<&str> = scenarios.lines().skip(1).collect();
        assert!(scenarios.len() > 900);
        scenarios.par_iter().for_each(|line| {
            let n: Vec<f64> = line.split_whitespace().skip(4).map(|n| n.parse().unwrap()).collect();
            let [from, to] = [0, 2].map(|i| Cell::new(n[i] as usize, n[i + 1] as usize));
            let length = shortest_length(&lattice, &layout, from, to);
            // Some of the lengths are printed to six digits.
            assert!((length - n[4]).abs() <= 1e-5 * n[4], "{line}: {length}");
        });
    }
}
