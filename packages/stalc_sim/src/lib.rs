//! The built-in simulator, its faults and its metrics.
