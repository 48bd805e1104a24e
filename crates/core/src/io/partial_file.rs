//! A file that is written under a temporary name, and renamed once it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::permissions::{copy_permissions, options_to_create};
use super::signals::SignalRegistration;

/// The temporary name of a file that is being written. The file is deleted when this is dropped,
/// and when a signal ends the command.
pub struct PartialFile {
    path: PathBuf,
    _registration: SignalRegistration,
}

impl PartialFile {
    /// Creates a file at `path`. If it is to replace `old`, it gets that file's owner, group,
    /// permissions and access control list before anything is written to it.
    pub fn create(path: &Path, old: Option<&File>) -> io::Result<(File, Self)> {
        let path = std::path::absolute(path)?;
        // Registering comes first, so that there is no moment at which a signal misses the file.
        let registration = SignalRegistration::new(&path);
        let mut options = options_to_create(old.is_some());
        let file = options.create_new(true).open(&path)?;
        if let Some(old) = old {
            copy_permissions(old, &file);
        }
        let partial = Self {
            path,
            _registration: registration,
        };
        Ok((file, partial))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Atomically gives the file its final name.
    pub fn rename_to(&self, target: &Path) -> io::Result<()> {
        fs::rename(&self.path, target)
    }
}

impl Drop for PartialFile {
    fn drop(&mut self) {
        // After a rename, there is nothing left to delete.
        fs::remove_file(&self.path).ok();
    }
}
