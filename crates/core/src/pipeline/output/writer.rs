//! Writing batches in order, with the parts that depend on earlier batches: the sentence numbers,
//! the heading of a new input, and the end tags of the vertical format.

use std::io::{Result, Write};

use super::rendered::{RegionStart, Rendered};

pub(crate) struct SentenceWriter<'a> {
    output: &'a mut (dyn Write + Send),
    /// What precedes the first batch, until it is written.
    header: String,
    buffer: Vec<u8>,
    sentences: u64,
    /// The last input that has been named in the output.
    input: Option<usize>,
    is_in_document: bool,
    is_in_paragraph: bool,
}

impl<'a> SentenceWriter<'a> {
    pub fn new(output: &'a mut (dyn Write + Send), header: String) -> Self {
        Self {
            output,
            header,
            buffer: Vec::new(),
            sentences: 0,
            input: None,
            is_in_document: false,
            is_in_paragraph: false,
        }
    }

    /// `input` is the number of the input that the batch comes from.
    pub fn write(&mut self, input: usize, rendered: &Rendered) -> Result<()> {
        self.buffer.clear();
        self.buffer.extend(std::mem::take(&mut self.header).bytes());
        if self.input.is_some_and(|last| last != input) {
            self.close_document();
        }
        if let Some((input, heading)) = &rendered.heading
            && self.input.replace(*input) != Some(*input)
        {
            self.buffer.extend(heading.bytes());
        }
        // No format has both numbers and regions.
        let (bytes, mut start, mut number) = (&rendered.bytes, 0, Vec::new());
        for &(place, is_new) in &rendered.numbers {
            if is_new {
                self.sentences += 1;
                number.clear();
                write!(number, "{}", self.sentences)?;
            }
            self.buffer
                .extend_from_slice(&bytes[std::mem::replace(&mut start, place)..place]);
            self.buffer.extend_from_slice(&number);
        }
        for (place, region) in &rendered.regions {
            self.buffer
                .extend_from_slice(&bytes[std::mem::replace(&mut start, *place)..*place]);
            self.open(region);
        }
        if self.buffer.is_empty() {
            self.output.write_all(bytes)?;
        } else {
            self.buffer.extend_from_slice(&bytes[start..]);
            self.output.write_all(&self.buffer)?;
        }
        self.output.flush()
    }

    /// Writes what follows the last batch.
    pub fn finish(mut self) -> Result<()> {
        self.buffer = std::mem::take(&mut self.header).into_bytes();
        self.close_document();
        self.output.write_all(&self.buffer)?;
        self.output.flush()
    }

    fn open(&mut self, region: &RegionStart) {
        match region {
            RegionStart::Document {
                input,
                is_explicit,
                tag,
            } => {
                self.input = Some(*input);
                if *is_explicit || !self.is_in_document {
                    self.close_document();
                    self.buffer.extend(tag.bytes());
                    self.is_in_document = true;
                }
            }
            RegionStart::Paragraph => {
                self.close_paragraph();
                self.buffer.extend(b"<p>\n");
                self.is_in_paragraph = true;
            }
        }
    }

    fn close_paragraph(&mut self) {
        if std::mem::take(&mut self.is_in_paragraph) {
            self.buffer.extend(b"</p>\n");
        }
    }

    fn close_document(&mut self) {
        self.close_paragraph();
        if std::mem::take(&mut self.is_in_document) {
            self.buffer.extend(b"</doc>\n");
        }
    }
}
