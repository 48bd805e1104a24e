//! Batches that own their data, so that they can wait in a queue for a worker thread.

use std::sync::Arc;

use super::word_lists::ListProgress;
use crate::base::{Error, Result};
use crate::io::{Format, count_lines, is_blank};
use crate::model::Model;
use crate::pipeline::input::feed::{Batch, Feed, Input, count_characters};
use crate::pipeline::input::sentence::Document;
use crate::pipeline::options::StreamOptions;

/// In bytes. A tagger's memory grows with the length of a sentence, and all requests share the
/// server's memory. The sentence splitter never produces a sentence this long.
const MAX_SENTENCE_LENGTH: usize = 256 << 10;

pub struct StoredBatch {
    pub(super) document: Arc<Document>,
    pub(super) batch: Batch,
    /// No sentence precedes the batch.
    pub(super) is_first: bool,
    /// If the input is a word list, how much of it precedes the batch.
    list_progress: Option<ListProgress>,
}

impl StoredBatch {
    /// The size of the batch's text, in bytes of UTF-8.
    pub fn size(&self) -> usize {
        self.batch.bytes.len()
    }

    /// The same batch as CoNLL-U if the input is a word list, and otherwise `None`.
    pub(super) fn word_list_as_conllu(&self) -> Result<Option<Self>> {
        let Some(progress) = self.list_progress else {
            return Ok(None);
        };
        let (document, batch) = progress.convert(&self.document, &self.batch)?;
        Ok(Some(Self {
            document,
            batch,
            is_first: progress.sentences == 0,
            list_progress: None,
        }))
    }
}

/// The batches of one input, which is decompressed and decoded in the same way as a file.
pub struct StoredBatches<'a> {
    feed: Feed<'a>,
    sentence_per_line: bool,
    characters: u64,
    is_first: bool,
    list_progress: ListProgress,
}

impl<'a> StoredBatches<'a> {
    /// `name` identifies the input in error messages.
    pub fn new(
        bytes: &'a [u8],
        name: String,
        model: &'a Model,
        settings: &'a StreamOptions,
    ) -> Self {
        let stream = Box::new(bytes);
        let inputs = std::iter::once(Ok(Input { name, stream }));
        let mut feed = Feed::new(inputs, model, settings, None);
        feed.reads_structure = false;
        Self {
            feed,
            sentence_per_line: settings.sentence_per_line,
            characters: 0,
            is_first: true,
            list_progress: ListProgress::default(),
        }
    }

    pub fn next_batch(&mut self) -> Result<Option<StoredBatch>> {
        let mut batch = Batch::default();
        let Some(document) = self.feed.next(&mut batch)? else {
            return Ok(None);
        };
        if batch.bytes.len() > MAX_SENTENCE_LENGTH {
            self.check_sentence_lengths(&document, &batch)?;
        }
        batch.offset = self.characters;
        self.characters += count_characters(&batch.bytes);
        let is_first = self.is_first;
        self.is_first = is_first && is_blank(&batch.bytes);
        let is_word_list = matches!(document.format, Format::Tokens | Format::Vertical);
        let list_progress = is_word_list.then_some(self.list_progress);
        if is_word_list {
            self.list_progress.skip(document.format, &batch);
        }
        Ok(Some(StoredBatch {
            document,
            batch,
            is_first,
            list_progress,
        }))
    }

    fn check_sentence_lengths(&self, document: &Document, batch: &Batch) -> Result<()> {
        let is_sentence_per_line = match document.format {
            Format::Text if !self.sentence_per_line => return Ok(()),
            format => matches!(format, Format::Text | Format::Tokens),
        };
        let (mut start, mut end) = (0, 0);
        for line in batch.bytes.split_inclusive(|&byte| byte == b'\n') {
            end += line.len();
            if end - start > MAX_SENTENCE_LENGTH {
                let line = batch.line + count_lines(&batch.bytes[..start]);
                let cause = "the sentence is longer than the limit of 256 KiB";
                return Err(Error::at(&document.name, line, cause));
            }
            if is_sentence_per_line || is_blank(line) {
                start = end;
            }
        }
        Ok(())
    }
}
