//! Who is near whom, in time linear in the robots.

use stalc_grid::Point;

/// A spatial hash, refilled at each step.
#[derive(Default)]
pub(super) struct Neighbours {
    /// For each bucket its last robot, and for each robot the one before it in its bucket.
    lasts: Vec<Option<u32>>,
    befores: Vec<Option<u32>>,
    cells: Vec<[i64; 2]>,
    lists: Vec<Vec<usize>>,
}

impl Neighbours {
    /// Finds all pairs within `reach_m`.
    pub(super) fn update(&mut self, positions: &[Point], reach_m: f64) {
        let buckets = (2 * positions.len()).next_power_of_two();
        // Cells next to each other in a row share a cache line.
        let bucket =
            |[x, y]: [i64; 2]| x.wrapping_add(y.wrapping_mul(0x9E37_79B1)) as usize & (buckets - 1);
        self.lasts.clear();
        self.lasts.resize(buckets, None);
        self.befores.clear();
        self.cells.clear();
        self.lists.resize_with(positions.len(), Vec::new);
        self.lists.iter_mut().for_each(Vec::clear);
        for (robot, at) in positions.iter().enumerate() {
            let [x, y] = [at.x, at.y].map(|value| (value / reach_m).floor() as i64);
            for cell in [-1, 0, 1].map(|dy| [-1, 0, 1].map(|dx| [x + dx, y + dy])).as_flattened() {
                let mut next = self.lasts[bucket(*cell)];
                while let Some(other) = next.map(|other| other as usize) {
                    if self.cells[other] == *cell
                        && (positions[other] - at).norm_squared() < reach_m * reach_m
                    {
                        self.lists[robot].push(other);
                        self.lists[other].push(robot);
                    }
                    next = self.befores[other];
                }
            }
            self.cells.push([x, y]);
            self.befores.push(self.lasts[bucket([x, y])].replace(robot as u32));
        }
    }

    pub(super) fn of(&self, robot: usize) -> &[usize] {
        &self.lists[robot]
    }
}
