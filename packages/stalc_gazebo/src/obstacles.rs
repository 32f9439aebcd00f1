//! What robots can run into: blocked cells, unmapped obstacles and a fence round the terrain.

use stalc_grid::{Cell, Grid, Layout, Point, Polygon, Terrain, Vector};

use crate::ground::Ground;
use crate::prism::Prism;
use crate::scene::Scene;

/// The least height of an obstacle above the ground, so that it meets a robot's body. Water and
/// ground outside the mission's area become walls of this height.
const MIN_HEIGHT_M: f64 = 1.0;

/// Cells merge into one box while their tops are within this of the first one's.
const MERGE_HEIGHT_M: f32 = 2.0;

/// How far obstacles reach under the ground, and how thick the fence is.
const FOOTING_M: f64 = 0.5;

/// The fence follows the ground in pieces of this many cells.
const FENCE_PIECE: usize = 16;

pub(crate) fn prisms(scene: &Scene, ground: &Ground) -> Vec<Prism> {
    let layout = scene.terrain.layout();
    let raise = |outline: Polygon, top_m: f64| {
        let corners = || outline.corners.iter().copied();
        let low = corners().reduce(|a, b| a.inf(&b))?;
        let high = corners().reduce(|a, b| a.sup(&b))?;
        let (lowest_m, highest_m) = ground.range_m(low, high);
        let top_m = top_m.max(highest_m + MIN_HEIGHT_M);
        Some(Prism { outline, bottom_m: lowest_m - FOOTING_M, top_m })
    };
    let half_cell = Vector::repeat(layout.cell_m / 2.0);
    let blocks = merge(tops_m(&scene.terrain, ground)).into_iter().filter_map(|block| {
        let (low, high) = (layout.centre(block.low), layout.centre(block.high));
        raise(rectangle(low - half_cell, high + half_cell), block.top_m.into())
    });
    let walls = scene.unmapped_obstacles.iter().cloned().chain(fence(layout));
    blocks.chain(walls.filter_map(|outline| raise(outline, f64::MIN))).collect()
}

/// How high each blocked cell stands; NaN for a free one.
fn tops_m(terrain: &Terrain, ground: &Ground) -> Grid<f32> {
    Grid::from_fn(*terrain.layout(), |cell| {
        if terrain.obstacles[cell] {
            terrain.surface_m[cell].max(ground.height_m(terrain.layout().centre(cell)) as f32)
        } else {
            f32::NAN
        }
    })
}

/// A rectangle of blocked cells, both corners included.
#[derive(Debug)]
struct Block {
    low: Cell,
    high: Cell,
    top_m: f32,
}

/// Covers each blocked cell once, greedily: as far east as the heights agree, then north.
fn merge(mut tops_m: Grid<f32>) -> Vec<Block> {
    let layout = *tops_m.layout();
    let mut blocks = Vec::new();
    for low in layout.cells() {
        let first_m = tops_m[low];
        let joins =
            |column, row| (tops_m[Cell::new(column, row)] - first_m).abs() <= MERGE_HEIGHT_M;
        let along = (low.column..layout.columns).take_while(|&column| joins(column, low.row));
        let Some(east) = along.last() else { continue };
        let row_joins = |&row: &usize| (low.column..=east).all(|column| joins(column, row));
        let north = (low.row..layout.rows).take_while(row_joins).last().unwrap_or(low.row);

        let high = Cell::new(east, north);
        let cells = layout.cells_between(layout.centre(low), layout.centre(high));
        let taken = cells.map(|cell| std::mem::replace(&mut tops_m[cell], f32::NAN));
        blocks.push(Block { low, high, top_m: taken.fold(first_m, f32::max) });
    }
    blocks
}

/// Walls just outside the terrain: a robot that left the heightmap would fall for ever.
fn fence(layout: &Layout) -> Vec<Polygon> {
    let mut pieces = Vec::new();
    for (along, across, cells) in [(0, 1, layout.columns), (1, 0, layout.rows)] {
        for start in (0..cells).step_by(FENCE_PIECE) {
            for offset_m in [-FOOTING_M, layout.size_m()[across]] {
                let (mut low, mut high) = (layout.origin, layout.origin);
                low[along] += start as f64 * layout.cell_m;
                high[along] += (start + FENCE_PIECE).min(cells) as f64 * layout.cell_m;
                low[across] += offset_m;
                high[across] += offset_m + FOOTING_M;
                pieces.push(rectangle(low, high));
            }
        }
    }
    pieces
}

fn rectangle(low: Point, high: Point) -> Polygon {
    Polygon { corners: vec![low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)] }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocked_cells_are_covered_once_by_few_boxes() {
        let blocked = Grid::from_ascii(
            "##....#
             ##.....
             #####..
             #####.#",
            1.0,
        );
        let layout = *blocked.layout();
        let blocks = merge(blocked.map(|&blocked| if blocked { 3.0 } else { f32::NAN }));
        let mut covers = Grid::filled(layout, 0);
        for block in &blocks {
            let cells = layout.cells_between(layout.centre(block.low), layout.centre(block.high));
            cells.for_each(|cell| covers[cell] += 1);
        }
        assert_eq!(covers, blocked.map(|&blocked| i32::from(blocked)));
        assert_eq!(blocks.len(), 4);
    }

    #[test]
    fn a_tower_does_not_raise_the_wall_beside_it() {
        let tops_m = Grid::from_values(Layout::new(3, 1, 1.0), vec![1.0, 1.5, 20.0]).unwrap();
        let merged: Vec<f32> = merge(tops_m).iter().map(|block| block.top_m).collect();
        assert_eq!(merged, [1.5, 20.0]);
    }
}
