//! Taking records from a reader to a writer, through taggers on several threads.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use flexia_console::Progress;
use flexia_core::base::{Error, Result};
use flexia_core::model::Model;
use flexia_core::pipeline::{LemmaLists, LemmaRequest, TextInput, lock, run_in_order};
use flexia_core::tagger::{Options, Tagger};

use super::records::{RecordReader, RecordWriter, Records};

pub(super) struct RecordRunner<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub request: LemmaRequest,
    pub threads: usize,
    pub progress: Progress,
    /// Taggers that keep their caches from one input to the next.
    pub idle: Mutex<Vec<Tagger>>,
}

#[derive(Default)]
struct RecordJob {
    records: Records,
    lemmas: LemmaLists,
}

/// A thread's tagger, which goes back among the idle ones when the thread ends.
struct LentTagger<'a> {
    tagger: Option<Tagger>,
    idle: &'a Mutex<Vec<Tagger>>,
}

impl Drop for LentTagger<'_> {
    fn drop(&mut self) {
        lock(self.idle).extend(self.tagger.take());
    }
}

impl RecordRunner<'_> {
    /// Before an error, every record that precedes the fault is written.
    pub fn run(
        &mut self,
        mut reader: impl RecordReader,
        writer: &mut dyn RecordWriter,
    ) -> Result<()> {
        writer.start(reader.layout())?;
        let mut failure: Option<Error> = None;
        let read = |RecordJob { records, .. }: &mut RecordJob| {
            records.clear();
            if failure.is_none() {
                failure = reader.read(records).err();
            }
            match records.is_empty() {
                true => failure.take().map_or(Ok(None), Err),
                false => Ok(Some(records.size())),
            }
        };
        let (model, options, threads) = (self.model, self.options, self.threads);
        let (request, idle) = (&self.request, &self.idle);
        let new_tagger = move || {
            let mut tagger = Tagger::with_options(model, options);
            tagger.share_cache_budget(threads);
            tagger
        };
        let new_worker = || {
            let tagger = lock(idle).pop();
            let mut lent = LentTagger { tagger, idle };
            move |job: &mut RecordJob| {
                let tagger = lent.tagger.get_or_insert_with(new_tagger);
                let texts = job.records.texts().map(TextInput::Running);
                request.lemmatize(tagger, texts, &AtomicBool::new(false), &mut job.lemmas);
            }
        };
        let progress = &mut self.progress;
        let write = |job: &mut RecordJob| {
            progress.add(job.lemmas.words, &job.records.faults);
            writer.write(&job.records, &job.lemmas)
        };
        run_in_order(threads, read, new_worker, write)
    }
}
