//! What is wrong with an input, and where.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

/// A fault in an input. It reads as `mission.yaml:7: robots[1].at: the cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file, or the name of the request.
    pub file: PathBuf,
    /// The line, counted from 1, where it is known.
    pub line: Option<usize>,
    /// The path of the key, such as `robots[1].at`; empty if the whole file is at fault.
    pub key: String,
    /// What is wrong.
    pub cause: String,
}

impl InputError {
    /// A fault at a key of a file. [`Document::error`](crate::Document::error) also finds the line.
    pub fn new(file: impl AsRef<Path>, key: impl Into<String>, cause: impl Display) -> Self {
        Self { file: file.as_ref().into(), line: None, key: key.into(), cause: cause.to_string() }
    }

    /// The same fault, on a known line.
    #[must_use]
    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        if !self.key.is_empty() {
            write!(f, ": {}", excerpt(&self.key))?;
        }
        write!(f, ": {}", self.cause)
    }
}

/// Text from an input, cut short and without control characters, for use in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 120;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let ellipsis = text.chars().nth(MAX_CHARS).map(|_| '…');
    text.chars().take(MAX_CHARS).map(printable).chain(ellipsis).collect()
}

/// The key of a tracked path; empty at the root.
pub(crate) fn key_of(path: &serde_path_to_error::Path) -> String {
    path.to_string().trim_end_matches(['.', '?']).to_owned()
}
