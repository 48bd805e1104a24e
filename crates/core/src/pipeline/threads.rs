//! Processing batches in parallel while keeping their order. Each thread reads a batch, processes
//! it and puts it in a reorder buffer. The thread that supplies the next batch in order writes all
//! that are ready.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::base::{Error, Result};

/// One more thread is started for this many bytes of input. With fewer, a short input would pay for
/// starting taggers that it hardly uses.
pub(super) const BYTES_PER_THREAD: usize = 96 << 10;
/// A batch this small suggests that the program which sends the input waits for the answer before
/// it sends more.
const SMALL_BATCH: usize = 4 << 10;
/// How many finished batches may wait for an earlier one, for each thread. A higher number keeps
/// the threads busy, but takes memory.
const WAITING_BATCHES: usize = 2;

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
        max_threads: threads,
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
            next_to_write: 0,
            waiting: BTreeMap::new(),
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
    /// The number of the next batch to write.
    next_to_write: u64,
    /// Finished batches that wait to be written, or the error from reading one, by number.
    waiting: BTreeMap<u64, Result<B>>,
    spare: Vec<B>,
    failure: Option<Error>,
    stopped: bool,
}

struct SharedState<'a, B, W> {
    max_threads: usize,
    new_worker: &'a (dyn Fn() -> W + Sync),
    reading: Mutex<InputState<'a, B>>,
    writing: Mutex<OutputState<'a, B>>,
    written: Condvar,
}

/// Locks a mutex and ignores poisoning, since the thread scope passes a panic on to the caller
/// anyway.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops the run if a thread panics, so that the others do not wait for its batch forever.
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
                        self.submit(number, Err(failure));
                    }
                    return;
                }
            };
            reading.bytes = reading.bytes.saturating_add(bytes);
            if reading.threads < self.max_threads
                && reading.bytes / BYTES_PER_THREAD >= reading.threads
            {
                reading.threads += 1;
                // If the system refuses a thread, the others do its share.
                thread::Builder::new()
                    .spawn_scoped(scope, || self.work(scope))
                    .ok();
            }
            // Keep the input locked while a small batch is processed. Otherwise another thread
            // could block on reading, and an error in this batch could not end the run.
            let mut reading = (bytes < SMALL_BATCH).then_some(reading);
            worker.get_or_insert_with(self.new_worker)(&mut batch);
            match self.submit(number, Ok(batch)) {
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

    /// Adds a finished batch, writes those that are ready, and waits while too many others are
    /// queued. Returns a batch to reuse, or `None` if the run has failed.
    fn submit(&self, number: u64, batch: Result<B>) -> Option<B> {
        let mut writing = lock(&self.writing);
        writing.waiting.insert(number, batch);
        writing.write_ready();
        self.written.notify_all();
        let max_waiting = WAITING_BATCHES.saturating_mul(self.max_threads);
        let is_full = |writing: &mut OutputState<B>| {
            !writing.stopped
                && writing.next_to_write <= number
                && writing.waiting.len() > max_waiting
        };
        let mut writing = self
            .written
            .wait_while(writing, is_full)
            .unwrap_or_else(PoisonError::into_inner);
        (!writing.stopped).then(|| writing.spare.pop().unwrap_or_default())
    }
}

impl<B> OutputState<'_, B> {
    fn write_ready(&mut self) {
        while !self.stopped
            && let Some(batch) = self.waiting.remove(&self.next_to_write)
        {
            self.next_to_write += 1;
            match batch.and_then(|mut batch| (self.write)(&mut batch).map(|()| batch)) {
                Ok(batch) => self.spare.push(batch),
                Err(failure) => (self.failure, self.stopped) = (Some(failure), true),
            }
        }
    }
}
