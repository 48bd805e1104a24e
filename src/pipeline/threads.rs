//! Sharing the work. Every thread reads a batch, tags it and hands it in; whoever holds the next
//! one due writes.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use super::feed::{Batch, Feed, Input};
use super::options::StreamOptions;
use super::rendered::Rendered;
use super::worker::Worker;
use crate::base::{Error, Result};
use crate::model::Model;
use crate::tagger::Options;

/// Bytes of input that justify one more thread. Fewer would cost short inputs the start of taggers
/// that they hardly use.
const BYTES_PER_THREAD: usize = 96 << 10;
/// A batch this small suggests a writer that waits for the answer before it sends more.
const SMALL_BATCH: usize = 4 << 10;
/// Tagged batches that may wait for an earlier one, for each thread. More keep threads busy, and
/// take memory.
const EARLY_BATCHES: usize = 2;

/// What has been written since the last report.
pub(crate) struct Report<'a> {
    pub words: u64,
    /// The faults of the sentences that were passed on untagged.
    pub skipped: &'a [Error],
}

pub(crate) struct Pipeline<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub settings: &'a StreamOptions,
}

impl<'a> Pipeline<'a> {
    /// Tags the inputs one after another. Before an error, every sentence that precedes the fault
    /// is written.
    ///
    /// `output` is flushed after each batch, and a batch never waits for input that has not
    /// arrived.
    pub fn run(
        &self,
        inputs: impl Iterator<Item = Result<Input<'a>>> + Send + 'a,
        (output, name): (&mut (dyn Write + Send), &str),
        report: &mut (dyn FnMut(Report) + Send),
    ) -> Result<()> {
        let feed = Feed::new(
            inputs,
            self.model,
            self.settings,
            Some(self.settings.output),
        );
        let reading = Mutex::new(InputState {
            feed: Some(feed),
            batches: 0,
            bytes: 0,
            threads: 1,
        });
        let writing = Mutex::new(OutputState {
            output,
            name,
            report,
            due: 0,
            early: BTreeMap::new(),
            spare: Vec::new(),
            numbered: Vec::new(),
            sentences: 0,
            document: None,
            failure: None,
            stopped: false,
        });
        let shared = SharedState {
            pipeline: self,
            reading,
            writing,
            written: Condvar::new(),
        };
        thread::scope(|scope| shared.work(scope));
        lock(&shared.writing).failure.take().map_or(Ok(()), Err)
    }

    /// Tags one stream, which messages call `name`.
    pub fn tag(
        &self,
        input: impl Read + Send + 'a,
        name: &str,
        output: &mut (dyn Write + Send),
    ) -> Result<()> {
        let input = Input {
            name: name.into(),
            stream: Box::new(input),
        };
        let inputs = std::iter::once(Ok(input));
        self.run(inputs, (output, "<output>"), &mut |_| ())
    }

    fn worker(&self) -> Worker<'a> {
        Worker::new(self.model, self.options, self.settings)
    }
}

struct InputState<'a> {
    /// `None` once it has ended.
    feed: Option<Feed<'a>>,
    batches: u64,
    bytes: usize,
    threads: usize,
}

struct OutputState<'a> {
    output: &'a mut (dyn Write + Send),
    name: &'a str,
    report: &'a mut (dyn FnMut(Report) + Send),
    /// The number of the batch that is due.
    due: u64,
    early: BTreeMap<u64, Rendered>,
    spare: Vec<Rendered>,
    numbered: Vec<u8>,
    sentences: u64,
    /// The last input that has been named in the output.
    document: Option<usize>,
    failure: Option<Error>,
    stopped: bool,
}

struct SharedState<'a, 'b> {
    pipeline: &'a Pipeline<'a>,
    reading: Mutex<InputState<'b>>,
    writing: Mutex<OutputState<'a>>,
    written: Condvar,
}

/// A panic reaches the caller through the scope, so poison adds nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the other threads from waiting for a batch that a panic has lost.
struct StopOnPanic<'s, 'a, 'b>(&'s SharedState<'a, 'b>);

impl Drop for StopOnPanic<'_, '_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(&self.0.writing).stopped = true;
            self.0.written.notify_all();
        }
    }
}

impl SharedState<'_, '_> {
    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let _guard = StopOnPanic(self);
        let (mut batch, mut rendered, mut worker) = (Batch::default(), Rendered::default(), None);
        loop {
            let mut reading = lock(&self.reading);
            let Some(feed) = &mut reading.feed else {
                return;
            };
            let next = feed.next(&mut batch);
            let number = reading.batches;
            reading.batches += 1;
            rendered.clear();
            let document = match next {
                Ok(Some(document)) => document,
                end => {
                    reading.feed = None;
                    rendered.failure = end.err();
                    self.hand_in(number, rendered);
                    return;
                }
            };
            reading.bytes = reading.bytes.saturating_add(batch.bytes.len());
            let is_small = batch.bytes.len() < SMALL_BATCH;
            if reading.threads < self.pipeline.settings.threads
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
            let mut reading = is_small.then_some(reading);
            let worker = worker.get_or_insert_with(|| self.pipeline.worker());
            worker.tag(&document, &batch, &mut rendered);
            match self.hand_in(number, rendered) {
                Some(spare) => rendered = spare,
                None => {
                    if let Some(reading) = &mut reading {
                        reading.feed = None;
                    }
                    return;
                }
            }
        }
    }

    /// Writes what is due, waits while too much is not, and returns a buffer to go on with unless
    /// the run has failed.
    fn hand_in(&self, number: u64, rendered: Rendered) -> Option<Rendered> {
        let mut writing = lock(&self.writing);
        writing.early.insert(number, rendered);
        writing.write_due();
        self.written.notify_all();
        let most_early = EARLY_BATCHES.saturating_mul(self.pipeline.settings.threads);
        let is_full = |writing: &mut OutputState| {
            !writing.stopped && writing.due <= number && writing.early.len() > most_early
        };
        let mut writing = self
            .written
            .wait_while(writing, is_full)
            .unwrap_or_else(PoisonError::into_inner);
        (!writing.stopped).then(|| writing.spare.pop().unwrap_or_default())
    }
}

impl OutputState<'_> {
    fn write_due(&mut self) {
        while !self.stopped
            && let Some(mut rendered) = self.early.remove(&self.due)
        {
            self.due += 1;
            let written = self
                .write(&rendered)
                .map_err(|error| Error::io(self.name, &error));
            (self.report)(Report {
                words: rendered.words,
                skipped: &rendered.skipped,
            });
            self.failure = written.err().or(rendered.failure.take());
            self.stopped = self.failure.is_some();
            self.spare.push(rendered);
        }
    }

    /// Fills in what depends on the batches before: sentence numbers, and the heading of a new
    /// document.
    fn write(&mut self, rendered: &Rendered) -> std::io::Result<()> {
        if let Some((document, heading)) = &rendered.heading
            && self.document.replace(*document) != Some(*document)
        {
            self.output.write_all(heading.as_bytes())?;
        }
        self.numbered.clear();
        let (bytes, mut start) = (&rendered.bytes, 0);
        for &place in &rendered.numbers {
            self.sentences += 1;
            self.numbered.extend_from_slice(&bytes[start..place]);
            write!(self.numbered, "{}", self.sentences)?;
            start = place;
        }
        if rendered.numbers.is_empty() {
            self.output.write_all(bytes)?;
        } else {
            self.numbered.extend_from_slice(&bytes[start..]);
            self.output.write_all(&self.numbered)?;
        }
        self.output.flush()
    }
}
