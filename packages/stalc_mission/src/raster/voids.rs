//! Filling the small holes in a height model.

/// A void is small if it is no larger than a lorry, or than 3 x 3 cells of a coarse model.
const SMALL_AREA_M2: f64 = 25.0;
const SMALL_CELLS: usize = 9;

/// Fills each small void with a smooth surface that meets its rim. Large voids stay NaN.
pub(crate) fn fill_small_voids(heights: &mut [f32], columns: usize, cell_area_m2: f64) {
    let small_cells = SMALL_CELLS.max((SMALL_AREA_M2 / cell_area_m2) as usize);
    let lattice = Lattice { columns, cells: heights.len() };
    let mut seen = vec![false; heights.len()];
    for start in 0..heights.len() {
        if heights[start].is_nan()
            && !seen[start]
            && let Some(void) = lattice.small_void(start, heights, &mut seen, small_cells)
        {
            lattice.fill(&void, heights);
        }
    }
}

#[derive(Clone, Copy)]
struct Lattice {
    columns: usize,
    cells: usize,
}

impl Lattice {
    fn neighbours(self, cell: usize) -> impl Iterator<Item = usize> {
        let column = cell % self.columns;
        let west = (column > 0).then(|| cell - 1);
        let east = (column + 1 < self.columns).then_some(cell + 1);
        let below = Some(cell + self.columns).filter(|&below| below < self.cells);
        [west, east, cell.checked_sub(self.columns), below].into_iter().flatten()
    }

    /// Marks the whole void as seen, and gives its cells if it is small.
    fn small_void(
        self,
        start: usize,
        heights: &[f32],
        seen: &mut [bool],
        small_cells: usize,
    ) -> Option<Vec<usize>> {
        let (mut void, mut front) = (Vec::new(), std::collections::VecDeque::from([start]));
        seen[start] = true;
        while let Some(cell) = front.pop_front() {
            if void.len() <= small_cells {
                void.push(cell);
            }
            for next in self.neighbours(cell) {
                if heights[next].is_nan() && !std::mem::replace(&mut seen[next], true) {
                    front.push_back(next);
                }
            }
        }
        (void.len() <= small_cells).then_some(void)
    }

    /// Relaxes Laplace's equation, under which a plane stays a plane.
    fn fill(self, void: &[usize], heights: &mut [f32]) {
        const SWEEPS: usize = 50;
        for _ in 0..SWEEPS {
            for &cell in void {
                let known = self.neighbours(cell).map(|next| heights[next]).filter(|h| !h.is_nan());
                let (sum, count) = known.fold((0.0, 0.0), |(sum, count), h| (sum + h, count + 1.0));
                heights[cell] = sum / count;
            }
        }
    }
}
