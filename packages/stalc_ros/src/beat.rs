//! Doing something at a steady rate on a clock that may jump.

use std::time::Duration;

/// Stamps are rounded to nanoseconds, and at today's date an `f64` is coarser still.
const ROUNDING_S: f64 = 1e-6;

/// Says when periodic work is due. Beats that were missed are not made up for.
#[derive(Clone, Debug)]
pub struct Beat {
    period_s: f64,
    next_s: f64,
}

impl Beat {
    /// A beat that is due at once.
    pub fn new(rate_hz: f64) -> Self {
        Self { period_s: 1.0 / rate_hz, next_s: f64::NEG_INFINITY }
    }

    /// Whether a beat is due, which this uses up. One is due when the clock has gone back.
    pub fn is_due(&mut self, now_s: f64) -> bool {
        let late_s = now_s - self.next_s + ROUNDING_S;
        if (-self.period_s..0.0).contains(&late_s) {
            return false;
        }
        let is_in_step = (0.0..self.period_s).contains(&late_s);
        self.next_s = self.period_s + if is_in_step { self.next_s } else { now_s };
        true
    }

    /// The time until the next beat.
    pub fn remaining(&self, now_s: f64) -> Duration {
        Duration::try_from_secs_f64(self.next_s - now_s).unwrap_or_default()
    }
}
