//! Taking records from a reader to a writer, through taggers on several threads.

use std::sync::atomic::AtomicBool;

use flexia_console::Progress;
use flexia_core::base::{Error, Result};
use flexia_core::pipeline::{LemmaLists, LemmaRequest, TextInput, run_in_order};
use flexia_core::tagger::TaggerPool;

use super::records::{RecordReader, RecordWriter, Records};

pub(super) struct RecordRunner {
    pub request: LemmaRequest,
    pub threads: usize,
    pub progress: Progress,
    pub taggers: TaggerPool,
}

#[derive(Default)]
struct RecordJob {
    records: Records,
    lemmas: LemmaLists,
}

impl RecordRunner {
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
        let (request, taggers) = (&self.request, &self.taggers);
        let new_worker = || {
            let mut tagger = taggers.lend();
            move |job: &mut RecordJob| {
                let texts = job.records.texts().map(TextInput::Running);
                request.lemmatize(&mut tagger, texts, &AtomicBool::new(false), &mut job.lemmas);
            }
        };
        let progress = &mut self.progress;
        let write = |job: &mut RecordJob| {
            progress.add(job.lemmas.words, &job.records.faults);
            progress.check_language(job.records.texts());
            writer.write(&job.records, &job.lemmas)
        };
        run_in_order(self.threads, read, new_worker, write)
    }
}
