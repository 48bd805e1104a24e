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

use super::anchor::{ChecksumPlace, WordAnchor, WordKey};
use super::columns::WordColumns;
use super::disk::{companion, sync_name};
use super::edit::{ReviewEdit, ReviewStep, WordChange};

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
enum JournalRecord {
    Step(ReviewStep),
    /// The first N steps have been written to the file.
    Saved(usize),
    /// Written by earlier releases. Each of the changes counts as a step.
    #[serde(skip_serializing)]
    Changes(Vec<ChecksumChange>),
    /// Written by earlier releases: all earlier changes to these words are given up.
    #[serde(skip_serializing)]
    Discarded(Vec<ChecksumPlace>),
}

#[derive(Deserialize)]
struct ChecksumChange {
    place: ChecksumPlace,
    before: WordColumns,
    after: WordColumns,
}

impl JournalRecord {
    fn parse(line: &[u8]) -> anyhow::Result<Self> {
        let record = serde_json::from_slice(line)?;
        let is_valid = match &record {
            Self::Step(step) => step.edits.iter().all(ReviewEdit::is_well_formed),
            Self::Changes(changes) => changes.iter().all(|own| own.after.are_valid_cells()),
            Self::Saved(_) | Self::Discarded(_) => true,
        };
        ensure!(
            is_valid,
            "a word or a cell is missing, or a cell contains a tab or a line break"
        );
        Ok(record)
    }
}

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    /// The length of the complete records. Any bytes after them come from a failed or interrupted
    /// write.
    length: u64,
    steps: Vec<ReviewStep>,
    saved: usize,
    last_number: u64,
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
            steps: Vec::new(),
            saved: 0,
            last_number: 0,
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

    /// How many steps there have been.
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    pub fn has_unsaved(&self) -> bool {
        self.saved < self.count()
    }

    /// The steps in order, each with whether it has been written to the file.
    pub fn steps(&self) -> impl DoubleEndedIterator<Item = (&ReviewStep, bool)> {
        let numbered = self.steps.iter().enumerate();
        numbered.map(|(at, step)| (step, at < self.saved))
    }

    /// The numbers of the steps that have been taken back.
    pub fn undone_steps(&self) -> FxHashSet<u64> {
        self.steps.iter().filter_map(|step| step.undoes).collect()
    }

    /// A key from which on none is in use.
    pub fn first_free_key(&self) -> WordKey {
        let edits = self.steps.iter().flat_map(|step| &step.edits);
        let keys = edits.flat_map(ReviewEdit::words).map(|own| own.0.key.0);
        let last = keys.filter(|&key| key < WordKey::FIRST_DERIVED).max();
        WordKey(last.map_or(0, |last| last + 1))
    }

    /// Adds a step, and returns its number.
    pub fn add(&mut self, edits: Vec<ReviewEdit>, undoes: Option<u64>) -> io::Result<u64> {
        let number = self.last_number.wrapping_add(1);
        self.append(JournalRecord::Step(ReviewStep {
            number,
            undoes,
            edits,
        }))?;
        Ok(number)
    }

    pub fn mark_saved(&mut self, count: usize) -> io::Result<()> {
        self.append(JournalRecord::Saved(count))
    }

    /// Marks the journal for deletion on drop. Call this once the file contains all its changes.
    pub fn clear(&mut self) {
        (self.length, self.saved) = (0, 0);
        self.steps.clear();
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
            JournalRecord::Step(step) => {
                self.last_number = self.last_number.max(step.number);
                self.steps.push(step);
            }
            // The count is too high if a damaged line has been deleted.
            JournalRecord::Saved(count) => self.saved = count.min(self.count()),
            JournalRecord::Changes(changes) => {
                for ChecksumChange {
                    place,
                    before,
                    after,
                } in changes
                {
                    let word = place.into();
                    self.steps.push(ReviewStep {
                        number: 0,
                        undoes: None,
                        edits: vec![ReviewEdit::Word(
                            WordChange {
                                word,
                                before,
                                after,
                            }
                            .into(),
                        )],
                    });
                }
            }
            // It is added to the last step, since it does not count as one.
            JournalRecord::Discarded(places) => {
                let keys = places.into_iter().map(|place| WordAnchor::from(place).key);
                if let Some(last) = self.steps.last_mut() {
                    last.edits.push(ReviewEdit::Discard(keys.collect()));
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
