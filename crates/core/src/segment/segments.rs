//! The result of segmentation.

use super::span::{TokenShape, TokenSpan, is_space};
use crate::store::Key;

/// The tokens and sentences of a text. Reuse it for the next text to avoid allocations.
#[derive(Default)]
pub struct Segments {
    pub(super) tokens: Vec<TokenSpan>,
    /// For each sentence, the index in `tokens` just past its last token.
    pub(super) sentence_ends: Vec<usize>,
    /// Scratch buffer for the pre-tokens between two spaces.
    pub(super) pretokens: Vec<TokenSpan>,
    /// Scratch buffer for the features of one boundary.
    pub(super) features: Vec<Key>,
}

impl Segments {
    pub fn sentences(&self) -> impl Iterator<Item = &[TokenSpan]> {
        let starts = std::iter::once(&0).chain(&self.sentence_ends);
        starts
            .zip(&self.sentence_ends)
            .map(|(&start, &end)| &self.tokens[start..end])
    }

    /// Splits a text at spaces, and treats all its tokens as one sentence. A blank text gives no
    /// sentence.
    pub fn split_at_spaces(&mut self, text: &str) {
        self.tokens.clear();
        let mut start = 0;
        for piece in text.split_inclusive(is_space) {
            let end = start + piece.trim_end_matches(is_space).len();
            if start < end {
                self.tokens
                    .push(TokenSpan::new(start..end, TokenShape::Other));
            }
            start += piece.len();
        }
        self.make_one_sentence();
    }

    pub(super) fn make_one_sentence(&mut self) {
        self.sentence_ends.clear();
        self.end_last_sentence();
    }

    pub(super) fn end_last_sentence(&mut self) {
        if !self.tokens.is_empty() {
            self.sentence_ends.push(self.tokens.len());
        }
    }
}
