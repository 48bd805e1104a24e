//! Counts of words and tags, and probabilities estimated from them.

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::tags::TaggedSentence;

/// How counts become probabilities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Smoothing {
    /// Maximum likelihood: relative frequencies
    #[value(name = "ml")]
    None,
    /// Add 0.5 to each count
    #[default]
    AddHalf,
}

impl Smoothing {
    /// The probability, with Lidstone smoothing, of an outcome seen `count` times out of `total`.
    /// `outcomes` is the number of possible outcomes.
    pub(super) fn probability(self, count: f64, total: f64, outcomes: usize) -> f64 {
        let added = match self {
            Self::None => 0.0,
            Self::AddHalf => 0.5,
        };
        if count + added == 0.0 {
            return 0.0;
        }
        (count + added) / (total + added * outcomes as f64)
    }
}

/// A count for each tag, sorted by tag id.
#[derive(Clone, Debug, Default)]
pub(super) struct TagFrequencies(Vec<(TagId, f64)>);

impl TagFrequencies {
    pub fn add(&mut self, tag: TagId, count: f64) {
        match self.position(tag) {
            Ok(index) => self.0[index].1 += count,
            Err(index) => self.0.insert(index, (tag, count)),
        }
    }

    pub fn scale(&mut self, factor: f64) {
        for (_, count) in &mut self.0 {
            *count *= factor;
        }
    }

    pub fn get(&self, tag: TagId) -> f64 {
        self.position(tag).map_or(0.0, |index| self.0[index].1)
    }

    pub fn total(&self) -> f64 {
        self.iter().map(|(_, count)| count).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = (TagId, f64)> {
        self.0.iter().copied()
    }

    pub fn tags(&self) -> impl ExactSizeIterator<Item = TagId> {
        self.0.iter().map(|&(tag, _)| tag)
    }

    fn position(&self, tag: TagId) -> Result<usize, usize> {
        self.0.binary_search_by_key(&tag, |&(tag, _)| tag)
    }
}

/// The tag counts of each word in the training data, and of all words together.
#[derive(Default)]
pub(super) struct WordTagCounts<'a> {
    pub words: FxHashMap<&'a str, TagFrequencies>,
    pub tags: TagFrequencies,
}

impl<'a> WordTagCounts<'a> {
    pub fn new<'b>(sentences: impl IntoIterator<Item = &'b TaggedSentence<'a>>) -> Self
    where
        'a: 'b,
    {
        let mut counts = Self::default();
        for (word, tag) in sentences.into_iter().flat_map(TaggedSentence::pairs) {
            counts.words.entry(word).or_default().add(tag, 1.0);
            counts.tags.add(tag, 1.0);
        }
        counts
    }

    /// The tag counts of a word, falling back to its lower-case form.
    pub fn get(&self, word: &str) -> Option<&TagFrequencies> {
        get_or_lower_case(&self.words, word)
    }
}

pub(super) fn get_or_lower_case<'m, T>(
    by_word: &'m FxHashMap<&str, T>,
    word: &str,
) -> Option<&'m T> {
    by_word
        .get(word)
        .or_else(|| by_word.get(&*word.to_lowercase()))
}

/// A possible tag of a word. Both probabilities omit a factor that is the same for all of the
/// word's tags.
#[derive(Clone, Copy, Debug)]
pub(super) struct TagEmission {
    pub tag: TagId,
    /// p(word|tag)
    pub likelihood: f64,
    /// p(word|tag) · p(tag)
    pub joint: f64,
}

/// Sorts a word's possible tags by p(word|tag) · p(tag), the most likely first. `tags` holds the
/// overall tag counts.
pub(super) fn ranked(
    likelihoods: impl Iterator<Item = (TagId, f64)>,
    tags: &TagFrequencies,
) -> Vec<TagEmission> {
    let mut emissions: Vec<_> = likelihoods
        .filter(|&(_, likelihood)| likelihood > 0.0)
        .map(|(tag, likelihood)| TagEmission {
            tag,
            likelihood,
            joint: likelihood * tags.get(tag),
        })
        .collect();
    emissions.sort_by(|a, b| b.joint.total_cmp(&a.joint));
    emissions
}
