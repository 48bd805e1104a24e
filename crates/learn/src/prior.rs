//! The prior probability of a lemma and its paradigm, estimated from the known lexemes.

use std::hash::Hash;

use libm::log;
use rustc_hash::FxHashMap;

use crate::counts::Frequencies;
use crate::inventory::ParadigmInventory;

/// How many final letters of a lemma predict its paradigm.
const ENDING_LETTERS: usize = 5;
/// How many initial letters of a lemma predict its tag. Prefixes show a verb's aspect, for example.
const START_LETTERS: usize = 3;
/// The weight of the start, which is less than 1 because the ending says much of the same.
const START_WEIGHT: f64 = 0.5;
/// How many following letters predict a letter of a lemma.
const CONTEXT_LETTERS: usize = 3;
/// The weight of a known lemma that does not occur in the counts. New words are more like the known
/// words that are in use.
const UNUSED_WEIGHT: f64 = 0.1;
/// A paradigm is not scored if its probability, given the ending of the lemma, is lower than this.
const MIN_PROBABILITY: f64 = 1e-4;
/// The probability of an outcome before any context is considered.
const BASE_PROBABILITY: f64 = 1e-3;

/// The counts of outcomes in one context.
struct ContextCounts<T> {
    total: f64,
    counts: FxHashMap<T, f64>,
}

/// A distribution that depends on a string, with Witten-Bell smoothing over ever longer contexts.
struct Interpolated<T>(FxHashMap<String, ContextCounts<T>>);

impl<T: Copy + Eq + Hash> Interpolated<T> {
    fn new() -> Self {
        Self(FxHashMap::default())
    }

    fn add<'a>(&mut self, contexts: impl Iterator<Item = &'a str>, outcome: T, weight: f64) {
        for context in contexts {
            let own = self
                .0
                .entry(context.into())
                .or_insert_with(|| ContextCounts {
                    total: 0.0,
                    counts: FxHashMap::default(),
                });
            own.total += weight;
            *own.counts.entry(outcome).or_default() += weight;
        }
    }

    /// `contexts` must come shortest first.
    fn given<'a>(&self, contexts: impl Iterator<Item = &'a str>) -> Conditional<'_, T> {
        Conditional(contexts.map_while(|context| self.0.get(context)).collect())
    }
}

/// The counts in each context that a string has, shortest first.
struct Conditional<'a, T>(Vec<&'a ContextCounts<T>>);

impl<T: Eq + Hash> Conditional<'_, T> {
    fn probability(&self, outcome: T) -> f64 {
        self.0.iter().fold(BASE_PROBABILITY, |shorter, own| {
            let kinds = own.counts.len() as f64;
            let count = own.counts.get(&outcome).copied().unwrap_or(0.0);
            (count + kinds * shorter) / (own.total + kinds)
        })
    }
}

/// The endings of a word with up to `letters` letters, from the empty one.
fn endings(word: &str, letters: usize) -> impl Iterator<Item = &str> {
    let starts = word.char_indices().rev().take(letters);
    std::iter::once("").chain(starts.map(|(at, _)| &word[at..]))
}

/// The beginnings of a word with up to `letters` letters, from the empty one.
fn starts(word: &str, letters: usize) -> impl Iterator<Item = &str> {
    let ends = word.char_indices().take(letters);
    std::iter::once("").chain(ends.map(|(at, letter)| &word[..at + letter.len_utf8()]))
}

/// Each letter of a word that ends in a space, with the text after it.
fn letters_with_rest(spaced: &str) -> impl Iterator<Item = (char, &str)> {
    let letters = spaced.trim_end().char_indices();
    letters.map(|(at, letter)| (letter, &spaced[at + letter.len_utf8()..]))
}

pub(crate) struct LexemePrior {
    /// A character n-gram model of lemmas, read from the end.
    letters: Interpolated<char>,
    paradigms: Interpolated<usize>,
    tags: Interpolated<u32>,
}

impl LexemePrior {
    pub fn new(inventory: &ParadigmInventory, counts: &Frequencies) -> Self {
        let mut prior = Self {
            letters: Interpolated::new(),
            paradigms: Interpolated::new(),
            tags: Interpolated::new(),
        };
        for (stem, position) in inventory.open_lexemes() {
            let paradigm = &inventory.paradigms[position];
            let lemma = paradigm.forms[paradigm.lemma].word(stem);
            let weight = counts.get(&lemma).map_or(UNUSED_WEIGHT, |_| 1.0);
            let (endings, beginnings) = (
                endings(&lemma, ENDING_LETTERS),
                starts(&lemma, START_LETTERS),
            );
            prior.paradigms.add(endings, position, weight);
            prior.tags.add(beginnings, paradigm.tag, weight);
            for (letter, rest) in letters_with_rest(&format!("{lemma} ")) {
                prior
                    .letters
                    .add(starts(rest, CONTEXT_LETTERS), letter, weight);
            }
        }
        prior
    }

    /// The log probability that a lemma is spelled so.
    pub fn of_lemma(&self, lemma: &str) -> f64 {
        let of_letter = |(letter, rest)| {
            log(self
                .letters
                .given(starts(rest, CONTEXT_LETTERS))
                .probability(letter))
        };
        letters_with_rest(&format!("{lemma} ")).map(of_letter).sum()
    }

    /// A function from a paradigm and its tag for the lemma to the log probability that `lemma` has
    /// that paradigm. It returns `None` for a paradigm that is too unlikely to be worth scoring.
    pub fn of_paradigms(&self, lemma: &str) -> impl Fn(usize, u32) -> Option<f64> {
        let by_ending = self.paradigms.given(endings(lemma, ENDING_LETTERS));
        let [by_start, overall] =
            [START_LETTERS, 0].map(|letters| self.tags.given(starts(lemma, letters)));
        move |paradigm, tag| {
            let probability =
                Some(by_ending.probability(paradigm)).filter(|&own| own >= MIN_PROBABILITY)?;
            Some(
                log(probability)
                    + START_WEIGHT * log(by_start.probability(tag) / overall.probability(tag)),
            )
        }
    }
}
