//! The package against brute force and published answers.

mod clearance;
mod search;
mod shapes;
mod terrain;

use proptest::prelude::*;
use stalc_grid::{Grid, Layout, Point, Vector};

/// Small maps off the frame's origin, from empty to crowded.
fn maps() -> impl Strategy<Value = Grid<bool>> {
    (1..20_usize, 1..20_usize, 0.3..4.0, 0.0..0.4).prop_flat_map(
        |(columns, rows, cell_m, share)| {
            let layout = Layout { columns, rows, cell_m, origin: Point::new(-3.0, 5.0) };
            prop::collection::vec(prop::bool::weighted(share), columns * rows)
                .prop_map(move |values| Grid::from_values(layout, values).expect("the sizes fit"))
        },
    )
}

/// The point at given shares of a layout's width and height.
fn within(layout: &Layout, shares: [f64; 2]) -> Point {
    layout.origin + layout.size_m().component_mul(&Vector::from(shares))
}
