//! The site: what wheels roll on, what blocks sight, and what blocks driving.

use crate::{Eye, Grid, Layout, Point};

/// Three layers on one [`Layout`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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
    /// A terrain from its layers.
    pub fn new(ground_m: Grid<f32>, surface_m: Grid<f32>, obstacles: Grid<bool>) -> Self {
        Self { ground_m, surface_m, obstacles }
    }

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
        self.ground_m.at(eye).is_some_and(|&ground_m| {
            let eye = Eye { at: eye, altitude_m: f64::from(ground_m) + eye_height_m };
            self.eye_sees(eye, target, target_height_m)
        })
    }

    /// [`Self::sees`] for an eye whose altitude is known.
    pub fn eye_sees(&self, eye: Eye, target: Point, target_height_m: f64) -> bool {
        let layout = self.layout();
        let (Some(from), Some(to)) = (layout.cell_at(eye.at), layout.cell_at(target)) else {
            return false;
        };
        let target_m = f64::from(self.ground_m[to]) + target_height_m;
        if (target_m - eye.altitude_m).is_nan() || f64::from(self.surface_m[to]) > target_m {
            return false;
        }
        // For each axis: how many cells the ray crosses, and the step in storage to the next one.
        let axis = |from: usize, to: usize, stride: usize| {
            (from.abs_diff(to), if to < from { -(stride as isize) } else { stride as isize })
        };
        let (x, y) = (axis(from.column, to.column, 1), axis(from.row, to.row, layout.columns));
        let ((steps, ahead), (drift, aside)) = if x.0 >= y.0 { (x, y) } else { (y, x) };

        // At each step the ray meets a line of cell centres, `remainder / steps` beside `index`.
        let (mut index, mut remainder) = (layout.index(from), 0);
        let (surface_m, per_step) = (self.surface_m.values(), 1.0 / steps as f64);
        !(1..steps).any(|step| {
            (index, remainder) = (index.wrapping_add_signed(ahead), remainder + drift);
            if remainder >= steps {
                (index, remainder) = (index.wrapping_add_signed(aside), remainder - steps);
            }
            let mut height_m = f64::from(surface_m[index]);
            if remainder > 0 {
                let beside_m = f64::from(surface_m[index.wrapping_add_signed(aside)]);
                height_m += remainder as f64 * per_step * (beside_m - height_m);
            }
            height_m > eye.altitude_m + (target_m - eye.altitude_m) * step as f64 * per_step
        })
    }
}
