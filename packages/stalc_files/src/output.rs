//! Writing files so that a reader never finds half of one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// A file or folder that could not be written.
#[derive(Debug, thiserror::Error)]
#[error("{}: cannot be written: {cause}", path.display())]
#[non_exhaustive]
pub struct OutputError {
    /// What was to be written.
    pub path: PathBuf,
    /// Why it was not.
    pub cause: io::Error,
}

fn at(path: &Path) -> impl FnOnce(io::Error) -> OutputError {
    move |cause| OutputError { path: path.into(), cause }
}

/// Replaces a file in one step, making its folder if need be. A device or a pipe, such as
/// `/dev/stdout`, is written to and not replaced.
pub fn write_atomic(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), OutputError> {
    let path = path.as_ref();
    if path.metadata().is_ok_and(|target| !target.is_file()) {
        return fs::write(path, bytes).map_err(at(path));
    }
    // A symbolic link stays, and the file behind it is replaced.
    let path = &path.canonicalize().unwrap_or_else(|_| path.into());
    let name = path.file_name().ok_or(io::ErrorKind::InvalidFilename.into()).map_err(at(path))?;
    let mut folder = OutputFolder::create(path.parent().unwrap_or(Path::new("")))?;
    folder.write(name, bytes)?;
    folder.commit()
}

/// Files that replace their earlier versions together. Dropped without
/// [`commit`](Self::commit), it leaves the folder's files as they were.
#[derive(Debug)]
pub struct OutputFolder {
    folder: PathBuf,
    staging: TempDir,
    names: Vec<PathBuf>,
}

impl OutputFolder {
    /// Makes the folder if it is missing. Call this before long work: it fails if nothing can be
    /// written there.
    pub fn create(folder: impl AsRef<Path>) -> Result<Self, OutputError> {
        let folder = folder.as_ref();
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        fs::create_dir_all(folder).map_err(at(folder))?;
        let staging = TempDir::with_prefix_in(".stalc-", folder).map_err(at(folder))?;
        Ok(Self { folder: folder.into(), staging, names: Vec::new() })
    }

    /// Stages a file. Its name may include subfolders.
    pub fn write(
        &mut self,
        name: impl AsRef<Path>,
        bytes: impl AsRef<[u8]>,
    ) -> Result<(), OutputError> {
        self.write_with(name, |file| file.write_all(bytes.as_ref()))
    }

    /// Stages a file that is too large to hold in memory. The writer is buffered.
    pub fn write_with(
        &mut self,
        name: impl AsRef<Path>,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), OutputError> {
        let name = name.as_ref();
        write_synced(&self.staging.path().join(name), fill).map_err(at(&self.folder.join(name)))?;
        if !self.names.iter().any(|staged| staged == name) {
            self.names.push(name.into());
        }
        Ok(())
    }

    /// Moves every staged file into place, having first checked that each has a place to go.
    pub fn commit(self) -> Result<(), OutputError> {
        for target in self.names.iter().map(|name| self.folder.join(name)) {
            if target.is_dir() {
                return Err(at(&target)(io::ErrorKind::IsADirectory.into()));
            }
            create_parent(&target).map_err(at(&target))?;
        }
        self.names.iter().try_for_each(|name| {
            let target = self.folder.join(name);
            fs::rename(self.staging.path().join(name), &target).map_err(at(&target))
        })
    }
}

fn write_synced(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    create_parent(path)?;
    let mut file = BufWriter::new(File::create(path)?);
    fill(&mut file)?;
    file.into_inner()?.sync_all()
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
