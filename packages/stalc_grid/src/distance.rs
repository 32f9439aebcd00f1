//! The Euclidean distance transform.

use crate::{Grid, Layout};

/// The distance from each cell's centre to the nearest blocked square, or to the grid's border.
pub(crate) fn distances_m(blocked: &Grid<bool>) -> Grid<f32> {
    let layout = *blocked.layout();
    let mut distance = rows_to_blocked(blocked);
    let mut envelope = Envelope::default();
    for row in distance.values_mut().chunks_exact_mut(layout.columns.max(1)) {
        envelope.transform(row, layout.cell_m);
    }
    distance
}

/// For each cell, how many rows away the nearest blocked cell of its column is.
fn rows_to_blocked(blocked: &Grid<bool>) -> Grid<f32> {
    let Layout { columns, rows, .. } = *blocked.layout();
    let mut grid = blocked.map(|&blocked| if blocked { 0.0_f32 } else { 1.0 });
    let values = grid.values_mut();
    for row in 1..rows.saturating_sub(1) {
        let (south, rest) = values[(row - 1) * columns..].split_at_mut(columns);
        rest.iter_mut().zip(south).for_each(|(free, south)| *free *= *south + 1.0);
    }
    for row in (1..rows).rev() {
        let (south, north) = values[(row - 1) * columns..].split_at_mut(columns);
        south.iter_mut().zip(north).for_each(|(rows, north)| *rows = rows.min(*north + 1.0));
    }
    grid
}

/// The lower envelope of parabolas (Felzenszwalb and Huttenlocher 2012) along one row.
///
/// The nearest point of a square in another column lies on a line between columns, so the
/// parabolas stand on those lines, each as high as the lower of the two columns beside it.
#[derive(Default)]
struct Envelope {
    parabolas: Vec<Parabola>,
}

struct Parabola {
    line: f64,
    height: f64,
    lowest_from: f64,
}

impl Envelope {
    /// Turns a row of [`rows_to_blocked`] into clearances.
    fn transform(&mut self, row: &mut [f32], cell_m: f64) {
        let gap_squared = |rows: f32| (f64::from(rows) - 0.5).max(0.0).powi(2);
        self.parabolas.clear();
        self.add(0.0, 0.0);
        for (column, pair) in row.windows(2).enumerate() {
            self.add(column as f64 + 1.0, gap_squared(pair[0].min(pair[1])));
        }
        self.add(row.len() as f64, 0.0);

        let mut lowest = 0;
        for (column, value) in row.iter_mut().enumerate() {
            let x = column as f64 + 0.5;
            while self.parabolas.get(lowest + 1).is_some_and(|next| next.lowest_from < x) {
                lowest += 1;
            }
            let Parabola { line, height, .. } = self.parabolas[lowest];
            let squared = gap_squared(*value).min((x - line).powi(2) + height);
            *value = (squared.sqrt() * cell_m) as f32;
        }
    }

    fn add(&mut self, line: f64, height: f64) {
        let mut lowest_from = f64::NEG_INFINITY;
        while let Some(last) = self.parabolas.last() {
            let rise = height + line * line - last.height - last.line * last.line;
            lowest_from = rise / (2.0 * (line - last.line));
            if lowest_from > last.lowest_from {
                break;
            }
            self.parabolas.pop();
        }
        self.parabolas.push(Parabola { line, height, lowest_from });
    }
}
