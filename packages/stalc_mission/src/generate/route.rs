//! Whether a generated terrain can be crossed.

use stalc_grid::{Cell, Clearance, Grid, Point, Terrain};

/// Both are stricter than a Warthog needs, so that no other way of measuring closes the route.
const MAX_SLOPE: f32 = 0.42;
const NEEDED_CLEARANCE_M: f32 = 1.8;

/// Whether gentle, roomy ground joins two points, and a disc around each is all such ground.
pub(super) fn are_joined(terrain: &Terrain, [from, to]: [Point; 2], radius_m: f64) -> bool {
    let layout = *terrain.layout();
    let blocked =
        Grid::from_fn(layout, |cell| terrain.obstacles[cell] || is_steep(&terrain.ground_m, cell));
    let clearance = Clearance::new(&blocked);
    if [from, to].iter().any(|&end| clearance.at_m(end, radius_m) < radius_m) {
        return false;
    }
    let mut open = clearance.at_centres_m().map(|&clearance_m| clearance_m >= NEEDED_CLEARANCE_M);
    let (mut front, goal) = (vec![layout.nearest_cell(from)], layout.nearest_cell(to));
    while let Some(cell) = front.pop() {
        if cell == goal {
            return true;
        }
        front.extend(
            around(&open, cell).into_iter().filter(|&next| std::mem::take(&mut open[next])),
        );
    }
    false
}

fn is_steep(ground_m: &Grid<f32>, cell: Cell) -> bool {
    let [west, east, south, north] = around(ground_m, cell).map(|next| ground_m[next]);
    (east - west).hypot(north - south) > MAX_SLOPE * 2.0 * ground_m.layout().cell_m as f32
}

/// The cells to the west, east, south and north; at the border, the cell itself.
fn around<T>(grid: &Grid<T>, Cell { column, row }: Cell) -> [Cell; 4] {
    let layout = grid.layout();
    [
        Cell::new(column.saturating_sub(1), row),
        Cell::new((column + 1).min(layout.columns - 1), row),
        Cell::new(column, row.saturating_sub(1)),
        Cell::new(column, (row + 1).min(layout.rows - 1)),
    ]
}
