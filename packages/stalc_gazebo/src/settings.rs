//! How a world is made.

/// How a world is made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExportSettings {
    /// The most simulated seconds for each real one.
    pub real_time_factor: f64,
    /// Whether a blue marker stands at each start in place of a Warthog, for those who bring their
    /// own model.
    pub marks_starts_only: bool,
}

impl Default for ExportSettings {
    fn default() -> Self {
        Self { real_time_factor: 1.0, marks_starts_only: false }
    }
}
