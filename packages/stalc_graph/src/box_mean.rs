//! The mean over a square around each cell.

use stalc_grid::Grid;

/// The mean over the cells up to `radius` away along each axis. Beyond the grid all is zero.
pub(crate) fn box_mean(grid: &Grid<f32>, radius: usize) -> Grid<f32> {
    let layout = *grid.layout();
    let row = |row: usize| grid.values().chunks_exact(layout.columns).nth(row).unwrap_or_default();
    let add = |sums: &mut [f64], values: &[f32], sign: f64| {
        sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum += sign * f64::from(value));
    };
    let per_cell = 1.0 / (2.0 * radius as f64 + 1.0).powi(2);
    let mut means = Grid::filled(layout, 0.0);
    let mut column_sums = vec![0.0; layout.columns];
    (0..radius.min(layout.rows)).for_each(|i| add(&mut column_sums, row(i), 1.0));
    for (i, means) in means.values_mut().chunks_exact_mut(layout.columns).enumerate() {
        add(&mut column_sums, row(i + radius), 1.0);
        let column = |j: usize| column_sums.get(j).copied().unwrap_or(0.0);
        let mut sum: f64 = column_sums.iter().take(radius).sum();
        for (j, mean) in means.iter_mut().enumerate() {
            sum += column(j + radius);
            *mean = (sum * per_cell) as f32;
            sum -= column(j.wrapping_sub(radius));
        }
        add(&mut column_sums, row(i.wrapping_sub(radius)), -1.0);
    }
    means
}

#[cfg(test)]
mod tests {
    use stalc_grid::{Cell, Layout};

    use super::*;

    #[test]
    fn matches_the_plain_sum() {
        let layout = Layout::new(9, 6, 1.0);
        let grid = Grid::from_fn(layout, |cell| ((cell.column * 7 + cell.row * 3) % 5) as f32);
        for radius in [0, 1, 3, 12] {
            let means = box_mean(&grid, radius);
            for at in layout.cells() {
                let near =
                    |c: &Cell| c.column.abs_diff(at.column).max(c.row.abs_diff(at.row)) <= radius;
                let sum: f32 = layout.cells().filter(near).map(|cell| grid[cell]).sum();
                assert!((means[at] - sum / (2.0 * radius as f32 + 1.0).powi(2)).abs() < 1e-5);
            }
        }
    }
}
