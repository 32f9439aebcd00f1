//! Which cells a robot must keep off.

use crate::{Cell, Grid, Point, Polygon, Terrain};

impl Terrain {
    /// Obstacles, cells without a height, and ground steeper than `max_slope_deg`.
    ///
    /// Slope is measured over about `baseline_m`, and at least from neighbour to neighbour, so that
    /// kerbs and noise are not cliffs. Obstacles and voids take no part: a quay is not steep for
    /// lying beside a canal.
    pub fn blocked(&self, max_slope_deg: f64, baseline_m: f64) -> Grid<bool> {
        let layout = *self.layout();
        let reach = ((baseline_m / 2.0 / layout.cell_m).round() as usize).max(1);
        let max_rise_m = max_slope_deg.to_radians().tan() * reach as f64 * layout.cell_m;
        let (grounds_m, obstacles) = (self.ground_m.values(), self.obstacles.values());
        let height_m = |column: usize, row: usize| {
            let inside = column < layout.columns && row < layout.rows;
            let index = inside.then(|| row * layout.columns + column)?;
            Some(grounds_m[index]).filter(|height_m| !height_m.is_nan() && !obstacles[index])
        };
        Grid::from_fn(layout, |Cell { column, row }| {
            let Some(here_m) = height_m(column, row) else { return true };
            let rise_m = |before: Option<f32>, after: Option<f32>| match (before, after) {
                (Some(before_m), Some(after_m)) => (after_m - before_m) / 2.0,
                (Some(other_m), None) | (None, Some(other_m)) => other_m - here_m,
                (None, None) => 0.0,
            };
            let (west, south) = (column.wrapping_sub(reach), row.wrapping_sub(reach));
            let x_m = rise_m(height_m(west, row), height_m(column.saturating_add(reach), row));
            let y_m = rise_m(height_m(column, south), height_m(column, row.saturating_add(reach)));
            f64::from(x_m * x_m + y_m * y_m) > max_rise_m * max_rise_m
        })
    }
}

impl Grid<bool> {
    /// Sets every cell that the polygon overlaps, however small the polygon is.
    pub fn set_polygon(&mut self, polygon: &Polygon) {
        let layout = *self.layout();
        let in_cells = |point: Point| Point::from((point - layout.origin) / layout.cell_m);
        let sides: Vec<_> = polygon.sides().map(|(a, b)| (in_cells(a), in_cells(b))).collect();
        let x_at = |(a, b): (Point, Point), y: f64| a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x);
        let corner_rows = sides.iter().map(|(corner, _)| corner.y as usize);
        let (first, last) =
            (corner_rows.clone().min().unwrap_or(0), corner_rows.max().unwrap_or(0));
        let rows = self.values_mut().chunks_exact_mut(layout.columns.max(1)).enumerate();
        for (row, cells) in rows.take(last.saturating_add(1)).skip(first) {
            let (south, middle, north) = (row as f64, row as f64 + 0.5, row as f64 + 1.0);
            let mut set = |from_x: f64, to_x: f64| {
                let end = (from_x.max(to_x).ceil() as usize).min(cells.len());
                cells[(from_x.min(to_x) as usize).min(end)..end].fill(true);
            };
            let mut crossings = Vec::new();
            for &(a, b) in
                sides.iter().filter(|(a, b)| a.y.max(b.y) > south && a.y.min(b.y) < north)
            {
                let clipped_x = |end: Point| match end.y.clamp(south, north) {
                    y if y == end.y => end.x,
                    y => x_at((a, b), y),
                };
                set(clipped_x(a), clipped_x(b));
                if (a.y > middle) != (b.y > middle) {
                    crossings.push(x_at((a, b), middle));
                }
            }
            crossings.sort_by(f64::total_cmp);
            crossings.chunks_exact(2).for_each(|inside| set(inside[0], inside[1]));
        }
    }
}
