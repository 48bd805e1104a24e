//! The write-ahead log of a review, with one JSON object per line. A lock on it prevents a second
//! process from reviewing the same file.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use flexia_core::io::{copy_permissions, options_to_create};
use rustc_hash::FxHashSet;
use same_file::Handle;
use serde::{Deserialize, Serialize};

use super::columns::WordColumns;
use super::disk::{companion, sync_name};
use super::treebank::WordPlace;

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct WordChange {
    pub place: WordPlace,
    pub before: WordColumns,
    pub after: WordColumns,
}

impl WordChange {
    /// Whether this is a decision or an undo, as opposed to an updated guess.
    pub fn is_decision(&self) -> bool {
        self.before.is_reviewed() || self.after.is_reviewed()
    }
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum JournalRecord {
    /// Changes that are made together or not at all.
    Changes(Vec<WordChange>),
    /// The first N changes have been written to the file.
    Saved(usize),
    /// The annotator has discarded all earlier changes to these words.
    Discarded(Vec<WordPlace>),
}

impl JournalRecord {
    fn parse(line: &[u8]) -> anyhow::Result<Self> {
        let record = serde_json::from_slice(line)?;
        if let Self::Changes(changes) = &record {
            let are_valid = changes.iter().all(|change| change.after.are_valid_cells());
            ensure!(
                are_valid,
                "a cell is empty, or contains a tab or a line break"
            );
        }
        Ok(record)
    }
}

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    /// The length of the complete records. Any bytes after them come from a failed or interrupted
    /// write.
    length: u64,
    /// `None` for a discarded one.
    changes: Vec<Option<WordChange>>,
    saved: usize,
}

impl Journal {
    /// Locks and reads the journal of a file, or starts one.
    pub fn open(reviewed: &Path) -> anyhow::Result<Self> {
        let path = companion(reviewed, "journal");
        let locked = lock(&path, reviewed)
            .with_context(|| format!("cannot keep the journal {}", path.display()))?;
        let Some(mut file) = locked else {
            bail!(
                "{}: another `flexia review` has this file open: use its page, or stop it first",
                reviewed.display()
            );
        };
        sync_name(&path);
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        // A record without its line break was never confirmed.
        bytes.truncate(memchr::memrchr(b'\n', &bytes).map_or(0, |last| last + 1));
        let mut journal = Self {
            path,
            file,
            length: bytes.len() as u64,
            changes: Vec::new(),
            saved: 0,
        };
        for (line, number) in bytes.split_inclusive(|&byte| byte == b'\n').zip(1..) {
            let record = JournalRecord::parse(line).with_context(|| {
                let path = journal.path.display();
                format!("{path}:{number}: the journal is damaged; delete this line to continue")
            })?;
            journal.apply(record);
        }
        Ok(journal)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many changes there have been.
    pub fn count(&self) -> usize {
        self.changes.len()
    }

    pub fn has_unsaved(&self) -> bool {
        self.saved < self.count()
    }

    /// The changes in order, each with whether it has been written to the file.
    pub fn changes(&self) -> impl Iterator<Item = (&WordChange, bool)> {
        let numbered = self.changes.iter().enumerate();
        numbered.filter_map(|(number, change)| Some((change.as_ref()?, number < self.saved)))
    }

    pub fn add(&mut self, changes: Vec<WordChange>) -> io::Result<()> {
        self.append(JournalRecord::Changes(changes))
    }

    pub fn mark_saved(&mut self, count: usize) -> io::Result<()> {
        self.append(JournalRecord::Saved(count))
    }

    pub fn discard(&mut self, places: Vec<WordPlace>) -> io::Result<()> {
        self.append(JournalRecord::Discarded(places))
    }

    /// Marks the journal for deletion on drop. Call this once the file contains all its changes.
    pub fn clear(&mut self) {
        (self.length, self.saved) = (0, 0);
        self.changes.clear();
    }

    /// Appends a record. If that fails, the record has no effect.
    fn append(&mut self, record: JournalRecord) -> io::Result<()> {
        let mut line = serde_json::to_vec(&record)?;
        line.push(b'\n');
        // A `Saved` record needs no sync. If it is lost, changes that are already in the file are
        // replayed, which is harmless.
        let may_be_lost = matches!(record, JournalRecord::Saved(_));
        let written = self.write(&line);
        if let Err(error) = written.and_then(|()| {
            if may_be_lost {
                Ok(())
            } else {
                self.file.sync_data()
            }
        }) {
            self.file.set_len(self.length).ok();
            return Err(error);
        }
        self.length += line.len() as u64;
        self.apply(record);
        Ok(())
    }

    fn write(&mut self, line: &[u8]) -> io::Result<()> {
        if !is_at(&self.file, &self.path)? {
            let cause = "it has been deleted; stop the command and start it again";
            return Err(io::Error::other(cause));
        }
        self.file.seek(SeekFrom::Start(self.length))?;
        self.file.write_all(line)
    }

    fn apply(&mut self, record: JournalRecord) {
        match record {
            JournalRecord::Changes(changes) => self.changes.extend(changes.into_iter().map(Some)),
            // The count is too high if a damaged line has been deleted.
            JournalRecord::Saved(count) => self.saved = count.min(self.count()),
            JournalRecord::Discarded(places) => {
                let places = FxHashSet::from_iter(places);
                for change in &mut self.changes {
                    change.take_if(|change| places.contains(&change.place));
                }
            }
        }
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if self.length == 0 && is_at(&self.file, &self.path).unwrap_or(false) {
            // A failure is harmless: the next run finds that the file already has the changes.
            fs::remove_file(&self.path).ok();
        }
    }
}

/// `None` if another process holds the lock.
fn lock(path: &Path, reviewed: &Path) -> io::Result<Option<File>> {
    // The journal quotes the reviewed file, so the same users may read it.
    let reviewed = File::open(reviewed).ok();
    loop {
        let mut options = options_to_create(reviewed.is_some());
        let file = options.create(true).truncate(false).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
            // The previous holder may have deleted the journal between our opening and locking it.
            Ok(()) if is_at(&file, path)? => {
                if let Some(reviewed) = &reviewed
                    && file.metadata()?.len() == 0
                {
                    copy_permissions(reviewed, &file);
                }
                return Ok(Some(file));
            }
            Ok(()) => {}
        }
    }
}

fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    match Handle::from_path(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        found => Ok(found? == Handle::from_file(file.try_clone()?)?),
    }
}
