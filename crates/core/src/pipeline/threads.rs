//! Sharing the work. Every thread reads a batch, works on it and hands it in; whoever holds the
//! next one due writes.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::base::{Error, Result};

/// Bytes of input that justify one more thread. Fewer would cost short inputs the start of taggers
/// that they hardly use.
const BYTES_PER_THREAD: usize = 96 << 10;
/// A batch this small suggests a writer that waits for the answer before it sends more.
const SMALL_BATCH: usize = 4 << 10;
/// Finished batches that may wait for an earlier one, for each thread. More keep threads busy, and
/// take memory.
const EARLY_BATCHES: usize = 2;

/// Takes batches through three steps, on up to `threads` threads.
///
/// `read` fills a batch, which may have been used before, and returns the bytes of input in it, or
/// `None` at the end. A worker then works on it; each thread makes its own with `new_worker`.
/// `write` gets the batches in the order in which they were read. The first error in that order
/// ends the run.
pub fn run_in_order<B: Default + Send, W: FnMut(&mut B)>(
    threads: usize,
    mut read: impl FnMut(&mut B) -> Result<Option<usize>> + Send,
    new_worker: impl Fn() -> W + Sync,
    mut write: impl FnMut(&mut B) -> Result<()> + Send,
) -> Result<()> {
    let shared = SharedState {
        most_threads: threads,
        new_worker: &new_worker,
        reading: Mutex::new(InputState {
            read: &mut read,
            ended: false,
            batches: 0,
            bytes: 0,
            threads: 1,
        }),
        writing: Mutex::new(OutputState {
            write: &mut write,
            due: 0,
            early: BTreeMap::new(),
            spare: Vec::new(),
            failure: None,
            stopped: false,
        }),
        written: Condvar::new(),
    };
    thread::scope(|scope| shared.work(scope));
    lock(&shared.writing).failure.take().map_or(Ok(()), Err)
}

struct InputState<'a, B> {
    read: &'a mut (dyn FnMut(&mut B) -> Result<Option<usize>> + Send),
    ended: bool,
    batches: u64,
    bytes: usize,
    threads: usize,
}

struct OutputState<'a, B> {
    write: &'a mut (dyn FnMut(&mut B) -> Result<()> + Send),
    /// The number of the batch that is due.
    due: u64,
    /// Batches, or the failure to read one, by number.
    early: BTreeMap<u64, Result<B>>,
    spare: Vec<B>,
    failure: Option<Error>,
    stopped: bool,
}

struct SharedState<'a, B, W> {
    most_threads: usize,
    new_worker: &'a (dyn Fn() -> W + Sync),
    reading: Mutex<InputState<'a, B>>,
    writing: Mutex<OutputState<'a, B>>,
    written: Condvar,
}

/// A panic reaches the caller through the scope, so poison adds nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the other threads from waiting for a batch that a panic has lost.
struct StopOnPanic<'s, 'a, B, W>(&'s SharedState<'a, B, W>);

impl<B, W> Drop for StopOnPanic<'_, '_, B, W> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.writing).stopped = true;
            self.0.written.notify_all();
        }
    }
}

impl<B: Default + Send, W: FnMut(&mut B)> SharedState<'_, B, W> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(self);
        let (mut batch, mut worker) = (B::default(), None);
        loop {
            let mut reading = lock(&self.reading);
            if reading.ended {
                return;
            }
            let number = reading.batches;
            reading.batches += 1;
            let bytes = match (reading.read)(&mut batch) {
                Ok(Some(bytes)) => bytes,
                end => {
                    reading.ended = true;
                    if let Err(failure) = end {
                        self.hand_in(number, Err(failure));
                    }
                    return;
                }
            };
            reading.bytes = reading.bytes.saturating_add(bytes);
            if reading.threads < self.most_threads
                && reading.bytes / BYTES_PER_THREAD >= reading.threads
            {
                reading.threads += 1;
                // If the system refuses a thread, the others do its share.
                thread::Builder::new()
                    .spawn_scoped(scope, || self.work(scope))
                    .ok();
            }
            // No thread may start to wait for input while a small batch is in work: a fault in it
            // has to end the run.
            let mut reading = (bytes < SMALL_BATCH).then_some(reading);
            worker.get_or_insert_with(self.new_worker)(&mut batch);
            match self.hand_in(number, Ok(batch)) {
                Some(spare) => batch = spare,
                None => {
                    if let Some(reading) = &mut reading {
                        reading.ended = true;
                    }
                    return;
                }
            }
        }
    }

    /// Writes what is due, waits while too much is not, and returns a batch to go on with unless
    /// the run has failed.
    fn hand_in(&self, number: u64, batch: Result<B>) -> Option<B> {
        let mut writing = lock(&self.writing);
        writing.early.insert(number, batch);
        writing.write_due();
        self.written.notify_all();
        let most_early = EARLY_BATCHES.saturating_mul(self.most_threads);
        let is_full = |writing: &mut OutputState<B>| {
            !writing.stopped && writing.due <= number && writing.early.len() > most_early
        };
        let mut writing = self
            .written
            .wait_while(writing, is_full)
            .unwrap_or_else(PoisonError::into_inner);
        (!writing.stopped).then(|| writing.spare.pop().unwrap_or_default())
    }
}

impl<B> OutputState<'_, B> {
    fn write_due(&mut self) {
        while !self.stopped
            && let Some(batch) = self.early.remove(&self.due)
        {
            self.due += 1;
            match batch.and_then(|mut batch| (self.write)(&mut batch).map(|()| batch)) {
                Ok(batch) => self.spare.push(batch),
                Err(failure) => (self.failure, self.stopped) = (Some(failure), true),
            }
        }
    }
}
