//! Values read from a raster, and their resampling onto the terrain grid.

use stalc_grid::{Grid, Layout, Point, Vector};

use super::{Bounds, Placement, Window};

pub(crate) struct Patch {
    pub(crate) placement: Placement,
    pub(crate) window: Window,
    /// Row by row, in the file's order; NaN where there is no value.
    pub(crate) values: Vec<f32>,
}

impl Patch {
    /// Each cell's value, linear between pixel centres. A cell whose centre is in a void stays void.
    pub(crate) fn interpolated(&self, layout: Layout) -> Grid<f32> {
        self.sampled(layout, |pixel| self.bilinear(pixel))
    }

    /// The value of the pixel under each cell's centre.
    pub(crate) fn nearest(&self, layout: Layout) -> Grid<f32> {
        self.sampled(layout, |pixel| self.at(pixel))
    }

    /// Whether sampling at the centres of the cells would pass over many pixels.
    pub(crate) fn is_finer_than(&self, layout: &Layout) -> bool {
        self.placement.pixel_sides_m(Bounds::of(layout).middle()).max() < 0.75 * layout.cell_m
    }

    /// Raises each cell to the highest pixel whose centre it holds, so that no thin wall is lost.
    pub(crate) fn raise(&self, grid: &mut Grid<f32>) {
        let Window { columns, rows } = &self.window;
        for (row, values) in rows.clone().zip(self.values.chunks(columns.len())) {
            let centre = |column| Point::new(column as f64 + 0.5, row as f64 + 0.5);
            let mut centres: Vec<Point> = columns.clone().map(centre).collect();
            self.placement.terrain_from_pixels(&mut centres);
            for (&centre, &value) in centres.iter().zip(values) {
                if let Some(cell) = grid.layout().cell_at(centre)
                    && value > grid[cell]
                {
                    grid[cell] = value;
                }
            }
        }
    }

    fn sampled(&self, layout: Layout, sample: impl Fn(Point) -> f32) -> Grid<f32> {
        let mut grid = Grid::filled(layout, f32::NAN);
        for (row, values) in grid.values_mut().chunks_mut(layout.columns).enumerate() {
            let centre = |column| layout.centre(stalc_grid::Cell::new(column, row));
            let mut pixels: Vec<Point> = (0..layout.columns).map(centre).collect();
            self.placement.pixels_from_terrain(&mut pixels);
            values.iter_mut().zip(pixels).for_each(|(value, pixel)| *value = sample(pixel));
        }
        grid
    }

    fn at(&self, pixel: Point) -> f32 {
        let Window { columns, rows } = &self.window;
        let (column, row) = (pixel.x - columns.start as f64, pixel.y - rows.start as f64);
        if (0.0..columns.len() as f64).contains(&column) && (0.0..rows.len() as f64).contains(&row)
        {
            self.values[row as usize * columns.len() + column as usize]
        } else {
            f32::NAN
        }
    }

    fn bilinear(&self, pixel: Point) -> f32 {
        const ON_CENTRE: f64 = 1e-4;
        let own = self.at(pixel);
        let centre = pixel.map(|at| at.floor() + 0.5);
        let offset = pixel - centre;
        if own.is_nan() || offset.amax() < ON_CENTRE {
            return own;
        }
        let (side, share) = (offset.map(f64::signum), offset.abs());
        let others = [
            (Vector::new(side.x, 0.0), share.x * (1.0 - share.y)),
            (Vector::new(0.0, side.y), (1.0 - share.x) * share.y),
            (side, share.x * share.y),
        ];
        // A void beside the pixel counts as level with it.
        let rises = others.map(|(step, weight)| (self.at(centre + step) - own) * weight as f32);
        own + rises.iter().filter(|rise| !rise.is_nan()).sum::<f32>()
    }
}
