//! The candidate tags of a word and p(word|tag), from counts.

use std::borrow::Cow;
use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::tagset::{Labelled, fold};
use super::unknown::{Guesser, RARE, Unknown};
use crate::base::tag::TagId;

/// How counts become probabilities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Estimate {
    /// Maximum likelihood: relative frequencies
    Ml,
    /// Add 0.5 to each count
    #[default]
    AddHalf,
}

impl Estimate {
    /// The probability of one of so many `outcomes` that was seen `count` times in `total`.
    pub(super) fn of(self, count: f64, total: f64, outcomes: usize) -> f64 {
        let extra = if self == Self::Ml { 0.0 } else { 0.5 };
        if count + extra == 0.0 {
            0.0
        } else {
            (count + extra) / (total + extra * outcomes as f64)
        }
    }
}

/// How often each tag was seen with something.
#[derive(Clone, Debug, Default)]
pub(super) struct Counts(pub Vec<(TagId, f64)>);

impl Counts {
    pub fn add(&mut self, tag: TagId, count: f64) {
        match self.0.binary_search_by_key(&tag, |entry| entry.0) {
            Ok(index) => self.0[index].1 += count,
            Err(index) => self.0.insert(index, (tag, count)),
        }
    }

    pub fn get(&self, tag: TagId) -> f64 {
        self.0
            .binary_search_by_key(&tag, |entry| entry.0)
            .map_or(0.0, |index| self.0[index].1)
    }

    pub fn total(&self) -> f64 {
        self.0.iter().map(|entry| entry.1).sum()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub tag: TagId,
    /// p(word|tag), up to a factor that is the same for all tags of the word.
    pub emission: f64,
    /// p(word|tag)·p(tag), up to the same factor.
    pub joint: f64,
}

/// The tags of each word of the training data, and the words of each tag.
#[derive(Default)]
pub(super) struct Vocabulary<'a> {
    pub words: FxHashMap<&'a str, Counts>,
    pub tags: Counts,
}

impl<'a> Vocabulary<'a> {
    pub fn new<'b>(sentences: impl IntoIterator<Item = &'b Labelled<'a>>) -> Self
    where
        'a: 'b,
    {
        let mut vocabulary = Self::default();
        for (word, tag) in sentences.into_iter().flat_map(Labelled::pairs) {
            vocabulary.words.entry(word).or_default().add(tag, 1.0);
            vocabulary.tags.add(tag, 1.0);
        }
        vocabulary
    }

    /// The tags of a word, or else of the word in lower case.
    pub fn get(&self, word: &str) -> Option<&Counts> {
        self.words
            .get(word)
            .or_else(|| self.words.get(&*word.to_lowercase()))
    }
}

pub(super) struct Lexicon<'a> {
    pub vocabulary: Vocabulary<'a>,
    known: FxHashMap<&'a str, Vec<Candidate>>,
    guesser: Guesser<'a>,
}

impl<'a> Lexicon<'a> {
    /// The vocabulary must not be empty.
    pub fn new(vocabulary: Vocabulary<'a>, estimate: Estimate, unknown: Unknown) -> Self {
        let mut distinct_words = Counts::default();
        vocabulary
            .words
            .values()
            .flat_map(|counts| &counts.0)
            .for_each(|&(tag, _)| distinct_words.add(tag, 1.0));
        let candidates = |counts: &Counts| {
            let emission = |&(tag, count): &(TagId, f64)| {
                (
                    tag,
                    estimate.of(
                        count,
                        vocabulary.tags.get(tag),
                        distinct_words.get(tag) as usize,
                    ),
                )
            };
            ranked(counts.0.iter().map(emission), &vocabulary.tags)
        };
        let known = vocabulary
            .words
            .iter()
            .map(|(&word, counts)| (word, candidates(counts)))
            .collect();
        Self {
            known,
            guesser: Guesser::new(&vocabulary, estimate, unknown),
            vocabulary,
        }
    }

    /// At least one, the likeliest first.
    pub fn candidates(&self, word: &str) -> Cow<'_, [Candidate]> {
        let known = self
            .known
            .get(word)
            .or_else(|| self.known.get(&*word.to_lowercase()));
        known.map_or_else(|| self.guesses(word).into(), |known| known[..].into())
    }

    /// The candidates that a word would have if it were unknown.
    pub fn guesses(&self, word: &str) -> Vec<Candidate> {
        self.guesser.candidates(word, &self.vocabulary.tags)
    }

    /// The tag seen most often with a word, or the likeliest guess. A tie goes to the commoner tag.
    pub fn commonest(&self, word: &str) -> TagId {
        let rank = |entry: &&(TagId, f64)| {
            (
                entry.1 as u64,
                self.vocabulary.tags.get(entry.0) as u64,
                Reverse(entry.0),
            )
        };
        let seen = self
            .vocabulary
            .get(word)
            .and_then(|counts| counts.0.iter().max_by_key(rank));
        seen.map_or_else(|| self.guesses(word)[0].tag, |entry| entry.0)
    }

    /// The tags that a learner may choose among, the likeliest first. A rare word has not shown all its tags, so it
    /// gets the best guesses too.
    pub fn choices(&self, word: &str) -> Vec<TagId> {
        const MOST_GUESSES: usize = 20;
        let seen = self.vocabulary.get(word);
        let mut tags = Vec::new();
        if seen.is_some() {
            tags.extend(self.candidates(word).iter().map(|candidate| candidate.tag));
        }
        if seen.is_none_or(|counts| counts.total() <= RARE) {
            let guesses = self
                .guesses(word)
                .into_iter()
                .take(MOST_GUESSES)
                .map(|guess| guess.tag);
            tags.extend(guesses.filter(|&tag| seen.is_none_or(|counts| counts.get(tag) == 0.0)));
        }
        tags
    }
}

/// Candidates from their emissions and the counts of all tags, the likeliest first.
pub(super) fn ranked(
    emissions: impl Iterator<Item = (TagId, f64)>,
    tags: &Counts,
) -> Vec<Candidate> {
    let candidate = |(tag, emission)| Candidate {
        tag,
        emission,
        joint: emission * tags.get(tag),
    };
    let mut candidates: Vec<_> = emissions
        .filter(|entry| entry.1 > 0.0)
        .map(candidate)
        .collect();
    candidates.sort_by(|a, b| b.joint.total_cmp(&a.joint));
    candidates
}

/// The choices of each training word by a lexicon that did not see its sentence, so that a learner meets unknown
/// words and misleading counts as often as it will in new text.
pub(super) fn held_out_choices(
    sentences: &[Labelled],
    estimate: Estimate,
    unknown: Unknown,
) -> Vec<Vec<Box<[TagId]>>> {
    const FOLDS: usize = 8;
    let mut choices = Vec::new();
    for held in (0..FOLDS)
        .map(|index| fold(sentences.len(), FOLDS, index))
        .filter(|held| !held.is_empty())
    {
        let rest = sentences[..held.start].iter().chain(&sentences[held.end..]);
        let vocabulary = if held.len() == sentences.len() {
            Vocabulary::new(sentences)
        } else {
            Vocabulary::new(rest)
        };
        let lexicon = Lexicon::new(vocabulary, estimate, unknown);
        let of_sentence = |sentence: &Labelled| {
            sentence
                .words
                .iter()
                .map(|word| lexicon.choices(word).into())
                .collect()
        };
        choices.extend(sentences[held].iter().map(of_sentence));
    }
    choices
}
