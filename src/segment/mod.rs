//! Cutting running text into sentences and tokens as a treebank does.
//!
//! Rules propose the places to cut and give each a prior score. Weights learned from the treebank add to that score,
//! so a small corpus leaves the rules in charge and a large one overrules them.

mod atoms;
mod candidate;
mod passages;
mod pretokenized;
mod sentences;
mod tokens;
mod train;
mod usage;
mod weights;

use std::ops::Range;

pub(crate) use atoms::is_space;
pub(crate) use passages::{Cutter, Passage};

use self::atoms::Shape;
use self::usage::Usage;
use crate::store::{Index, Key, Strings, stored};

/// Whether the dictionary has a form.
pub(crate) type IsWord<'a> = &'a dyn Fn(&str) -> bool;

#[derive(Clone)]
pub(crate) struct Segmenter {
    /// Features to the bits of their weights.
    weights: Index,
    /// Words to their packed [`Usage`].
    usage: Index,
    /// Multiword tokens to rows of `expansions`.
    multiwords: Index,
    /// Words apart by tabs.
    expansions: Strings,
}
stored!(Segmenter as segmenter {
    weights: WEIGHTS,
    usage: USAGE,
    multiwords: MULTIWORDS,
    expansions: EXPANSIONS,
});

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub start: usize,
    pub end: usize,
    /// The shape of its first atom.
    shape: Shape,
}

impl Token {
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    fn text<'a>(&self, text: &'a str) -> &'a str {
        &text[self.range()]
    }
}

/// The sentences of a passage. Its memory serves the next passage too.
#[derive(Default)]
pub(crate) struct Segments {
    atoms: Vec<Token>,
    tokens: Vec<Token>,
    /// The number of tokens before the end of each sentence.
    ends: Vec<usize>,
    features: Vec<Key>,
}

impl Segments {
    /// Takes a text for one sentence, or none, whose tokens are apart by spaces.
    pub fn split_at_spaces(&mut self, text: &str) {
        self.tokens.clear();
        let mut start = 0;
        for piece in text.split_inclusive(is_space) {
            let end = start + piece.trim_end_matches(is_space).len();
            self.tokens.extend((start < end).then_some(Token {
                start,
                end,
                shape: Shape::Other,
            }));
            start += piece.len();
        }
        self.end_with_last_token();
    }

    fn end_with_last_token(&mut self) {
        self.ends.clear();
        self.ends
            .extend(Some(self.tokens.len()).filter(|&tokens| tokens > 0));
    }

    pub fn sentences(&self) -> impl Iterator<Item = &[Token]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.tokens[start..end])
    }
}

/// What the rules consult. Training answers from the gold text and from words counted elsewhere in the corpus.
trait Judge {
    fn usage(&self, key: Key) -> Usage;
    fn is_word(&self, form: &str) -> bool;
    /// Whether a token ends at a byte offset. `prior` is the rules' log-odds for it.
    fn ends_token(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;
    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool;
}

struct Trained<'a> {
    segmenter: &'a Segmenter,
    is_word: IsWord<'a>,
}

impl Judge for Trained<'_> {
    fn usage(&self, key: Key) -> Usage {
        self.segmenter
            .usage
            .get(key)
            .map(Usage::unpack)
            .unwrap_or_default()
    }

    fn is_word(&self, form: &str) -> bool {
        (self.is_word)(form)
    }

    fn ends_token(&mut self, _: usize, prior: f32, features: &[Key]) -> bool {
        let weights = features
            .iter()
            .filter_map(|&feature| self.segmenter.weights.get(feature));
        prior + weights.map(f32::from_bits).sum::<f32>() > 0.0
    }

    fn ends_sentence(&mut self, at: usize, prior: f32, features: &[Key]) -> bool {
        self.ends_token(at, prior, features)
    }
}

impl Segmenter {
    /// Cuts one passage, as a [`Cutter`] delimits it, into sentences.
    pub fn segment(&self, passage: &str, is_word: IsWord, segments: &mut Segments) {
        let mut judge = Trained {
            segmenter: self,
            is_word,
        };
        tokens::split(passage, &mut judge, segments);
        sentences::split(passage, &mut judge, segments);
    }

    /// Cuts a text that is known to be one sentence, or none, into tokens.
    pub fn tokenize(&self, sentence: &str, is_word: IsWord, segments: &mut Segments) {
        tokens::split(
            sentence,
            &mut Trained {
                segmenter: self,
                is_word,
            },
            segments,
        );
        segments.end_with_last_token();
    }

    /// The sentences of a whole text, each as the byte ranges of its tokens.
    pub fn split(&self, text: &str, is_word: IsWord) -> Vec<Vec<Range<usize>>> {
        let (mut cutter, mut segments) = (Cutter::default(), Segments::default());
        let (mut start, mut sentences) = (0, Vec::new());
        while let Some(Passage { length, .. }) =
            cutter.next(&text.as_bytes()[start..], true, self, is_word)
        {
            self.segment(&text[start..start + length], is_word, &mut segments);
            let shifted = |token: &Token| start + token.start..start + token.end;
            sentences.extend(
                segments
                    .sentences()
                    .map(|tokens| tokens.iter().map(shifted).collect()),
            );
            start += length;
        }
        sentences
    }

    /// The words of a token that the treebank takes for several.
    #[inline]
    pub fn expand(&self, token: &str) -> Option<impl Iterator<Item = &str> + Clone + use<'_>> {
        if self.expansions.len() == 0 {
            return None;
        }
        let words = self
            .expansions
            .get(self.multiwords.get(Key::new(0).text(token))? as usize);
        Some(words.split('\t')).filter(|words| words.clone().all(|word| !word.is_empty()))
    }
}

#[cfg(test)]
mod tests;
