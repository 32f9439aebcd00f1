//! The sweep of one quarter of a viewshed, as a fan of rays that advance line by line.
//!
//! Each ray keeps its horizon: the steepest rise per line that it has met. A cell is seen if its
//! target rises at least as steeply as the horizon between the two rays beside it. Rays are cast
//! afresh for each shell of lines `(outer / 2, outer]`, one a cell of line `outer`, so they are
//! never more than a cell apart where they are read. Unlike a sweep that hands the horizon from
//! cell to cell (XDraw), this does not smear shadows sideways, and narrow views stay open.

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
    shells: Vec<Shell>,
    steps_done: usize,
}

impl<'a> Fan<'a> {
    /// A fan that will end at the edge of the tally's window, which must hold the eye.
    pub(super) fn new(quarter: Quarter<'a>, tally: &Tally) -> Self {
        let last_line =
            if quarter.towards_higher_lines { tally.lines.end - 1 } else { tally.lines.start };
        let outers =
            std::iter::successors(Some(quarter.steps_to(last_line)), |outer| Some(outer / 2));
        let shells = outers.take_while(|&outer| outer > 0).map(Shell::new).collect();
        Self { quarter, shells, steps_done: 0 }
    }

    /// Crosses the next band of lines, and adds 1 to each cell that the eye sees in it.
    #[inline(always)]
    pub(super) fn advance<S: Lanes>(&mut self, simd: S, band: usize, tally: &mut Tally) {
        let quarter = self.quarter;
        let last_line = band * BAND + if quarter.towards_higher_lines { BAND - 1 } else { 0 };
        let (first_step, last_step) = (self.steps_done + 1, quarter.steps_to(last_line));
        self.steps_done = last_step;
        for shell in &mut self.shells {
            let steps = first_step..last_step.min(shell.outer) + 1;
            if steps.is_empty() {
                break;
            }
            // Only rays that are still inside the window when they are next read matter.
            let next_read = first_step.max(shell.outer / 2 + 1);
            let rays =
                |places: usize| shell.outer.min(places * shell.outer / next_read) as isize + 2;
            let [left, right] = quarter.room(tally).map(rays);
            let mut run = 0..0;
            for group in (-left).div_euclid(GROUP)..right / GROUP + 1 {
                let first_ray = group * GROUP;
                if is_in_shadow(simd, &quarter, shell, first_ray, &steps) {
                    continue;
                }
                // A short gap is cheaper to sweep than to step over.
                if run.is_empty() || first_ray > run.end + GROUP {
                    quarter.sweep(simd, shell, run, steps.clone(), tally);
                    run = first_ray..first_ray;
                }
                run.end = first_ray + GROUP;
            }
            quarter.sweep(simd, shell, run, steps, tally);
        }
    }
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
    let steepest = above_eye_m / if above_eye_m > 0.0 { near } else { far } as f32;

    let horizons = &shell.horizons[shell.index(first_ray)..][..=MOST_LANES];
    let mut lowest = simd.splat_f32s(horizons[MOST_LANES]);
    for lanes in horizons[..MOST_LANES].chunks_exact(S::F32_LANES) {
        lowest = simd.min_f32s(lowest, load::<S>(lanes));
    }
    simd.reduce_min_f32s(lowest) > steepest
}
