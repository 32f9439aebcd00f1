//! A raster of square cells in a metric frame.

use std::ops::{Index, IndexMut};

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::{Point, Vector};

/// A cell's place in a grid. Columns run along x, rows along y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    /// Counted from the western edge.
    pub column: usize,
    /// Counted from the southern edge.
    pub row: usize,
}

impl Cell {
    /// A cell from its column and row.
    #[inline]
    pub fn new(column: usize, row: usize) -> Self {
        Self { column, row }
    }
}

/// The size and place of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// Cells along x.
    pub columns: usize,
    /// Cells along y.
    pub rows: usize,
    /// The side of a cell.
    pub cell_m: f64,
    /// The outer south-western corner of cell (0, 0).
    pub origin: Point,
}

impl Layout {
    /// A layout whose corner is the frame's origin.
    pub fn new(columns: usize, rows: usize, cell_m: f64) -> Self {
        Self { columns, rows, cell_m, origin: Point::origin() }
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    /// Width and height.
    #[inline]
    pub fn size_m(&self) -> Vector {
        Vector::new(self.columns as f64, self.rows as f64) * self.cell_m
    }

    /// The cell that holds the point, if any does.
    #[inline]
    pub fn cell_at(&self, point: Point) -> Option<Cell> {
        let at = (point - self.origin) / self.cell_m;
        let inside =
            (0.0..self.columns as f64).contains(&at.x) && (0.0..self.rows as f64).contains(&at.y);
        inside.then(|| Cell::new(at.x as usize, at.y as usize))
    }

    /// The cell that holds the point, or the border cell nearest to it.
    #[inline]
    pub fn nearest_cell(&self, point: Point) -> Cell {
        let at = (point - self.origin) / self.cell_m;
        Cell::new(
            (at.x as usize).min(self.columns.saturating_sub(1)),
            (at.y as usize).min(self.rows.saturating_sub(1)),
        )
    }

    /// The middle of a cell.
    #[inline]
    pub fn centre(&self, cell: Cell) -> Point {
        self.origin + Vector::new(cell.column as f64 + 0.5, cell.row as f64 + 0.5) * self.cell_m
    }

    /// The cell's position in row-major storage.
    #[inline]
    pub fn index(&self, cell: Cell) -> usize {
        cell.row * self.columns + cell.column
    }

    /// The cell at a position in row-major storage.
    #[inline]
    pub fn cell(&self, index: usize) -> Cell {
        Cell::new(index % self.columns, index / self.columns)
    }

    /// Every cell, in storage order.
    pub fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let columns = self.columns;
        (0..self.rows).flat_map(move |row| (0..columns).map(move |column| Cell::new(column, row)))
    }

    /// The cells that meet the box from `low` to `high`, clamped to the grid.
    pub fn cells_between(&self, low: Point, high: Point) -> impl Iterator<Item = Cell> + use<> {
        let (low, high) = (self.nearest_cell(low), self.nearest_cell(high));
        (low.row..=high.row).flat_map(move |row| {
            (low.column..=high.column).map(move |column| Cell::new(column, row))
        })
    }
}

/// One value for each cell of a [`Layout`].
#[derive(Clone, Debug, PartialEq)]
pub struct Grid<T> {
    layout: Layout,
    values: Array2<T>,
}

impl<T> Grid<T> {
    /// A grid with the same value everywhere.
    pub fn filled(layout: Layout, value: T) -> Self
    where
        T: Clone,
    {
        Self { layout, values: Array2::from_elem((layout.rows, layout.columns), value) }
    }

    /// A grid that asks for the value of each cell, in storage order.
    pub fn from_fn(layout: Layout, mut value: impl FnMut(Cell) -> T) -> Self {
        let shape = (layout.rows, layout.columns);
        let values = Array2::from_shape_fn(shape, |(row, column)| value(Cell::new(column, row)));
        Self { layout, values }
    }

    /// A grid from row-major values, southern row first; `None` if their number does not fit.
    pub fn from_values(layout: Layout, values: Vec<T>) -> Option<Self> {
        let values = Array2::from_shape_vec((layout.rows, layout.columns), values).ok()?;
        Some(Self { layout, values })
    }

    /// The grid's size and place.
    #[inline]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The values, row-major, southern row first.
    #[inline]
    pub fn values(&self) -> &[T] {
        // Every constructor makes a standard layout, so the slice exists.
        self.values.as_slice().unwrap_or_default()
    }

    /// The values, row-major, southern row first.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [T] {
        self.values.as_slice_mut().unwrap_or_default()
    }

    /// The value of the cell that holds the point.
    #[inline]
    pub fn at(&self, point: Point) -> Option<&T> {
        self.layout.cell_at(point).map(|cell| &self[cell])
    }

    /// A grid of the same layout with each value converted.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Grid<U> {
        Grid { layout: self.layout, values: self.values.map(convert) }
    }
}

impl Grid<bool> {
    /// A map drawn as text, north at the top, with `#` for a set cell. Indentation is ignored.
    pub fn from_ascii(drawing: &str, cell_m: f64) -> Self {
        let lines = drawing.lines().map(str::trim).filter(|line| !line.is_empty());
        let rows: Vec<&[u8]> = lines.rev().map(str::as_bytes).collect();
        let columns = rows.iter().map(|row| row.len()).max().unwrap_or(0);
        Self::from_fn(Layout::new(columns, rows.len(), cell_m), |cell| {
            rows[cell.row].get(cell.column) == Some(&b'#')
        })
    }
}

impl<T> Index<Cell> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, cell: Cell) -> &T {
        &self.values[(cell.row, cell.column)]
    }
}

impl<T> IndexMut<Cell> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        &mut self.values[(cell.row, cell.column)]
    }
}
