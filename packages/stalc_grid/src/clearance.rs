//! How far any point is from blocked ground.

use crate::distance::distances_m;
use crate::{Cell, Grid, Layout, Point, Vector};

/// Distances to the nearest blocked cell, taken as a full square. Beyond the grid all is blocked.
#[derive(Clone, Debug)]
pub struct Clearance {
    at_centres_m: Grid<f32>,
}

impl Clearance {
    /// The exact Euclidean distance transform, in time linear in the cells.
    pub fn new(blocked: &Grid<bool>) -> Self {
        Self { at_centres_m: distances_m(blocked) }
    }

    /// The size and place of the grid.
    #[inline]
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
        let reach = Vector::repeat(enough_m.min(centre_m + offset_m + 1e-3));
        let mut least_m2 = enough_m.min(self.border_m(point)).powi(2);
        self.visit_blocked(point - reach, point + reach, |centre| {
            least_m2 = least_m2.min(square_to_point_m2(layout.cell_m / 2.0, point - centre));
        });
        least_m2.sqrt()
    }

    /// Whether the whole segment keeps `needed_m` of clearance.
    pub fn is_clear(&self, from: Point, to: Point, needed_m: f64) -> bool {
        const ROUNDING_M: f64 = 1e-9;
        let (layout, needed_m) = (self.layout(), needed_m - ROUNDING_M);
        if ![from, to]
            .iter()
            .all(|&end| layout.cell_at(end).is_some() && self.border_m(end) >= needed_m)
        {
            return false;
        }
        let length_m = (to - from).norm();
        let at = |along_m: f64| from + (to - from) * (along_m / length_m.max(ROUNDING_M)).min(1.0);
        let (piece_m, mut along_m) = (layout.cell_m.max(needed_m), 0.0);
        // Strides over open ground, and looks at the cells themselves only where it is tight.
        while along_m <= length_m {
            let cell = layout.nearest_cell(at(along_m));
            let offset_m = (at(along_m) - layout.centre(cell)).norm();
            let spare_m = f64::from(self.at_centres_m[cell]) - offset_m - needed_m;
            if spare_m > piece_m / 4.0 {
                along_m += spare_m;
            } else if self.is_piece_clear(at(along_m), at(along_m + piece_m), needed_m) {
                along_m += piece_m;
            } else {
                return false;
            }
        }
        true
    }

    fn is_piece_clear(&self, from: Point, to: Point, needed_m: f64) -> bool {
        let (half_m, reach) = (self.layout().cell_m / 2.0, Vector::repeat(needed_m));
        let mut is_clear = true;
        self.visit_blocked(from.inf(&to) - reach, from.sup(&to) + reach, |centre| {
            is_clear = is_clear
                && square_to_segment_m2(half_m, from - centre, to - centre).sqrt() >= needed_m;
        });
        is_clear
    }

    fn border_m(&self, point: Point) -> f64 {
        let from_origin = point - self.layout().origin;
        from_origin.min().min((self.layout().size_m() - from_origin).min())
    }

    /// Calls `visit` with the centre of each blocked cell that meets the box.
    #[inline]
    fn visit_blocked(&self, low: Point, high: Point, mut visit: impl FnMut(Point)) {
        let (layout, values) = (self.layout(), self.at_centres_m.values());
        let (low, high) = (layout.nearest_cell(low), layout.nearest_cell(high));
        for row in low.row..high.row + 1 {
            for column in low.column..high.column + 1 {
                if values[row * layout.columns + column] == 0.0 {
                    visit(layout.centre(Cell::new(column, row)));
                }
            }
        }
    }
}

/// The squared distance to a point from the square of this half side around the origin.
#[inline]
fn square_to_point_m2(half_m: f64, point: Vector) -> f64 {
    (point.x.abs() - half_m).max(0.0).powi(2) + (point.y.abs() - half_m).max(0.0).powi(2)
}

/// The same for a segment: the least is at one of its ends, or at a corner.
fn square_to_segment_m2(half_m: f64, from: Vector, to: Vector) -> f64 {
    let (line, ends_m2) =
        (to - from, square_to_point_m2(half_m, from).min(square_to_point_m2(half_m, to)));
    if line.norm_squared() == 0.0 {
        return ends_m2;
    }
    let normal = Vector::new(-line.y, line.x);
    let meets_line = from.dot(&normal).abs() <= half_m * normal.abs().sum();
    if meets_line && from.inf(&to).max() <= half_m && from.sup(&to).min() >= -half_m {
        return 0.0;
    }
    let corner_m2 = |(x, y): (f64, f64)| {
        let corner = Vector::new(x, y) * half_m - from;
        (corner - line * (corner.dot(&line) / line.norm_squared()).clamp(0.0, 1.0)).norm_squared()
    };
    [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
        .map(corner_m2)
        .into_iter()
        .fold(ends_m2, f64::min)
}
