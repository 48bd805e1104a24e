//! Saving the journal's changes to the file. A small file is saved at once, and a large one in the
//! background, so that key presses do not wait.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use anyhow::bail;
use flexia_console::warn;

use super::disk::sync_name;
use super::refusal::ReviewRefusal;
use super::state::Review;

/// A file of up to this many bytes is written before a decision is confirmed.
const MAX_IMMEDIATE_SAVE_BYTES: usize = 4 << 20;
/// How often a larger file is written, and a failed write is tried again.
const SAVE_INTERVAL: Duration = Duration::from_secs(3);

pub(super) struct Saver {
    review: Mutex<Review>,
    /// Held during a whole save. The review itself is unlocked for most of that time.
    saving: Mutex<()>,
}

impl Saver {
    pub fn new(review: Review) -> Self {
        Self {
            review: Mutex::new(review),
            saving: Mutex::new(()),
        }
    }

    /// After a panic nothing more is written, and the next run starts from the journal.
    pub fn review(&self) -> Result<MutexGuard<'_, Review>, ReviewRefusal> {
        let cause = "An internal error has stopped the review. Start the command again.";
        (self.review.lock()).map_err(|_| ReviewRefusal::Failed(cause.into()))
    }

    pub fn save_if_small(&self) -> Result<(), ReviewRefusal> {
        if self.review()?.file.treebank.byte_count() <= MAX_IMMEDIATE_SAVE_BYTES {
            self.save()?;
        }
        Ok(())
    }

    /// Returns when the other end of `stop` is dropped.
    pub fn save_regularly(&self, stop: &Receiver<()>) {
        while self.save().is_ok()
            && stop.recv_timeout(SAVE_INTERVAL) == Err(RecvTimeoutError::Timeout)
        {}
    }

    /// Saves for the last time. The journal stays if it holds anything that the file may lack.
    pub fn finish(&self) -> anyhow::Result<()> {
        let Ok(mut review) = self.save().and_then(|()| self.review()) else {
            bail!("an internal error stopped the review: run the same command to resume it");
        };
        let name = review.file.disk.path().display().to_string();
        let (has_changed, journal) = (review.file.disk.has_changed(), review.journal.path());
        let kept = format!(
            "{}: run the same command to recover them",
            journal.display()
        );
        if review.journal.has_unsaved() {
            let cause = review.save_failure.as_deref();
            let cause = cause.unwrap_or("another program has changed it");
            bail!("{name} was not written: {cause}. The last decisions are in {kept}");
        } else if review.journal.count() > 0 && (has_changed || review.file.missing.len() > 0) {
            warn(format_args!(
                "warning: another program has changed {name}. Decisions that it lacks are in {kept}"
            ));
        } else {
            review.journal.clear();
        }
        Ok(())
    }

    /// A write error is stored for the page to show. It is not fatal, since the journal has the
    /// decisions.
    fn save(&self) -> Result<(), ReviewRefusal> {
        let _saving = self.saving.lock();
        let mut review = self.review()?;
        if !review.journal.has_unsaved() || review.file.disk.has_changed() {
            return Ok(());
        }
        let (disk, snapshot) = (review.file.disk.clone(), review.file.treebank.snapshot());
        let count = review.journal.count();
        drop(review);

        let saved = match disk.prepare(&snapshot) {
            Ok(replacement) => {
                let replaced = self.review()?.file.disk.replace(&replacement);
                sync_name(disk.path());
                replaced
            }
            Err(error) => Err(error),
        };
        let mut review = self.review()?;
        let marked: io::Result<()> = match saved {
            Ok(true) => review.journal.mark_saved(count),
            other => other.map(drop),
        };
        review.save_failure = marked.err().map(|error| error.to_string());
        Ok(())
    }
}
