//! Where the sweeps count what they see.

use std::ops::Range;

use super::lanes::MOST_LANES;

/// For each cell of a window of a layer, the number of eyes that see it.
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
    pub(super) fn counts_from(&mut self, line: usize, place: usize) -> &mut [u32] {
        let stride = self.places.len() + MOST_LANES;
        &mut self.counts[(line - self.lines.start) * stride + place - self.places.start..]
    }
}
