//! The site: what wheels roll on, what blocks sight, and what blocks driving.

use crate::{Grid, Layout, Point};

/// Three layers on one [`Layout`].
#[derive(Clone, Debug, PartialEq)]
pub struct Terrain {
    /// The height that wheels roll on; NaN where it is unknown.
    pub ground_m: Grid<f32>,
    /// The height that blocks sight: never under the ground, NaN where it is unknown.
    pub surface_m: Grid<f32>,
    /// Cells that a robot must not touch: obstacles, and ground outside the mission's area.
    /// Slopes, voids and keep-outs are not included.
    pub obstacles: Grid<bool>,
}

impl Terrain {
    /// Level ground on which each obstacle is a wall of the given height.
    pub fn level(obstacles: Grid<bool>, wall_height_m: f32) -> Self {
        Self {
            ground_m: obstacles.map(|_| 0.0),
            surface_m: obstacles.map(|&wall| if wall { wall_height_m } else { 0.0 }),
            obstacles,
        }
    }

    /// The layout that all layers share.
    pub fn layout(&self) -> &Layout {
        self.ground_m.layout()
    }

    /// Whether an eye sees a target, each at a height above the ground under it, by plain ray
    /// casting. As in a viewshed, both stand in the middle of their cells, and the surface is
    /// linear between cell centres. A target below its own cell's surface is hidden.
    pub fn sees(&self, eye: Point, eye_height_m: f64, target: Point, target_height_m: f64) -> bool {
        let layout = self.layout();
        let (Some(from), Some(to)) = (layout.cell_at(eye), layout.cell_at(target)) else {
            return false;
        };
        let eye_m = f64::from(self.ground_m[from]) + eye_height_m;
        let target_m = f64::from(self.ground_m[to]) + target_height_m;
        if eye_m.is_nan() || target_m.is_nan() || f64::from(self.surface_m[to]) > target_m {
            return false;
        }
        let columns = to.column as f64 - from.column as f64;
        let rows = to.row as f64 - from.row as f64;
        let steps = columns.abs().max(rows.abs());
        // The ray meets a line of cell centres at each step; one coordinate is then whole.
        let across = if columns.abs() >= rows.abs() { layout.columns } else { 1 };
        let surface_m = self.surface_m.values();
        !(1..steps as usize).any(|step| {
            let column = from.column as f64 + columns * step as f64 / steps;
            let row = from.row as f64 + rows * step as f64 / steps;
            let index = row as usize * layout.columns + column as usize;
            let weight = column.fract() + row.fract();
            let mut height_m = f64::from(surface_m[index]);
            if weight > 0.0 {
                height_m += weight * (f64::from(surface_m[index + across]) - height_m);
            }
            height_m > eye_m + (target_m - eye_m) * step as f64 / steps
        })
    }
}
