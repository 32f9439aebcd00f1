//! How far any point is from blocked ground.

use crate::{Cell, Grid, Layout, Point, Vector};

/// Distances to the nearest blocked cell, taken as a full square. Beyond the grid all is blocked.
#[derive(Clone, Debug)]
pub struct Clearance {
    at_centres_m: Grid<f32>,
}

impl Clearance {
    /// The exact Euclidean distance transform, in time linear in the cells.
    pub fn new(blocked: &Grid<bool>) -> Self {
        let layout = *blocked.layout();
        let mut distance = rows_to_blocked(blocked);
        let mut envelope = Envelope::default();
        for row in distance.values_mut().chunks_exact_mut(layout.columns.max(1)) {
            envelope.transform(row, layout.cell_m);
        }
        Self { at_centres_m: distance }
    }

    /// The size and place of the grid.
    pub fn layout(&self) -> &Layout {
        self.at_centres_m.layout()
    }

    /// The clearance of each cell's centre; zero in a blocked cell.
    pub fn at_centres_m(&self) -> &Grid<f32> {
        &self.at_centres_m
    }

    /// Whether the cell itself is blocked.
    #[inline]
    pub fn is_blocked(&self, cell: Cell) -> bool {
        self.at_centres_m[cell] == 0.0
    }

    /// The exact clearance of a point, or `enough_m` if it has more. A small `enough_m` is quick.
    pub fn at_m(&self, point: Point, enough_m: f64) -> f64 {
        let layout = self.layout();
        let Some(cell) = layout.cell_at(point) else { return 0.0 };
        let centre_m = f64::from(self.at_centres_m[cell]);
        let offset_m = (point - layout.centre(cell)).norm();
        if centre_m - offset_m >= enough_m {
            return enough_m;
        }
        let from_origin = point - layout.origin;
        let border_m = from_origin.min().min((layout.size_m() - from_origin).min());
        let reach = Vector::repeat(enough_m.min(centre_m + offset_m + 1e-3));
        let half_cell = Vector::repeat(layout.cell_m / 2.0);
        layout
            .cells_between(point - reach, point + reach)
            .filter(|&cell| self.is_blocked(cell))
            .map(|cell| ((point - layout.centre(cell)).abs() - half_cell).map(|gap| gap.max(0.0)))
            .fold(enough_m.min(border_m).powi(2), |least, gap| least.min(gap.norm_squared()))
            .sqrt()
    }

    /// Whether the segment keeps `needed_m` of clearance, checked at least every 10 cm.
    pub fn is_clear(&self, from: Point, to: Point, needed_m: f64) -> bool {
        const LEAST_STEP_M: f64 = 0.1;
        let layout = self.layout();
        let length_m = (to - from).norm();
        let mut along_m: f64 = 0.0;
        loop {
            let point = from + (to - from) * (along_m / length_m.max(f64::MIN_POSITIVE)).min(1.0);
            let Some(cell) = layout.cell_at(point) else { return false };
            let mut spare_m = f64::from(self.at_centres_m[cell])
                - (point - layout.centre(cell)).norm()
                - needed_m;
            if spare_m < LEAST_STEP_M {
                spare_m = self.at_m(point, needed_m + layout.cell_m) - needed_m;
            }
            if spare_m < 0.0 || along_m >= length_m {
                return spare_m >= 0.0;
            }
            along_m += spare_m.max(LEAST_STEP_M);
        }
    }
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
