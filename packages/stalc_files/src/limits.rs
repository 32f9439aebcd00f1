//! How large a YAML or JSON input may be.

/// The size of a file or a request body.
pub(crate) const MAX_FILE_BYTES: usize = 32 << 20;

/// Numbers, texts, lists and sections in one document, with aliases expanded.
pub(crate) const MAX_VALUES: usize = 2_000_000;

/// How deep lists and sections may nest.
pub(crate) const MAX_DEPTH: usize = 32;

/// Aliases (`*name`) in one YAML document.
pub(crate) const MAX_ALIASES: usize = 1_000;
