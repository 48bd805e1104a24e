//! Tagging streams: how each batch is read, tagged and written.

use std::io::{Read, Write};
use std::sync::Arc;

use super::input::feed::{Batch, Feed, Input};
use super::input::sentence::Document;
use super::options::{OutputFormat, StreamOptions};
use super::output::rendered::Rendered;
use super::output::tsv;
use super::output::writer::SentenceWriter;
use super::threads::run_in_order;
use super::worker::Worker;
use crate::base::{Error, Result};
use crate::io::Format;
use crate::model::Model;
use crate::tagger::{Options, TaggerPool};

/// What has been written since the last report.
pub struct Report<'a> {
    pub words: u64,
    /// The errors in the sentences that were copied to the output untagged.
    pub skipped: &'a [Error],
    input: &'a [u8],
    has_columns: bool,
}

impl Report<'_> {
    /// The lines of the input, or only their forms if the input has a word on each row.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let lines = self.input.split(|&byte| byte == b'\n');
        let lines = lines.filter_map(|line| str::from_utf8(line).ok());
        lines.filter_map(|line| line.split('\t').nth(self.has_columns.into()))
    }
}

pub struct Pipeline<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub settings: &'a StreamOptions,
}

/// A batch on its way from the input to the output.
#[derive(Default)]
struct TaggingJob {
    document: Option<Arc<Document>>,
    batch: Batch,
    rendered: Rendered,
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
        let taggers = TaggerPool::new(self.model, self.options, self.settings.threads);
        self.run_on(&taggers, inputs, (output, name), report)
    }

    /// [`Self::run`] with taggers that have this pipeline's model and options.
    pub(super) fn run_on(
        &self,
        taggers: &TaggerPool,
        inputs: impl Iterator<Item = Result<Input<'a>>> + Send + 'a,
        (output, name): (&mut (dyn Write + Send), &str),
        report: &mut (dyn FnMut(Report) + Send),
    ) -> Result<()> {
        let settings = self.settings;
        let mut feed = Feed::new(inputs, self.model, settings, Some(settings.output));
        let read = |job: &mut TaggingJob| {
            job.document = feed.next(&mut job.batch)?;
            Ok(job.document.is_some().then_some(job.batch.bytes.len()))
        };
        let new_worker = || {
            let mut worker = Worker::new(self.model, taggers.lend(), settings);
            move |job: &mut TaggingJob| {
                job.rendered.clear();
                if let Some(document) = &job.document {
                    worker.tag(document, &job.batch, &mut job.rendered);
                }
            }
        };
        let header =
            (settings.output == OutputFormat::Tsv).then(|| tsv::header(settings, self.options));
        let mut writer = SentenceWriter::new(output, header.unwrap_or_default());
        let write = |job: &mut TaggingJob| {
            let (rendered, format) = (
                &mut job.rendered,
                job.document.as_ref().map(|own| own.format),
            );
            let input = job.document.as_ref().map_or(0, |own| own.number);
            let written = writer.write(input, rendered);
            report(Report {
                words: rendered.words,
                skipped: &rendered.skipped,
                input: &job.batch.bytes,
                has_columns: matches!(format, Some(Format::Conllu | Format::MorphoRuEval)),
            });
            written.map_err(|error| Error::io(name, &error))?;
            rendered.failure.take().map_or(Ok(()), Err)
        };
        run_in_order(settings.threads, read, new_worker, write)?;
        writer.finish().map_err(|error| Error::io(name, &error))
    }

    /// Tags one stream. Error messages refer to it as `name`.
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
}
