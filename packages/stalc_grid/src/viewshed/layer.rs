//! The terrain as the sweep reads it: lines of heights that whole vectors can be read from.

use std::ops::Range;

use super::lanes::MOST_LANES;
use crate::Terrain;

/// Fans advance this many lines at a time, all eyes in turn, so that the lines stay in the cache.
pub(super) const BAND: usize = 16;

/// Cells beyond each end of a line of the surface, for the rays that leave the terrain.
pub(super) const MARGIN: usize = 64;

/// Stands for an unknown surface, which hides nothing. It is finite so that it can be interpolated.
const VOID_M: f32 = -1e6;

/// Heights stored line after line; the lines are either the terrain's rows or its columns.
#[derive(Debug)]
pub(super) struct Layer {
    width: usize,
    lines: usize,
    surface_m: Vec<f32>,
    /// The height to be seen; minus infinity where a target is always hidden.
    target_m: Vec<f32>,
    /// The highest of both in each square tile of side [`BAND`].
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
            let outputs =
                layer.surface_m[first..].iter_mut().zip(&mut layer.target_m[line * width..]);
            for ((surface, target), (&ground_m, &surface_m)) in
                outputs.zip(grounds_m.iter().zip(surfaces_m))
            {
                *surface = higher(surface_m, VOID_M);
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
        let Self { width, lines, .. } = *self;
        let mut turned = Self::zeroed(lines, width);
        let copy = |to: &mut f32, from| *to = from;
        let (surface_m, stride) =
            (self.surface_m.get(MARGIN..).unwrap_or_default(), turned.stride());
        let turned_m = turned.surface_m.get_mut(MARGIN..).unwrap_or_default();
        transpose([lines, width], (surface_m, self.stride()), (turned_m, stride), copy);
        transpose([lines, width], (&self.target_m, width), (&mut turned.target_m, lines), copy);
        let tiles @ [bands, per_band] = [lines, width].map(|cells| cells.div_ceil(BAND));
        transpose(tiles, (&self.tiles_m, per_band), (&mut turned.tiles_m, bands), copy);
        turned.fill_margins();
        turned
    }

    /// A line of the surface, margins included.
    #[inline(always)]
    pub(super) fn surface_m(&self, line: usize) -> &[f32] {
        &self.surface_m[line * self.stride()..][..self.stride()]
    }

    /// The target heights from a line and place onwards.
    #[inline(always)]
    pub(super) fn targets_m(&self, line: usize, place: usize) -> &[f32] {
        &self.target_m[line * self.width + place..]
    }

    /// A height that nothing exceeds anywhere in the line's band, at up to `3 * BAND` places.
    #[inline(always)]
    pub(super) fn highest_m(&self, line: usize, places: Range<isize>) -> f32 {
        let per_band = self.width.div_ceil(BAND);
        let tiles_m = &self.tiles_m[line / BAND * per_band..][..per_band];
        let tile = |place: isize| (place.max(0) as usize / BAND).min(per_band - 1);
        let (first, last) = (tile(places.start), tile(places.end - 1));
        // Always four, since a loop of varying length is often mispredicted.
        let at = |i: usize| tiles_m[last.min(first + i)];
        higher(higher(at(0), at(1)), higher(at(2), at(3)))
    }

    fn find_highest(&mut self) {
        let mut highest_m = vec![VOID_M; self.width];
        for band in 0..self.lines.div_ceil(BAND) {
            highest_m.fill(VOID_M);
            for line in band * BAND..self.lines.min((band + 1) * BAND) {
                for heights_m in [&self.surface_m(line)[MARGIN..], self.targets_m(line, 0)] {
                    highest_m
                        .iter_mut()
                        .zip(heights_m)
                        .for_each(|(high, &m)| *high = higher(*high, m));
                }
            }
            let tiles_m = &mut self.tiles_m[band * self.width.div_ceil(BAND)..];
            for (tile_m, heights_m) in tiles_m.iter_mut().zip(highest_m.chunks(BAND)) {
                *tile_m = heights_m.iter().copied().fold(VOID_M, higher);
            }
        }
    }

    fn zeroed(width: usize, lines: usize) -> Self {
        Self {
            width,
            lines,
            surface_m: vec![0.0; (width + 2 * MARGIN) * lines],
            target_m: vec![0.0; width * lines + MOST_LANES],
            tiles_m: vec![0.0; width.div_ceil(BAND) * lines.div_ceil(BAND)],
        }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        self.width + 2 * MARGIN
    }

    fn fill_margins(&mut self) {
        let (stride, end) = (self.stride(), MARGIN + self.width);
        for line in self.surface_m.chunks_exact_mut(stride) {
            let (first_m, last_m) = (line[MARGIN], line[end - 1]);
            line[..MARGIN].fill(first_m);
            line[end..].fill(last_m);
        }
    }
}

/// The higher of two, or `b` if `a` is NaN. Unlike `f32::max`, it is one instruction.
#[inline(always)]
fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// Puts each value of a matrix at its mirrored place in another, a band of lines at a time so that
/// both stay in the cache. Each matrix comes with the distance between its lines.
#[inline(always)]
pub(super) fn transpose<T: Copy>(
    [lines, width]: [usize; 2],
    (from, from_stride): (&[T], usize),
    (to, to_stride): (&mut [T], usize),
    put: impl Fn(&mut T, T),
) {
    for first in (0..lines).step_by(BAND) {
        // A last, short band is filled up with lines that are not used.
        let band: [&[T]; BAND] =
            std::array::from_fn(|i| &from[(first + i).min(lines - 1) * from_stride..][..width]);
        for place in 0..width {
            let to = &mut to[place * to_stride + first..][..BAND.min(lines - first)];
            to.iter_mut().zip(band).for_each(|(to, line)| put(to, line[place]));
        }
    }
}
