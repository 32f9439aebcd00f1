//! The mission's state on disk.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use stalc_ros::NodeError;
use stalc_team::{Manager, SavedState};

/// Keeps nothing if it has no folder.
#[derive(Default)]
pub(super) struct Store {
    /// The state's file, and the lock that keeps a second manager out of its folder.
    place: Option<(PathBuf, File)>,
    /// What could not be written, and why.
    unsaved: Option<(Box<SavedState>, String)>,
}

impl Store {
    pub(super) fn open(folder: &str) -> Result<Self, NodeError> {
        if folder.is_empty() {
            tracing::warn!("there is no state_folder: a restart will begin the mission anew");
            return Ok(Self::default());
        }
        let fault = |cause: String| NodeError::bad_input(format!("state_folder {folder}: {cause}"));
        let folder = Path::new(folder);
        let lock = fs::create_dir_all(folder).and_then(|()| File::create(folder.join("lock")));
        let lock = lock.map_err(|error| fault(error.to_string()))?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { place: Some((folder.join("state.json"), lock)), unsaved: None }),
            Err(TryLockError::WouldBlock) => Err(fault("another route_manager uses it".to_owned())),
            Err(TryLockError::Error(error)) => Err(fault(error.to_string())),
        }
    }

    pub(super) fn restore(&self, fresh: Manager, now_s: f64) -> Result<Manager, NodeError> {
        let Some((path, _)) = &self.place else { return Ok(fresh) };
        let Some(saved) = SavedState::load(path).map_err(NodeError::bad_input)? else {
            return Ok(fresh);
        };
        let restored = fresh.restored(now_s, saved);
        restored.map_err(|cause| NodeError::bad_input(format!("{}: {cause}", path.display())))
    }

    pub(super) fn save(&mut self, state: Box<SavedState>) {
        let fault = self.place.as_ref().and_then(|(path, _)| state.save(path).err());
        self.unsaved = fault.map(|fault| (state, fault.to_string()));
    }

    pub(super) fn retry(&mut self) {
        if let Some((state, _)) = self.unsaved.take() {
            self.save(state);
        }
    }

    /// A command is acknowledged only once a restart would not lose it.
    pub(super) fn acknowledgement(&self) -> Result<(), String> {
        match &self.unsaved {
            Some((_, fault)) => Err(format!("the state is not saved: {fault}")),
            None => Ok(()),
        }
    }
}
