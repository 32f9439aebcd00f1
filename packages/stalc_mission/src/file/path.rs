//! Paths that are written in files.

use std::path::{Path, PathBuf};

/// A path that is written in a file, taken from that file's folder.
pub(crate) fn beside(file: &Path, written: &Path) -> PathBuf {
    let folder = file.parent().unwrap_or(Path::new(""));
    let from_windows = folder.join(written.to_string_lossy().replace('\\', "/"));
    let path = folder.join(written);
    if !path.exists() && from_windows.exists() { from_windows } else { path }
}
