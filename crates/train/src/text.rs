//! The training text, with forms, lemmas and tags replaced by numbers, and split into folds for
//! jackknifing.
//!
//! During tagging, the counts of a word never include the sentence that is being tagged, and
//! training must match that. Each sentence therefore belongs to a fold, and is trained with the
//! counts of the other folds.

use std::cmp::Reverse;
use std::hash::Hash;
use std::ops::Range;

use flexia_core::base::numbering::Numbering;
use flexia_core::base::orthography::{Orthography, without_look_alikes};
use flexia_core::base::sentence::Sentence;
use flexia_core::base::tag::{EMPTY, Tag, TagId};
use flexia_core::lexicon::Place;
use rustc_hash::FxHashMap;

/// With more folds, the counts for each fold are closer to the final ones, but training takes more
/// time and memory.
pub(super) const FOLDS: usize = 10;
/// The number of runs of consecutive sentences in each fold. A run stays in one fold, because a
/// document repeats its rare words.
const RUNS_PER_FOLD: usize = 3;
/// Longer sentences are split into pieces of this many words, which bounds the memory and the time
/// of one training step.
const MAX_SEQUENCE_LENGTH: usize = 200;
/// In a corpus with fewer words than this, everything is rare, so nothing is dropped for being
/// rare.
const TINY_TEXT: usize = 5000;

/// If there is silver data, each gold word is counted this many times. Higher values trust the gold
/// more but overfit the counts. Values from 1 to 3 score about the same on the et-ewt dev file.
const GOLD_WEIGHT: u32 = 3;

/// The lemma and tag that a model gave each word of a sentence.
pub(super) type PseudoLabels = Vec<(String, Tag)>;

/// Who annotated a sentence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Labels {
    /// People, in the model's conventions.
    Gold,
    /// A first-pass model, constrained by the annotation that the corpus has.
    Pseudo,
    /// Another model, on plain text.
    Silver,
}

#[derive(Clone, Copy)]
pub(super) struct LabelledToken {
    /// A number in [`TrainingText::forms`].
    pub form: u32,
    pub place: Place,
    pub tag: TagId,
    /// A number in [`TrainingText::lemmas`]; 0 is no lemma.
    pub lemma: u32,
    /// A number among the soft labels; 0 is none.
    soft_label: u32,
    /// Whether the counts include it. They omit a label that contradicts the dictionary, and a word
    /// that was substituted for another.
    pub is_counted: bool,
    /// Whether a silver word has the lemma that people gave it in a corpus with other conventions.
    pub has_annotated_lemma: bool,
}

impl LabelledToken {
    /// Replaces the label by a tag of another lexeme.
    pub fn relabel(&mut self, tag: TagId) {
        (self.tag, self.lemma, self.soft_label) = (tag, 0, 0);
    }

    /// Replaces the word by another that has the same tag.
    pub fn substitute(&mut self, form: u32) {
        (self.form, self.lemma, self.soft_label) = (form, 0, 0);
        (self.is_counted, self.has_annotated_lemma) = (false, false);
    }
}

/// A sentence, or a piece of a very long one.
#[derive(Clone)]
pub(super) struct Sequence {
    pub tokens: Range<usize>,
    pub fold: usize,
    pub labels: Labels,
    /// Whether it is excluded from the network's training, so that it can be used for calibration.
    pub is_held_out: bool,
}

impl Sequence {
    pub fn is_gold(&self) -> bool {
        self.labels == Labels::Gold
    }
}

#[derive(Clone)]
pub(super) struct TrainingText {
    /// How the model that learns from this text normalizes words.
    pub orthography: Orthography,
    pub forms: Numbering<String>,
    pub lemmas: Numbering<String>,
    pub tags: Numbering<Tag>,
    pub tokens: Vec<LabelledToken>,
    pub sequences: Vec<Sequence>,
    /// The tags and probabilities of all soft labels, and where each label starts and ends.
    soft_tags: Vec<(TagId, f32)>,
    soft_bounds: Vec<u32>,
}

impl TrainingText {
    pub fn new() -> Self {
        let mut lemmas = Numbering::<String>::default();
        lemmas.number("");
        Self {
            orthography: Orthography::NEUTRAL,
            forms: Numbering::default(),
            lemmas,
            tags: Numbering::default(),
            tokens: Vec::new(),
            sequences: Vec::new(),
            soft_tags: Vec::new(),
            soft_bounds: vec![0, 0],
        }
    }

    /// The fully tagged sentences of the target corpora.
    pub fn of_gold(sentences: &[&Sentence], has_xpos: bool) -> Self {
        let mut text = Self::new();
        let mut known_tags = FxHashMap::default();
        for sentence in sentences {
            let mut words = Vec::new();
            for word in &sentence.words {
                let xpos = if has_xpos { &word.xpos } else { EMPTY };
                let number = || TagId(text.tags.number(&Tag::new(&word.upos, xpos, &word.feats)));
                let tag = known_tags
                    .entry((&*word.upos, xpos, &*word.feats))
                    .or_insert_with(number);
                words.push((&*word.lemma, *tag));
            }
            text.add_sentence(&sentence.forms(), &words, Labels::Gold);
        }
        text.assign_folds(0);
        text
    }

    pub fn add_corpus<'a>(
        &mut self,
        sentences: impl Iterator<Item = (&'a Sentence, PseudoLabels)>,
        labels: Labels,
    ) {
        let first = self.sequences.len();
        for (sentence, words) in sentences {
            let numbered = words
                .iter()
                .map(|(lemma, tag)| (lemma.as_str(), TagId(self.tags.number(tag))));
            let numbered: Vec<_> = numbered.collect();
            self.add_sentence(&sentence.forms(), &numbered, labels);
        }
        self.assign_folds(first);
    }

    pub fn add_sentence(&mut self, forms: &[&str], words: &[(&str, TagId)], labels: Labels) {
        let first = self.tokens.len();
        for ((&form, place), &(lemma, tag)) in forms.iter().zip(Place::of_each(forms)).zip(words) {
            // Treebanks copy a form's look-alike letters into its lemma. Without this fix, the
            // correctly spelled word would get that lemma too.
            let lemma = if lemma == EMPTY && form != EMPTY {
                0
            } else {
                self.lemmas.number(&without_look_alikes(lemma))
            };
            let form = self.forms.number(form);
            self.tokens.push(LabelledToken {
                form,
                place,
                tag,
                lemma,
                soft_label: 0,
                is_counted: true,
                has_annotated_lemma: false,
            });
        }
        let end = self.tokens.len();
        self.sequences.extend(
            (first..end)
                .step_by(MAX_SEQUENCE_LENGTH)
                .map(|start| Sequence {
                    tokens: start..end.min(start + MAX_SEQUENCE_LENGTH),
                    fold: 0,
                    labels,
                    is_held_out: false,
                }),
        );
    }

    /// Gives a token a distribution over tags, which need not sum to 1.
    pub fn set_soft_label(
        &mut self,
        token: usize,
        distribution: impl IntoIterator<Item = (TagId, f32)>,
    ) {
        self.tokens[token].soft_label = self.soft_bounds.len() as u32 - 1;
        self.soft_tags.extend(distribution);
        self.soft_bounds.push(self.soft_tags.len() as u32);
    }

    /// Empty for a token that has only its tag.
    #[inline(always)]
    pub fn soft_label(&self, token: &LabelledToken) -> &[(TagId, f32)] {
        let bound = |number: u32| self.soft_bounds[number as usize] as usize;
        &self.soft_tags[bound(token.soft_label)..bound(token.soft_label + 1)]
    }

    /// Appends another text as a further corpus. `tags` maps the other text's tag numbers to this
    /// text's, and `renumber` does the same for the form and lemma of the token at an index.
    pub fn append(
        &mut self,
        other: &Self,
        tags: &[TagId],
        renumber: impl Fn(usize, &mut LabelledToken),
    ) {
        let (first_token, first_sequence) = (self.tokens.len(), self.sequences.len());
        self.tokens.reserve_exact(other.tokens.len());
        for (at, token) in other.tokens.iter().enumerate() {
            let mut copy = LabelledToken {
                tag: tags[token.tag.index()],
                soft_label: 0,
                ..*token
            };
            renumber(at, &mut copy);
            self.tokens.push(copy);
            if token.soft_label > 0 {
                let distribution = other.soft_label(token).iter();
                self.set_soft_label(
                    self.tokens.len() - 1,
                    distribution.map(|&(tag, share)| (tags[tag.index()], share)),
                );
            }
        }
        self.sequences
            .extend(other.sequences.iter().map(|sequence| Sequence {
                tokens: first_token + sequence.tokens.start..first_token + sequence.tokens.end,
                ..sequence.clone()
            }));
        self.assign_folds(first_sequence);
    }

    /// How many times a word with such labels is counted.
    pub fn count_weights(&self) -> impl Fn(Labels) -> u32 + use<> {
        let has_silver = self.words(Labels::Silver) > 0;
        move |labels| {
            if has_silver && labels == Labels::Gold {
                GOLD_WEIGHT
            } else {
                1
            }
        }
    }

    /// Assigns the sequences from `first` on to folds.
    fn assign_folds(&mut self, first: usize) {
        let sequences = &mut self.sequences[first..];
        let count = sequences.len();
        let runs = count.min(RUNS_PER_FOLD * FOLDS);
        for (at, sequence) in sequences.iter_mut().enumerate() {
            sequence.fold = at * runs / count % FOLDS;
        }
    }

    /// Holds out some gold sentences for calibration. Holding out more gives a more stable
    /// estimate, but leaves less training data.
    pub fn hold_out(&mut self) {
        /// Runs of sentences resemble new text more than single sentences do, whose neighbours the
        /// network has been trained on.
        const RUN: usize = 8;
        const MIN_CORPUS_WORDS: usize = 10_000;
        const MAX_WORDS: usize = 4000;
        const ONE_IN: usize = 33;
        let words = self.words(Labels::Gold);
        if words < MIN_CORPUS_WORDS {
            return;
        }
        let period = RUN * ONE_IN.max(words / MAX_WORDS);
        let gold = self
            .sequences
            .iter_mut()
            .filter(|sequence| sequence.is_gold());
        for (at, sequence) in gold.enumerate() {
            sequence.is_held_out = at % period < RUN;
        }
    }

    /// Renumbers the tags that occur by descending frequency, and returns their counts.
    pub fn sort_tags(&mut self) -> Vec<u32> {
        let mut counts = vec![0_u32; self.tags.len()];
        for token in &self.tokens {
            counts[token.tag.index()] += 1;
        }
        let mut order: Vec<usize> = (0..counts.len()).filter(|&tag| counts[tag] > 0).collect();
        order.sort_by_key(|&tag| (Reverse(counts[tag]), &self.tags[tag]));
        let mut sorted = Numbering::default();
        let mut new_numbers = vec![TagId(0); counts.len()];
        for &old in &order {
            new_numbers[old] = TagId(sorted.number(&self.tags[old]));
        }
        for token in &mut self.tokens {
            token.tag = new_numbers[token.tag.index()];
        }
        // A tag that occurs only in soft labels is left out of the model.
        for (tag, probability) in &mut self.soft_tags {
            if counts[tag.index()] == 0 {
                *probability = 0.0;
            }
            *tag = new_numbers[tag.index()];
        }
        self.tags = sorted;
        order.into_iter().map(|old| counts[old]).collect()
    }

    /// The number of words with such labels.
    pub fn words(&self, labels: Labels) -> usize {
        let sequences = self
            .sequences
            .iter()
            .filter(|sequence| sequence.labels == labels);
        sequences.map(|sequence| sequence.tokens.len()).sum()
    }

    /// The minimum count for a tag or feature to get parameters of its own. A higher value reduces
    /// noise but loses detail. It was tuned on dev files and by cross-validation.
    pub fn min_count(&self) -> u32 {
        if self.tokens.len() < TINY_TEXT { 1 } else { 3 }
    }

    pub fn tokens(&self, sequence: &Sequence) -> &[LabelledToken] {
        &self.tokens[sequence.tokens.clone()]
    }

    pub fn gold_tokens(&self) -> impl Iterator<Item = &LabelledToken> {
        let gold = self.sequences.iter().filter(|sequence| sequence.is_gold());
        gold.flat_map(|sequence| self.tokens(sequence))
    }

    /// How often gold has each lower-case word with each `label`.
    pub fn gold_counts<L: Eq + Hash>(
        &self,
        label: impl Fn(&LabelledToken) -> L,
    ) -> FxHashMap<(String, L), u32> {
        let mut counts = FxHashMap::default();
        for token in self.gold_tokens().filter(|token| token.is_counted) {
            let lower = self.orthography.normalized(self.form(token));
            *counts.entry((lower, label(token))).or_default() += 1;
        }
        counts
    }

    pub fn form(&self, token: &LabelledToken) -> &str {
        &self.forms[token.form as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_gold_is_held_out_for_calibration() {
        let mut text = TrainingText::new();
        for labels in [Labels::Silver, Labels::Gold, Labels::Pseudo] {
            for _ in 0..2000 {
                text.add_sentence(&["word"; 10], &[("word", TagId(0)); 10], labels);
            }
        }
        text.hold_out();
        let held_out: Vec<_> = text
            .sequences
            .iter()
            .filter(|sequence| sequence.is_held_out)
            .collect();
        assert_eq!(held_out.len(), 64);
        assert!(held_out.iter().all(|sequence| sequence.is_gold()));
    }
}
