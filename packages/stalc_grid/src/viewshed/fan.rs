//! The sweep of one quarter of a viewshed, as a fan of rays that advance line by line.
//!
//! Each ray keeps its horizon: the steepest rise per line that it has met. A cell is seen if its
//! target rises at least as steeply as the horizon between the two rays beside it. Each shell of
//! lines `(outer / 2, outer]` has rays of its own, one a cell of line `outer`, so they are never
//! more than a cell apart where they are read. They start at line `outer / 4`, between the rays of
//! the shell before, which are there half a cell apart. Unlike a sweep that hands the horizon on at
//! every line (XDraw), this hardly smears shadows sideways, and narrow views stay open.

use std::ops::Range;

use super::lanes::{Lanes, MOST_LANES, load};
use super::layer::{BAND, MARGIN};
use super::quarter::{Quarter, Shell};
use super::tally::Tally;

/// Rays are swept or passed over in groups of this many.
const GROUP: isize = MOST_LANES as isize;

// Rays that leave the window run on to the end of the band, fill their group, and read a vector.
const _: () = assert!(BAND + 3 + 2 * MOST_LANES < MARGIN);

/// The rays of one quarter, and how far they have come.
pub(super) struct Fan<'a> {
    quarter: Quarter<'a>,
    /// The shell that is being read, and the next one.
    shells: Vec<Shell>,
    /// The outer lines of the shells after those, the nearest last.
    outers: Vec<usize>,
    steps_done: usize,
}

impl<'a> Fan<'a> {
    /// A fan that will end at the edge of the tally's window, which must hold the eye.
    pub(super) fn new(quarter: Quarter<'a>, tally: &Tally) -> Self {
        let last_line =
            if quarter.towards_higher_lines { tally.lines.end - 1 } else { tally.lines.start };
        let halves =
            std::iter::successors(Some(quarter.steps_to(last_line)), |outer| Some(outer / 2));
        let mut outers: Vec<usize> = halves.take_while(|&outer| outer > 0).collect();
        let shells = std::iter::from_fn(|| outers.pop()).take(2).map(Shell::new).collect();
        Self { quarter, shells, outers, steps_done: 0 }
    }

    /// Crosses the next band of lines, and counts each cell that the eye sees in it.
    #[inline(always)]
    pub(super) fn advance<S: Lanes>(&mut self, simd: S, band: usize, tally: &mut Tally) {
        let quarter = self.quarter;
        let last_line = band * BAND + if quarter.towards_higher_lines { BAND - 1 } else { 0 };
        let last_step = quarter.steps_to(last_line);
        while self.steps_done < last_step
            && let Some(&Shell { outer, .. }) = self.shells.first()
        {
            let steps = self.steps_done + 1..last_step.min(outer) + 1;
            for shell in &mut self.shells {
                cross(simd, &quarter, shell, &steps, tally);
            }
            self.steps_done = steps.end - 1;
            if self.steps_done == outer {
                self.shells.remove(0);
                if let Some(outer) = self.outers.pop() {
                    self.shells.push(self.shells[0].refined(simd, outer));
                }
            }
        }
    }
}

/// Takes those of a shell's rays that can still meet something through some steps of one band.
#[inline(always)]
fn cross<S: Lanes>(
    simd: S,
    quarter: &Quarter,
    shell: &mut Shell,
    steps: &Range<usize>,
    tally: &mut Tally,
) {
    // Only rays that are still inside the window when they are next read matter.
    let next_read = steps.start.max(shell.outer / 2 + 1);
    let rays = |places: usize| shell.outer.min(places * shell.outer / next_read) as isize + 2;
    let [left, right] = quarter.room(tally).map(rays);
    let mut run = 0..0;
    for group in (-left).div_euclid(GROUP)..right / GROUP + 1 {
        let first_ray = group * GROUP;
        if is_in_shadow(simd, quarter, shell, first_ray, steps) {
            continue;
        }
        if run.is_empty() || first_ray > run.end {
            quarter.sweep(simd, shell, run, steps.clone(), tally);
            run = first_ray..first_ray;
        }
        run.end = first_ray + GROUP;
    }
    quarter.sweep(simd, shell, run, steps.clone(), tally);
}

/// Whether a group of rays, and the next ray, pass over all that they meet in these steps.
#[inline(always)]
fn is_in_shadow<S: Lanes>(
    simd: S,
    quarter: &Quarter,
    shell: &Shell,
    first_ray: isize,
    steps: &Range<usize>,
) -> bool {
    let (near, far) = (steps.start, steps.end - 1);
    let place = |ray: isize, step: usize| quarter.place(ray, shell.spacing(step));
    let low = place(first_ray, near).min(place(first_ray, far));
    let high = place(first_ray + GROUP, near).max(place(first_ray + GROUP, far));
    let above_eye_m =
        quarter.layer.highest_m(quarter.line(near), low - 1..high + 3) - quarter.eye_m;

    let horizons = &shell.horizons[shell.index(first_ray)..][..=MOST_LANES];
    let mut lowest = simd.splat_f32s(horizons[MOST_LANES]);
    for lanes in horizons[..MOST_LANES].chunks_exact(S::F32_LANES) {
        lowest = simd.min_f32s(lowest, load::<S>(lanes));
    }
    let lowest = simd.reduce_min_f32s(lowest);
    (lowest * near as f32 > above_eye_m) & (lowest * far as f32 > above_eye_m)
}
