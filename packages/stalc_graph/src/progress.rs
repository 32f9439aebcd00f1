//! Telling the caller how far generation has come, and hearing whether to go on.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::GraphError;

/// How far generation has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being made, in a word or two.
    pub stage: &'static str,
    /// Roughly what share of the whole work is done, from 0 to 1.
    pub done: f64,
}

type Callback<'a> = &'a (dyn Fn(Progress) -> ControlFlow<()> + Sync);

/// The caller's callback, with the stage that it was last told of.
pub(crate) struct Reporter<'a> {
    callback: Callback<'a>,
    progress: Progress,
    cancelled: AtomicBool,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(callback: Callback<'a>) -> Self {
        Self { callback, progress: Progress { stage: "", done: 0.0 }, cancelled: false.into() }
    }

    /// Announces the next stage.
    pub(crate) fn begin(&mut self, stage: &'static str, done: f64) -> Result<(), GraphError> {
        self.progress = Progress { stage, done };
        self.go_on()
    }

    /// Fails if the caller has asked to stop, now or earlier.
    pub(crate) fn go_on(&self) -> Result<(), GraphError> {
        if self.cancelled.load(Ordering::Relaxed) || (self.callback)(self.progress).is_break() {
            self.cancelled.store(true, Ordering::Relaxed);
            return Err(GraphError::Cancelled);
        }
        Ok(())
    }

    /// [`Self::go_on`] for a search to call at every cell; it asks at one cell in many.
    #[inline]
    pub(crate) fn poll(&self, cell: usize) -> ControlFlow<()> {
        stop_if(cell.is_multiple_of(1 << 16) && self.go_on().is_err())
    }
}

/// Ends a search if the condition holds.
#[inline]
pub(crate) fn stop_if(condition: bool) -> ControlFlow<()> {
    if condition { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
