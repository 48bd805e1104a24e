//! Tagging streams: how each batch is read, tagged and written.

use std::io::{Read, Write};
use std::sync::Arc;

use super::input::feed::{Batch, Feed, Input};
use super::input::sentence::Document;
use super::options::StreamOptions;
use super::output::rendered::Rendered;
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
        let mut writer = SentenceWriter {
            output,
            numbered: Vec::new(),
            sentences: 0,
            document: None,
        };
        let write = |job: &mut TaggingJob| {
            let (rendered, format) = (
                &mut job.rendered,
                job.document.as_ref().map(|own| own.format),
            );
            let written = writer.write(rendered);
            report(Report {
                words: rendered.words,
                skipped: &rendered.skipped,
                input: &job.batch.bytes,
                has_columns: matches!(format, Some(Format::Conllu | Format::MorphoRuEval)),
            });
            written.map_err(|error| Error::io(name, &error))?;
            rendered.failure.take().map_or(Ok(()), Err)
        };
        run_in_order(settings.threads, read, new_worker, write)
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

/// Writes batches, and fills in what depends on earlier ones: the sentence numbers, and the heading
/// of a new document.
struct SentenceWriter<'a> {
    output: &'a mut (dyn Write + Send),
    numbered: Vec<u8>,
    sentences: u64,
    /// The last input that has been named in the output.
    document: Option<usize>,
}

impl SentenceWriter<'_> {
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
