//! The terrain as the sweep reads it: lines of heights with a margin at both ends.

use std::ops::Range;

use crate::Terrain;

/// Fans advance this many lines at a time, all eyes in turn, so that the lines stay in the cache.
pub(super) const BAND: usize = 16;

/// Cells beyond each end of a line, so that whole vectors can be read without a check.
pub(super) const MARGIN: usize = 64;

/// Stands for an unknown surface, which hides nothing. It is finite so that it can be interpolated.
const VOID_M: f32 = -1e6;

/// Heights stored line after line; the lines are either the terrain's rows or its columns.
#[derive(Debug)]
pub(super) struct Layer {
    width: usize,
    surface_m: Vec<f32>,
    /// The height to be seen; minus infinity where a target is always hidden.
    target_m: Vec<f32>,
    /// The highest of both in each square tile of side [`BAND`], margins included.
    tiles_m: Vec<f32>,
}

impl Layer {
    /// The layer whose lines are the terrain's rows.
    pub(super) fn of_rows(terrain: &Terrain, target_height_m: f32) -> Self {
        let (width, lines) = (terrain.layout().columns, terrain.layout().rows);
        let mut layer = Self::zeroed(width, lines);
        let grounds = terrain.ground_m.values().chunks_exact(width.max(1));
        let surfaces = terrain.surface_m.values().chunks_exact(width.max(1));
        for (line, (grounds_m, surfaces_m)) in grounds.zip(surfaces).enumerate() {
            let first = line * layer.stride() + MARGIN;
            let outputs = layer.surface_m[first..].iter_mut().zip(&mut layer.target_m[first..]);
            for ((surface, target), (&ground_m, &surface_m)) in
                outputs.zip(grounds_m.iter().zip(surfaces_m))
            {
                *surface = if surface_m.is_nan() { VOID_M } else { surface_m };
                let target_m = ground_m + target_height_m;
                *target = if target_m >= *surface { target_m } else { f32::NEG_INFINITY };
            }
        }
        layer.fill_margins();
        layer.find_highest();
        layer
    }

    /// The same heights with lines and places along them exchanged.
    pub(super) fn transposed(&self) -> Self {
        let lines = self.surface_m.len() / self.stride();
        let mut turned = Self::zeroed(lines, self.width);
        let (stride, turned_stride) = (self.stride(), turned.stride());
        in_tiles(lines, self.width, |line, place| {
            let (from, to) =
                (line * stride + MARGIN + place, place * turned_stride + MARGIN + line);
            turned.surface_m[to] = self.surface_m[from];
            turned.target_m[to] = self.target_m[from];
        });
        turned.fill_margins();
        turned.find_highest();
        turned
    }

    /// A line of the surface, margins included.
    #[inline(always)]
    pub(super) fn surface_m(&self, line: usize) -> &[f32] {
        &self.surface_m[line * self.stride()..][..self.stride()]
    }

    /// A line of target heights, margins included.
    #[inline(always)]
    pub(super) fn target_m(&self, line: usize) -> &[f32] {
        &self.target_m[line * self.stride()..][..self.stride()]
    }

    /// A height that nothing exceeds at these places, anywhere in the line's band.
    #[inline(always)]
    pub(super) fn highest_m(&self, line: usize, places: Range<isize>) -> f32 {
        let per_band = self.stride().div_ceil(BAND);
        let tile = |place: isize| line / BAND * per_band + MARGIN.wrapping_add_signed(place) / BAND;
        let tiles_m = &self.tiles_m[tile(places.start)..tile(places.end - 1) + 1];
        tiles_m.iter().copied().fold(VOID_M, higher)
    }

    fn find_highest(&mut self) {
        let (stride, band) = (self.stride(), BAND * self.stride());
        for (surface_m, target_m) in self.surface_m.chunks(band).zip(self.target_m.chunks(band)) {
            let mut highest_m = vec![VOID_M; stride];
            for line in surface_m.chunks_exact(stride).chain(target_m.chunks_exact(stride)) {
                highest_m.iter_mut().zip(line).for_each(|(high, &m)| *high = high.max(m));
            }
            let tiles = highest_m.chunks(BAND);
            self.tiles_m.extend(tiles.map(|tile| tile.iter().copied().fold(VOID_M, higher)));
        }
    }

    fn zeroed(width: usize, lines: usize) -> Self {
        let values = (width + 2 * MARGIN) * lines;
        Self {
            width,
            surface_m: vec![0.0; values],
            target_m: vec![0.0; values],
            tiles_m: Vec::new(),
        }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.width + 2 * MARGIN
    }

    fn fill_margins(&mut self) {
        let (stride, end) = (self.stride(), MARGIN + self.width);
        let lines = self.surface_m.chunks_exact_mut(stride);
        for line in lines.chain(self.target_m.chunks_exact_mut(stride)) {
            let (first_m, last_m) = (line[MARGIN], line[end - 1]);
            line[..MARGIN].fill(first_m);
            line[end..].fill(last_m);
        }
    }
}

/// `f32::max` without its care for NaN, which keeps it from being one instruction.
#[inline(always)]
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Visits every `(i, j)` in an order that keeps both a matrix and its transpose in the cache.
#[inline(always)]
pub(super) fn in_tiles(count_i: usize, count_j: usize, mut visit: impl FnMut(usize, usize)) {
    const TILE: usize = 32;
    for first_j in (0..count_j).step_by(TILE) {
        for i in 0..count_i {
            (first_j..count_j.min(first_j + TILE)).for_each(|j| visit(i, j));
        }
    }
}
