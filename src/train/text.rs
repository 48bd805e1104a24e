//! The training text in numbers, dealt into folds.
//!
//! Whatever counts say about a word, training must see it as tagging will: said by other sentences. So each sentence
//! belongs to a fold, and learns with the counts of the other folds.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::numbering::Numbering;
use crate::base::orthography::unmixed;
use crate::base::sentence::Sentence;
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::lexicon::Place;

pub(super) const FOLDS: usize = 10;
/// Sentences are cut to this many words, which bounds the memory and the time of one step.
const LONGEST_PASSAGE: usize = 200;

#[derive(Clone, Copy)]
pub(super) struct Token {
    /// A number in [`Text::forms`].
    pub form: u32,
    pub place: Place,
    pub tag: TagId,
    /// A number in [`Text::lemmas`]; 0 is no lemma.
    pub lemma: u32,
}

#[derive(Clone)]
pub(super) struct Passage {
    pub tokens: Range<usize>,
    pub fold: usize,
    /// Whether people annotated it in the model's conventions.
    pub is_target: bool,
    /// Kept from the network, to calibrate it.
    pub is_held_out: bool,
}

#[derive(Clone, Default)]
pub(super) struct Text {
    pub forms: Numbering<String>,
    pub lemmas: Numbering<String>,
    pub tags: Numbering<Tag>,
    pub tokens: Vec<Token>,
    pub passages: Vec<Passage>,
}

impl Text {
    /// The fully tagged sentences of the target corpora.
    pub fn of_target(sentences: &[&Sentence], has_xpos: bool) -> Self {
        let mut text = Self::default();
        text.lemmas.number("");
        let mut known = FxHashMap::default();
        for sentence in sentences {
            let words = sentence.words.iter().map(|word| {
                let xpos = if has_xpos { &word.xpos } else { EMPTY };
                let tag = known.entry((&*word.upos, xpos, &*word.feats));
                let tag = *tag.or_insert_with(|| {
                    TagId(text.tags.number(&Tag::new(&word.upos, xpos, &word.feats)))
                });
                (&*word.lemma, tag)
            });
            let words: Vec<_> = words.collect();
            text.push(&sentence.forms(), &words, true);
        }
        text.deal(0);
        text
    }

    pub fn push(&mut self, forms: &[&str], words: &[(&str, TagId)], is_target: bool) {
        let first = self.tokens.len();
        for ((&form, place), &(lemma, tag)) in forms.iter().zip(Place::of_each(forms)).zip(words) {
            // Treebanks copy a form's look-alike letters into its lemma, which the word spelled rightly would inherit.
            let lemma = if lemma == EMPTY && form != EMPTY {
                0
            } else {
                self.lemmas.number(&unmixed(lemma))
            };
            self.tokens.push(Token {
                form: self.forms.number(form),
                place,
                tag,
                lemma,
            });
        }
        for start in (first..self.tokens.len()).step_by(LONGEST_PASSAGE) {
            let tokens = start..self.tokens.len().min(start + LONGEST_PASSAGE);
            self.passages.push(Passage {
                tokens,
                fold: 0,
                is_target,
                is_held_out: false,
            });
        }
    }

    /// Deals the passages from `first` on into folds. Runs stay together, since a document repeats its rare words.
    pub fn deal(&mut self, first: usize) {
        let passages = &mut self.passages[first..];
        let runs = 3 * FOLDS;
        let count = passages.len();
        passages
            .iter_mut()
            .enumerate()
            .for_each(|(at, passage)| passage.fold = at * runs.min(count) / count % FOLDS);
    }

    /// Holds out about 3% of the target's sentences, and at most 4,000 words; none of a very small corpus.
    pub fn hold_out(&mut self) {
        const RUN: usize = 8;
        let words: usize = self
            .passages
            .iter()
            .filter(|passage| passage.is_target)
            .map(|passage| passage.tokens.len())
            .sum();
        if words >= 10_000 {
            // Runs of sentences are more like new text than single ones, whose neighbours the network has read.
            let period = RUN * (words / 4000).max(33);
            let target = self.passages.iter_mut().filter(|passage| passage.is_target);
            target
                .enumerate()
                .for_each(|(at, passage)| passage.is_held_out = at % period < RUN);
        }
    }

    pub fn tokens(&self, passage: &Passage) -> &[Token] {
        &self.tokens[passage.tokens.clone()]
    }

    pub fn form(&self, token: &Token) -> &str {
        &self.forms[token.form as usize]
    }
}
