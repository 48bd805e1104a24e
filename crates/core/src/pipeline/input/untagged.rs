//! Reading the sentences of streams as tagging would, without tagging them.

use super::feed::{Batch, Feed, Input};
use super::group::SentenceSink;
use super::parser::BatchParser;
use super::sentence::InputSentence;
use crate::base::Result;
use crate::model::Model;
use crate::pipeline::options::StreamOptions;
use crate::tagger::Options;

/// Reads inputs one after another, on the caller's thread.
pub struct SentenceReader<'a> {
    feed: Feed<'a>,
    parser: BatchParser<'a>,
    batch: Batch,
}

impl<'a> SentenceReader<'a> {
    pub fn new(
        inputs: impl Iterator<Item = Result<Input<'a>>> + Send + 'a,
        model: &'a Model,
        settings: &'a StreamOptions,
    ) -> Self {
        Self {
            feed: Feed::new(inputs, model, settings, None),
            parser: BatchParser::new(model, &Options::default(), settings),
            batch: Batch::default(),
        }
    }

    /// Calls `each` with the sentences that have arrived, up to the first error. Returns false at
    /// the end of the input.
    pub fn read_batch(&mut self, each: impl FnMut(&InputSentence) -> Result<()>) -> Result<bool> {
        let Some(document) = self.feed.next(&mut self.batch)? else {
            return Ok(false);
        };
        self.parser
            .parse(&document, &self.batch, &mut CallbackSink(each))?;
        Ok(true)
    }
}

/// Passes on the sentences that have words.
struct CallbackSink<F>(F);

impl<F: FnMut(&InputSentence) -> Result<()>> SentenceSink for CallbackSink<F> {
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()> {
        if sentence.words.is_empty() {
            return Ok(());
        }
        self.0(sentence)
    }
}
