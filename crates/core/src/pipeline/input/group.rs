//! Groups of sentences that are tagged together, and the trait that receives them from a parser.

use std::ops::Range;

use super::sentence::{Document, InputSentence, InputWord};
use crate::base::{Error, Result};
use crate::io::{ColumnLayout, Row};
use crate::tagger::{BATCH_WORDS, Given};

/// Receives what a parser finds, in the order of the input.
pub(crate) trait SentenceSink {
    /// Receives a well-formed sentence. It may consist of comments only.
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()>;

    /// Receives several well-formed sentences.
    fn sentences(&mut self, group: &SentenceGroup) -> Result<()> {
        group
            .iter()
            .try_for_each(|sentence| self.sentence(&sentence))
    }

    /// Receives an error in the input. Returning it ends the batch; otherwise parsing continues.
    fn fault(&mut self, fault: Error) -> Result<()> {
        Err(fault)
    }

    /// Receives the sentence of the last error, if its words could be found.
    fn untaggable(&mut self, _sentence: &InputSentence) {}

    /// Receives the lines of the last error, if they could not be parsed as a sentence.
    fn malformed(&mut self, _lines: &[u8], _layout: &ColumnLayout) {}
}

/// Where a sentence stands in the input. The fields are those of [`InputSentence`].
#[derive(Clone, Copy)]
pub(crate) struct SentencePlace<'t> {
    pub text: &'t str,
    pub text_offset: Option<u64>,
    pub starts_paragraph: bool,
}

/// The rows and words of several sentences, stored one after another.
pub(crate) struct SentenceGroup<'t> {
    document: &'t Document,
    layout: &'t ColumnLayout,
    pub rows: Vec<Row>,
    pub words: Vec<InputWord<'t>>,
    /// Empty, or one for each word.
    pub given: Vec<Given<'t>>,
    /// For each sentence, its words.
    pub sentences: Vec<Range<usize>>,
    /// For each sentence, its place and its rows.
    places: Vec<(SentencePlace<'t>, Range<usize>)>,
}

impl<'t> SentenceGroup<'t> {
    pub fn new(document: &'t Document, layout: &'t ColumnLayout) -> Self {
        Self {
            document,
            layout,
            rows: Vec::new(),
            words: Vec::new(),
            given: Vec::new(),
            sentences: Vec::new(),
            places: Vec::new(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = InputSentence<'_>> {
        let sentences = self.sentences.iter().zip(&self.places);
        sentences.map(|(words, (place, rows))| InputSentence {
            document: self.document,
            text: place.text,
            text_offset: place.text_offset,
            rows: &self.rows[rows.clone()],
            layout: self.layout,
            words: &self.words[words.clone()],
            given: self.given.get(words.clone()).unwrap_or_default(),
            starts_paragraph: place.starts_paragraph,
        })
    }

    /// Makes a sentence of the rows and words that have been added since the last.
    pub fn end_sentence(&mut self, place: SentencePlace<'t>) {
        let first_word = self.sentences.last().map_or(0, |words| words.end);
        let first_row = self.places.last().map_or(0, |(_, rows)| rows.end);
        self.sentences.push(first_word..self.words.len());
        self.places.push((place, first_row..self.rows.len()));
    }

    #[inline]
    pub fn flush_if_full(&mut self, sink: &mut impl SentenceSink) -> Result<()> {
        if self.words.len().max(self.rows.len()) < BATCH_WORDS {
            return Ok(());
        }
        self.flush(sink)
    }

    /// Passes the finished sentences to the sink, and leaves the group empty.
    pub fn flush(&mut self, sink: &mut impl SentenceSink) -> Result<()> {
        let taken = match self.sentences.is_empty() {
            true => Ok(()),
            false => sink.sentences(self),
        };
        self.clear();
        taken
    }

    pub fn clear(&mut self) {
        self.rows.clear();
        self.words.clear();
        self.given.clear();
        self.sentences.clear();
        self.places.clear();
    }
}
