//! Batches that borrow nothing, and so can wait in a queue.

use std::sync::Arc;

use crate::base::{Error, Result};
use crate::io::{Format, count_lines, is_blank};
use crate::model::Model;
use crate::pipeline::input::feed::{Batch, Feed, Input, count_characters};
use crate::pipeline::input::sentence::Document;
use crate::pipeline::options::StreamOptions;

/// A tagger's memory grows with the sentence, and a server's is shared. Running text is cut into
/// shorter sentences than this in any case.
const MAX_SENTENCE: usize = 256 << 10;

pub struct StoredBatch {
    pub(super) document: Arc<Document>,
    pub(super) batch: Batch,
    /// Only white space precedes it.
    pub(super) is_first: bool,
}

impl StoredBatch {
    /// In bytes of UTF-8.
    pub fn size(&self) -> usize {
        self.batch.bytes.len()
    }
}

/// The batches of one input, unpacked and decoded as a file would be.
pub struct StoredBatches<'a> {
    feed: Feed<'a>,
    sentence_per_line: bool,
    characters: u64,
    is_first: bool,
}

impl<'a> StoredBatches<'a> {
    /// Messages call the input `name`.
    pub fn new(
        bytes: &'a [u8],
        name: String,
        model: &'a Model,
        settings: &'a StreamOptions,
    ) -> Self {
        let stream = Box::new(bytes);
        let inputs = std::iter::once(Ok(Input { name, stream }));
        Self {
            feed: Feed::new(inputs, model, settings, None),
            sentence_per_line: settings.sentence_per_line,
            characters: 0,
            is_first: true,
        }
    }

    pub fn next(&mut self) -> Result<Option<StoredBatch>> {
        let mut batch = Batch::default();
        let Some(document) = self.feed.next(&mut batch)? else {
            return Ok(None);
        };
        if batch.bytes.len() > MAX_SENTENCE {
            self.check_sentences(&document, &batch)?;
        }
        batch.offset = self.characters;
        self.characters += count_characters(&batch.bytes);
        let is_first = self.is_first;
        self.is_first = is_first && is_blank(&batch.bytes);
        Ok(Some(StoredBatch {
            document,
            batch,
            is_first,
        }))
    }

    fn check_sentences(&self, document: &Document, batch: &Batch) -> Result<()> {
        let ends_with_line = match document.format {
            Format::Text if !self.sentence_per_line => return Ok(()),
            format => matches!(format, Format::Text | Format::Tokens),
        };
        let (mut start, mut end) = (0, 0);
        for line in batch.bytes.split_inclusive(|&byte| byte == b'\n') {
            end += line.len();
            if end - start > MAX_SENTENCE {
                let line = batch.line + count_lines(&batch.bytes[..start]);
                let cause = "the sentence is longer than the limit of 256 KiB";
                return Err(Error::at(&document.name, line, cause));
            }
            if ends_with_line || is_blank(line) {
                start = end;
            }
        }
        Ok(())
    }
}
