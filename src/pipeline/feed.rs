//! Cutting the inputs into batches that can be tagged apart.

use std::sync::Arc;

use memchr::memchr_iter;

use super::{Input, OutputFormat, Pipeline, dictionary_of};
use crate::base::{Error, Result};
use crate::io::Format;
use crate::io::chunks::{Chunks, Unit, is_blank};
use crate::io::layout::Layout;
use crate::io::source::Source;
use crate::segment::{ParagraphPart, ParagraphSplitter};

/// What the batches of one input share.
pub(super) struct Document {
    pub name: String,
    pub format: Format,
    /// Counts the inputs from 0.
    pub number: usize,
}

/// Whole sentences as decoded bytes, not yet checked.
#[derive(Default)]
pub(super) struct Batch {
    pub bytes: Vec<u8>,
    /// The line on which the bytes start.
    pub line: u64,
    /// Characters of the input before the bytes. Counted only for output that has offsets.
    pub offset: u64,
    pub layout: Arc<Layout>,
    /// For text and tokens, the parts of `bytes`.
    pub passages: Vec<ParagraphPart>,
    /// No word stands between the last paragraph's end and the bytes.
    pub starts_paragraph: bool,
}

pub(super) struct Feed<'a> {
    inputs: Box<dyn Iterator<Item = Result<Input<'a>>> + Send + 'a>,
    opened: usize,
    current: Option<Reader<'a>>,
    /// The input and the columns of the last batch that was not blank.
    last: Option<(Arc<Document>, Arc<Layout>)>,
}

struct Reader<'a> {
    document: Arc<Document>,
    chunks: Chunks<'a>,
    cutter: ParagraphSplitter,
    offset: u64,
    starts_paragraph: bool,
}

impl<'a> Feed<'a> {
    pub fn new(inputs: Box<dyn Iterator<Item = Result<Input<'a>>> + Send + 'a>) -> Self {
        Self {
            inputs,
            opened: 0,
            current: None,
            last: None,
        }
    }

    /// Fills the batch with what has arrived, and waits only while that is less than a sentence.
    pub fn next(
        &mut self,
        pipeline: &Pipeline,
        batch: &mut Batch,
    ) -> Result<Option<Arc<Document>>> {
        loop {
            if let Some(reader) = &mut self.current
                && reader.next(pipeline, batch)?
            {
                let document = reader.document.clone();
                if pipeline.settings.output == OutputFormat::Conllu && !is_blank(&batch.bytes) {
                    self.check_layout(&document, batch)?;
                }
                return Ok(Some(document));
            }
            let Some(Input { name, stream }) = self.inputs.next().transpose()? else {
                return Ok(None);
            };
            let options = &pipeline.settings.read;
            let mut chunks = Chunks::new(Source::new(stream, &name, options)?);
            let format = options.format.map_or_else(|| chunks.detect(), Ok)?;
            let document = Arc::new(Document {
                name,
                format,
                number: self.opened,
            });
            self.current = Some(Reader {
                document,
                chunks,
                cutter: ParagraphSplitter::default(),
                offset: 0,
                starts_paragraph: true,
            });
            self.opened += 1;
        }
    }

    /// One output has one header, so the rows of an input in other columns would be misread.
    fn check_layout(&mut self, document: &Arc<Document>, batch: &Batch) -> Result<()> {
        match self.last.replace((document.clone(), batch.layout.clone())) {
            Some((other, layout)) if other.number != document.number && layout != batch.layout => {
                let cause = format!(
                    "its columns differ from those of {}: tag each into a file of its own",
                    other.name
                );
                Err(Error::at(&document.name, batch.line, cause))
            }
            _ => Ok(()),
        }
    }
}

impl Reader<'_> {
    fn next(&mut self, pipeline: &Pipeline, batch: &mut Batch) -> Result<bool> {
        batch.passages.clear();
        let line = match self.document.format {
            Format::Text if !pipeline.settings.sentence_per_line && !pipeline.settings.is_typed => {
                self.passages(pipeline, batch)?
            }
            Format::Text | Format::Tokens => self.lines(batch)?,
            format => self.chunks.next_sentences(format, &mut batch.bytes)?,
        };
        let Some(line) = line else { return Ok(false) };
        (batch.line, batch.offset, batch.starts_paragraph) =
            (line, self.offset, self.starts_paragraph);
        batch.layout = self.chunks.layout().clone();
        if pipeline.settings.output == OutputFormat::Jsonl {
            self.offset += count_characters(&batch.bytes);
        }
        let mut start = 0;
        for passage in &batch.passages {
            let bytes = &batch.bytes[start..start + passage.length];
            self.starts_paragraph = next_starts_paragraph(self.starts_paragraph, passage, bytes);
            start += passage.length;
        }
        Ok(true)
    }

    fn lines(&mut self, batch: &mut Batch) -> Result<Option<u64>> {
        let line = self.chunks.next(Unit::Line, &mut batch.bytes)?;
        let mut start = 0;
        for end in memchr_iter(b'\n', &batch.bytes).map(|end| end + 1) {
            batch.passages.push(ParagraphPart {
                length: end - start,
                ends_paragraph: is_blank(&batch.bytes[start..end]),
            });
            start = end;
        }
        Ok(line)
    }

    fn passages(&mut self, pipeline: &Pipeline, batch: &mut Batch) -> Result<Option<u64>> {
        let (segmenter, is_word) = (pipeline.model.segmenter(), dictionary_of(pipeline.model));
        let (mut length, mut ended) = (0, false);
        loop {
            while let Some(passage) =
                self.cutter
                    .next(&self.chunks.pending()[length..], ended, segmenter, &is_word)
            {
                batch.passages.push(passage);
                length += passage.length;
            }
            if length > 0 || ended {
                return Ok((length > 0).then(|| self.chunks.take(length, &mut batch.bytes)));
            }
            ended = !self.chunks.read()?;
        }
    }
}

/// Whether the first word after a passage starts a paragraph, given the same for the passage itself.
pub(super) fn next_starts_paragraph(starts: bool, passage: &ParagraphPart, bytes: &[u8]) -> bool {
    passage.ends_paragraph || starts && is_blank(bytes)
}

pub(super) fn count_characters(utf8: &[u8]) -> u64 {
    // Narrow sums let the compiler use wide vectors.
    utf8.chunks(128)
        .map(|chunk| {
            u64::from(
                chunk
                    .iter()
                    .fold(0u8, |sum, &byte| sum + u8::from(byte & 0xc0 != 0x80)),
            )
        })
        .sum()
}
