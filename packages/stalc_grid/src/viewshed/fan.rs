//! The sweep of one quarter of a viewshed, as a fan of rays that advance line by line.
//!
//! Each ray keeps its horizon: the steepest rise per line that it has met. A cell is seen if its
//! target rises at least as steeply as the horizon between the two rays beside it. Rays are cast
//! afresh for each shell of lines `(outer / 2, outer]`, one a cell of line `outer`, so they are
//! never more than a cell apart where they are read. Unlike a sweep that hands the horizon from
//! cell to cell (XDraw), this does not smear shadows sideways, and narrow views stay open.

use std::ops::Range;

use super::lanes::{Lanes, MOST_LANES, ONE, Resampler, lane_numbers, load};
use super::layer::{Layer, MARGIN};

/// Lower than the rise to any surface.
const NO_HORIZON: f32 = -1e9;

/// Fans advance this many lines at a time, all eyes in turn, so that the lines stay in the cache.
pub(super) const BAND: usize = 16;

// Rays that leave the window run on to the end of the band, and then fill their last vector.
const _: () = assert!(BAND + 3 + 2 * MOST_LANES < MARGIN);

/// For each cell of a window of a [`Layer`], the number of eyes that see it.
pub(super) struct Tally {
    pub(super) lines: Range<usize>,
    pub(super) places: Range<usize>,
    counts: Vec<u32>,
}

impl Tally {
    pub(super) fn new(lines: Range<usize>, places: Range<usize>) -> Self {
        let counts = vec![0; lines.len() * (places.len() + MOST_LANES)];
        Self { lines, places, counts }
    }

    /// The count at a line and place, both counted from the window's corner.
    #[inline(always)]
    pub(super) fn count(&self, line: usize, place: usize) -> u32 {
        self.counts[line * (self.places.len() + MOST_LANES) + place]
    }

    /// The counts from a line and place of the layer onwards.
    #[inline(always)]
    fn counts_from(&mut self, line: usize, place: usize) -> &mut [u32] {
        let stride = self.places.len() + MOST_LANES;
        &mut self.counts[(line - self.lines.start) * stride + place - self.places.start..]
    }
}

/// A quarter of one eye's view: the lines on one side of it, between the two diagonals.
#[derive(Clone, Copy)]
pub(super) struct Quarter<'a> {
    pub(super) layer: &'a Layer,
    pub(super) eye_line: usize,
    pub(super) eye_place: usize,
    pub(super) eye_m: f32,
    pub(super) towards_higher_lines: bool,
    /// Two quarters meet on each diagonal, and only one may count it.
    pub(super) counts_diagonals: bool,
}

/// The rays of one quarter, and how far they have come.
pub(super) struct Fan<'a> {
    quarter: Quarter<'a>,
    shells: Vec<Shell>,
    steps_done: usize,
}

/// The rays of one shell. Ray `k` meets line `step` at `k * step / outer` places from the eye.
struct Shell {
    outer: usize,
    horizons: Vec<f32>,
    /// The index of the ray that runs straight ahead. It starts a cache line.
    middle: usize,
}

impl Shell {
    fn new(outer: usize) -> Self {
        let side = outer.next_multiple_of(MOST_LANES) + MARGIN;
        let horizons = vec![NO_HORIZON; 2 * side + MOST_LANES];
        let middle = side + horizons.as_ptr().align_offset(64).min(MOST_LANES);
        Self { outer, horizons, middle }
    }
}

impl<'a> Fan<'a> {
    /// A fan that will end at the edge of the tally's window, which must hold the eye.
    pub(super) fn new(quarter: Quarter<'a>, tally: &Tally) -> Self {
        let steps = match quarter.towards_higher_lines {
            true => tally.lines.end - 1 - quarter.eye_line,
            false => quarter.eye_line - tally.lines.start,
        };
        let outers = std::iter::successors(Some(steps), |outer| Some(outer / 2));
        let shells = outers.take_while(|&outer| outer > 0).map(Shell::new).collect();
        Self { quarter, shells, steps_done: 0 }
    }

    /// Goes on as far as a line, and adds 1 to each cell that the eye sees on the way.
    #[inline(always)]
    pub(super) fn advance<S: Lanes>(&mut self, simd: S, to_line: usize, tally: &mut Tally) {
        let quarter = self.quarter;
        let steps = match quarter.towards_higher_lines {
            true => to_line.saturating_sub(quarter.eye_line),
            false => quarter.eye_line.saturating_sub(to_line),
        };
        let room =
            [quarter.eye_place - tally.places.start, tally.places.end - 1 - quarter.eye_place];
        for shell in &mut self.shells {
            let (outer, inner) = (shell.outer, shell.outer / 2);
            // Only rays that are still inside the window when they are next read matter.
            let next_read = self.steps_done.max(inner) + 1;
            let rays = room.map(|places| outer.min(places * outer / next_read) + 2);
            for step in self.steps_done + 1..steps.min(outer) + 1 {
                if step > inner {
                    quarter.count_seen(simd, shell, step, room, tally);
                }
                quarter.raise_horizons(simd, shell, step, rays);
            }
        }
        self.steps_done = steps;
    }
}

impl Quarter<'_> {
    #[inline(always)]
    fn raise_horizons<S: Lanes>(&self, simd: S, shell: &mut Shell, step: usize, rays: [usize; 2]) {
        let [left, right] = [rays[0], rays[1] + 1].map(|rays| rays.next_multiple_of(S::F32_LANES));
        let (first, end) = (shell.middle - left, shell.middle + right);
        let stride = ratio(step, shell.outer);
        let position = (MARGIN + self.eye_place) as i64 * ONE - left as i64 * stride;
        let surface_m = self.layer.surface_m(self.line(step));
        let mut surface_m = Resampler::new(simd, surface_m, position, stride);
        let (scale, shift) = self.rise_terms(simd, step);
        for horizon in S::as_mut_simd_f32s(&mut shell.horizons[first..end]).0 {
            let rise = simd.multiply_add(surface_m.next_dense(), scale, shift);
            *horizon = simd.max_f32s(*horizon, rise);
        }
    }

    #[inline(always)]
    fn count_seen<S: Lanes>(
        &self,
        simd: S,
        shell: &Shell,
        step: usize,
        room: [usize; 2],
        tally: &mut Tally,
    ) {
        let half_width = step - usize::from(!self.counts_diagonals);
        let (left, right) = (room[0].min(half_width), room[1].min(half_width));
        let (line, first, cells) = (self.line(step), self.eye_place - left, left + right + 1);
        let padded = cells.next_multiple_of(S::F32_LANES);
        let stride = ratio(shell.outer, step);
        let position = shell.middle as i64 * ONE - left as i64 * stride;
        let mut horizons = Resampler::new(simd, &shell.horizons, position, stride);
        let (scale, shift) = self.rise_terms(simd, step);

        let targets_m = self.layer.target_m(line)[MARGIN + first..].chunks_exact(S::F32_LANES);
        let counts = S::as_mut_simd_u32s(&mut tally.counts_from(line, first)[..padded]).0;
        let mut numbers = simd.transmute_i32s_u32s(lane_numbers::<S>());
        for (count, target_m) in counts.iter_mut().zip(targets_m) {
            let rise = simd.multiply_add(load::<S>(target_m), scale, shift);
            let seen = simd.greater_than_or_equal_f32s(rise, horizons.next_sparse());
            let in_fan = simd.less_than_i32s(numbers, simd.splat_i32s(cells as i32));
            let raised = simd.add_u32s(*count, simd.splat_u32s(1));
            *count = simd.select_u32s(simd.and_m32s(seen, in_fan), raised, *count);
            numbers = simd.add_i32s(numbers, simd.splat_i32s(S::F32_LANES as i32));
        }
    }

    /// `(height - eye) / step` as `height * scale + shift`.
    #[inline(always)]
    fn rise_terms<S: Lanes>(&self, simd: S, step: usize) -> (S::f32s, S::f32s) {
        let scale = 1.0 / step as f32;
        (simd.splat_f32s(scale), simd.splat_f32s(-self.eye_m * scale))
    }

    #[inline(always)]
    fn line(&self, step: usize) -> usize {
        if self.towards_higher_lines { self.eye_line + step } else { self.eye_line - step }
    }
}

/// The nearest fixed-point number to a fraction.
#[inline(always)]
fn ratio(numerator: usize, denominator: usize) -> i64 {
    (numerator as i64 * ONE + denominator as i64 / 2) / denominator as i64
}
