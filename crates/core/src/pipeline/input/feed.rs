//! Cutting the inputs into batches that can be tagged independently.

use std::io::Read;
use std::sync::Arc;

use memchr::memchr_iter;

use super::sentence::Document;
use crate::base::{Error, Result};
use crate::io::{Chunks, ColumnLayout, Format, Unit, VerticalStart, is_blank};
use crate::model::Model;
use crate::pipeline::options::{OutputFormat, StreamOptions};
use crate::segment::{ParagraphPart, ParagraphSplitter};

/// A stream, and its name in error messages.
pub struct Input<'a> {
    pub name: String,
    pub stream: Box<dyn Read + Send + 'a>,
}

/// Whole sentences as decoded bytes, which have not been validated yet.
#[derive(Default)]
pub(crate) struct Batch {
    pub bytes: Vec<u8>,
    /// The line on which the bytes start.
    pub line: u64,
    /// The number of characters in the input before this batch. It is counted only for output that
    /// has offsets.
    pub offset: u64,
    pub layout: Arc<ColumnLayout>,
    /// For text and tokens, the parts of `bytes` that can be segmented independently.
    pub paragraph_parts: Vec<ParagraphPart>,
    /// Whether the first word of this batch starts a paragraph.
    pub starts_paragraph: bool,
}

/// The batches of all inputs, in their order.
pub(crate) struct Feed<'a> {
    model: &'a Model,
    settings: &'a StreamOptions,
    /// The format in which the batches will be written, if they are written.
    output: Option<OutputFormat>,
    inputs: Box<dyn Iterator<Item = Result<Input<'a>>> + Send + 'a>,
    /// Whether the tags of a vertical input are structure. If not, they are words, as for UDPipe.
    pub reads_structure: bool,
    opened: usize,
    current: Option<OpenInput<'a>>,
    /// The input and the columns of the last batch that was not blank.
    last: Option<(Arc<Document>, Arc<ColumnLayout>)>,
}

struct OpenInput<'a> {
    document: Arc<Document>,
    chunks: Chunks<'a>,
    splitter: ParagraphSplitter,
    offset: u64,
    starts_paragraph: bool,
    reads_structure: bool,
}

impl<'a> Feed<'a> {
    pub fn new(
        inputs: impl Iterator<Item = Result<Input<'a>>> + Send + 'a,
        model: &'a Model,
        settings: &'a StreamOptions,
        output: Option<OutputFormat>,
    ) -> Self {
        Self {
            model,
            settings,
            output,
            inputs: Box::new(inputs),
            reads_structure: true,
            opened: 0,
            current: None,
            last: None,
        }
    }

    /// Fills the batch with the input that has arrived. It waits only if that is less than a
    /// sentence.
    pub fn next(&mut self, batch: &mut Batch) -> Result<Option<Arc<Document>>> {
        loop {
            if let Some(input) = &mut self.current
                && input.next(self.model, self.settings, batch)?
            {
                if self.output == Some(OutputFormat::Jsonl) {
                    input.offset += count_characters(&batch.bytes);
                }
                let document = input.document.clone();
                if self.output == Some(OutputFormat::Conllu) && !is_blank(&batch.bytes) {
                    self.check_layout(&document, batch)?;
                }
                return Ok(Some(document));
            }
            let Some(Input { name, stream }) = self.inputs.next().transpose()? else {
                return Ok(None);
            };
            let options = &self.settings.read;
            let mut chunks = Chunks::new(stream, &name, options)?;
            let mut format = options.format.map_or_else(|| chunks.detect(), Ok)?;
            let may_be_vertical =
                format == Format::Vertical || options.format.is_none() && format == Format::Text;
            let start = match may_be_vertical && self.reads_structure && !self.settings.is_typed {
                true => chunks.vertical_start(format == Format::Vertical)?,
                false => VerticalStart::NoTag,
            };
            if start == VerticalStart::TagsAndWords {
                format = Format::Vertical;
            }
            let document = Arc::new(Document {
                name,
                format,
                number: self.opened,
                has_structure: format == Format::Vertical && start != VerticalStart::NoTag,
            });
            self.current = Some(OpenInput {
                document,
                chunks,
                splitter: ParagraphSplitter::default(),
                offset: 0,
                starts_paragraph: true,
                reads_structure: self.reads_structure,
            });
            self.opened += 1;
        }
    }

    /// Refuses an input whose columns differ from those of the one before. The output has only one
    /// header, so its rows would be misread.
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

impl OpenInput<'_> {
    fn next(&mut self, model: &Model, settings: &StreamOptions, batch: &mut Batch) -> Result<bool> {
        batch.paragraph_parts.clear();
        let line = match self.document.format {
            Format::Text if !settings.sentence_per_line && !settings.is_typed => {
                self.paragraph_parts(model, batch)?
            }
            Format::Text | Format::Tokens => self.lines(batch)?,
            Format::Vertical if self.reads_structure => {
                self.chunks.next(Unit::Region, &mut batch.bytes)?
            }
            format => self.chunks.next_sentences(format, &mut batch.bytes)?,
        };
        let Some(line) = line else { return Ok(false) };
        (batch.line, batch.offset, batch.starts_paragraph) =
            (line, self.offset, self.starts_paragraph);
        batch.layout = self.chunks.layout().clone();

        let mut start = 0;
        for part in &batch.paragraph_parts {
            let bytes = &batch.bytes[start..start + part.length];
            self.starts_paragraph = next_starts_paragraph(self.starts_paragraph, part, bytes);
            start += part.length;
        }
        Ok(true)
    }

    fn lines(&mut self, batch: &mut Batch) -> Result<Option<u64>> {
        let line = self.chunks.next(Unit::Line, &mut batch.bytes)?;
        let mut start = 0;
        for end in memchr_iter(b'\n', &batch.bytes).map(|end| end + 1) {
            batch.paragraph_parts.push(ParagraphPart {
                length: end - start,
                ends_paragraph: is_blank(&batch.bytes[start..end]),
            });
            start = end;
        }
        Ok(line)
    }

    fn paragraph_parts(&mut self, model: &Model, batch: &mut Batch) -> Result<Option<u64>> {
        let (segmenter, dictionary) = (model.segmenter(), model.dictionary());
        let (mut length, mut ended) = (0, false);
        loop {
            while let Some(part) = self.splitter.next(
                &self.chunks.pending()[length..],
                ended,
                segmenter,
                &dictionary,
            ) {
                batch.paragraph_parts.push(part);
                length += part.length;
            }
            if length > 0 || ended {
                return Ok((length > 0).then(|| self.chunks.take(length, &mut batch.bytes)));
            }
            ended = !self.chunks.read()?;
        }
    }
}

/// Whether the first word after a part starts a paragraph, given whether the part itself does.
pub(crate) fn next_starts_paragraph(starts: bool, part: &ParagraphPart, bytes: &[u8]) -> bool {
    part.ends_paragraph || starts && is_blank(bytes)
}

pub(crate) fn count_characters(utf8: &[u8]) -> u64 {
    // Sums that fit a byte let the compiler use wide vectors.
    const BLOCK: usize = 128;
    let starts_character = |byte: u8| u8::from(byte & 0xc0 != 0x80);
    let count = |block: &[u8]| {
        block
            .iter()
            .fold(0, |sum, &byte| sum + starts_character(byte))
    };
    utf8.chunks(BLOCK).map(count).map(u64::from).sum()
}
