//! What robots are asked to drive, and what they then do drive.

use std::sync::Arc;

use stalc_grid::Path;

use super::parking::Berth;

/// A robot is to follow a guide path and park at its end.
#[derive(Clone, Debug)]
pub(crate) struct Trip {
    pub(crate) robot: usize,
    /// Trips of one line share a guide. A line with a lower number has the right of way.
    pub(crate) line: usize,
    pub(crate) guide: Arc<Path>,
    pub(crate) berth: Berth,
}

impl Trip {
    /// The robot is at its place already, and at most looks for a better spot.
    pub(super) fn is_there(&self) -> bool {
        self.guide.length_m() == 0.0
    }
}

/// A path that is free while every other robot stands where the moves before it left it.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) robot: usize,
    pub(crate) path: Path,
    /// The trip's line; `None` for making way and for coming back.
    pub(crate) line: Option<usize>,
}
