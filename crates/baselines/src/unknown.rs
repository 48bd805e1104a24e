//! Four models of p(word|tag) for words that did not occur in training.
//!
//! They are a uniform distribution, the tag distribution of hapax legomena (Baayen and Sproat
//! 1996), a product of independent spelling features (Weischedel and others 1993), and suffix
//! interpolation as in TnT (Brants 2000). Unlike in TnT, a suffix's interpolation weight grows with
//! its count.

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::counts::{Smoothing, TagEmission, TagFrequencies, WordTagCounts, ranked};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum UnknownWordModel {
    /// Equally likely under every tag
    Uniform,
    /// The tags of the words seen once
    Hapax,
    /// p(unknown|tag) · p(capital|tag) · p(ending|tag)
    Product,
    /// Interpolation from short suffixes to long ones
    Suffix,
}

/// Unknown words are assumed to resemble the words seen at most this often. A higher value gives
/// more data, but from words that resemble them less.
pub(super) const MAX_RARE_WORD_COUNT: f64 = 10.0;
/// In characters. The product model uses a single suffix without interpolation, so a longer one is
/// more informative but also misleads more often.
const MAX_PRODUCT_SUFFIX_LENGTH: usize = 3;
/// In characters. Longer suffixes are more specific, but take more memory.
const MAX_INTERPOLATED_SUFFIX_LENGTH: usize = 8;
/// The interpolation weight of the next shorter suffix, as a number of words. A higher weight
/// smooths more, and trusts a long, rare suffix less.
const SHORTER_SUFFIX_WEIGHT: f64 = 4.0;
/// The product and suffix models keep at most this many guesses. More guesses include the right tag
/// more often, but slow down the search.
const MAX_GUESSES: usize = 40;
/// They also drop guesses with less than this share of the best guess's probability.
const MIN_SHARE_OF_BEST: f64 = 1e-3;

/// Guesses the tags of unknown words. All its counts are of word types, not tokens.
pub(super) struct UnknownWordGuesser<'a> {
    model: UnknownWordModel,
    smoothing: Smoothing,
    /// The tags of the words seen once.
    hapaxes: TagFrequencies,
    /// The tags of rare words, and of those among them with a capital.
    rare: TagFrequencies,
    capitalized: TagFrequencies,
    /// The tags of rare words by [`UnknownWordModel::is_counted_separately`] and suffix.
    by_suffix: FxHashMap<(bool, &'a str), TagFrequencies>,
}

impl UnknownWordModel {
    fn longest_suffix(self) -> usize {
        match self {
            Self::Uniform | Self::Hapax => 0,
            Self::Product => MAX_PRODUCT_SUFFIX_LENGTH,
            Self::Suffix => MAX_INTERPOLATED_SUFFIX_LENGTH,
        }
    }

    /// The suffix model keeps separate counts for capitalized words.
    fn is_counted_separately(self, word: &str) -> bool {
        self == Self::Suffix && has_capital(word)
    }
}

fn has_capital(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

/// The suffixes of up to `longest` characters, starting with the empty suffix.
pub(super) fn suffixes(word: &str, longest: usize) -> impl Iterator<Item = &str> {
    let starts = word.char_indices().rev().take(longest);
    std::iter::once("").chain(starts.map(|(start, _)| &word[start..]))
}

impl<'a> UnknownWordGuesser<'a> {
    pub fn new(counts: &WordTagCounts<'a>, smoothing: Smoothing, model: UnknownWordModel) -> Self {
        let mut guesser = Self {
            model,
            smoothing,
            hapaxes: TagFrequencies::default(),
            rare: TagFrequencies::default(),
            capitalized: TagFrequencies::default(),
            by_suffix: FxHashMap::default(),
        };
        for (word, seen) in &counts.words {
            if seen.total() <= MAX_RARE_WORD_COUNT {
                guesser.count_rare_word(word, seen);
            }
        }
        guesser
    }

    fn count_rare_word(&mut self, word: &'a str, seen: &TagFrequencies) {
        let is_separate = self.model.is_counted_separately(word);
        for tag in seen.tags() {
            self.rare.add(tag, 1.0);
            if seen.total() == 1.0 {
                self.hapaxes.add(tag, 1.0);
            }
            if has_capital(word) {
                self.capitalized.add(tag, 1.0);
            }
            for suffix in suffixes(word, self.model.longest_suffix()) {
                let tags = self.by_suffix.entry((is_separate, suffix)).or_default();
                tags.add(tag, 1.0);
            }
        }
    }

    /// The result is never empty: a model that has no evidence falls back to a simpler one. `tags`
    /// holds the tag counts of the whole training data.
    pub fn guesses(&self, word: &str, tags: &TagFrequencies) -> Vec<TagEmission> {
        let mut guesses = match self.model {
            UnknownWordModel::Suffix => pruned(self.by_interpolation(word, tags)),
            UnknownWordModel::Product => pruned(self.by_product(word, tags)),
            UnknownWordModel::Uniform | UnknownWordModel::Hapax => Vec::new(),
        };
        if guesses.is_empty() && self.model != UnknownWordModel::Uniform {
            guesses = ranked(per_occurrence(&self.hapaxes, tags), tags);
        }
        if guesses.is_empty() {
            guesses = ranked(tags.tags().map(|tag| (tag, 1.0)), tags);
        }
        guesses
    }

    /// The tag counts for those of the word's suffixes that occurred in training, the shortest
    /// first.
    fn seen_suffixes<'s>(&'s self, word: &'s str) -> impl Iterator<Item = &'s TagFrequencies> {
        let by_suffix: &FxHashMap<(bool, &str), TagFrequencies> = &self.by_suffix;
        let is_separate = self.model.is_counted_separately(word);
        suffixes(word, self.model.longest_suffix())
            .map_while(move |suffix| by_suffix.get(&(is_separate, suffix)))
    }

    fn by_product(&self, word: &str, tags: &TagFrequencies) -> Vec<TagEmission> {
        let Some(longest_suffix) = self.seen_suffixes(word).last() else {
            return Vec::new();
        };
        let likelihoods = per_occurrence(&self.hapaxes, tags).map(|(tag, p_unknown)| {
            let rare = self.rare.get(tag);
            let capitalized = self.capitalized.get(tag);
            let same_case = if has_capital(word) {
                capitalized
            } else {
                rare - capitalized
            };
            let p_case = self.smoothing.probability(same_case, rare, 2);
            let same_suffix = longest_suffix.get(tag);
            let p_suffix = self
                .smoothing
                .probability(same_suffix, rare, self.by_suffix.len());
            (tag, p_unknown * p_case * p_suffix)
        });
        ranked(likelihoods, tags)
    }

    fn by_interpolation(&self, word: &str, tags: &TagFrequencies) -> Vec<TagEmission> {
        // Compute p(tag|suffix) for longer and longer suffixes. The empty suffix has no shorter one
        // to interpolate with.
        let mut probabilities = TagFrequencies::default();
        for (length, counts) in self.seen_suffixes(word).enumerate() {
            let shorter_weight = if length == 0 {
                0.0
            } else {
                SHORTER_SUFFIX_WEIGHT
            };
            let total = counts.total() + shorter_weight;
            probabilities.scale(shorter_weight / total);
            for (tag, count) in counts.iter() {
                probabilities.add(tag, count / total);
            }
        }
        // By Bayes' rule, p(word|tag) is p(tag|suffix) / p(tag), up to a factor.
        ranked(per_occurrence(&probabilities, tags), tags)
    }
}

/// Divides each tag's value by that tag's count in `tags`.
fn per_occurrence(
    figures: &TagFrequencies,
    tags: &TagFrequencies,
) -> impl Iterator<Item = (TagId, f64)> {
    figures
        .iter()
        .map(|(tag, figure)| (tag, figure / tags.get(tag)))
}

/// Keeps only the best guesses. The input must be sorted, the most likely first.
fn pruned(mut guesses: Vec<TagEmission>) -> Vec<TagEmission> {
    let threshold = guesses
        .first()
        .map_or(0.0, |best| best.joint * MIN_SHARE_OF_BEST);
    let likely_enough = guesses.partition_point(|guess| guess.joint >= threshold);
    guesses.truncate(likely_enough.min(MAX_GUESSES));
    guesses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tags::TaggedSentence;

    /// Tag 0 is a closed class, 1 a noun, 2 a verb and 3 a name.
    fn guesses(model: UnknownWordModel, smoothing: Smoothing, word: &str) -> Vec<(u32, f64)> {
        let words = [
            "table", "chair", "lamp", "door", "door", "walked", "jumped", "Anna",
        ];
        let sentence = TaggedSentence {
            words: [&["the"; 11][..], &words].concat(),
            tags: [&[0; 11][..], &[1, 1, 1, 1, 1, 2, 2, 3]]
                .concat()
                .into_iter()
                .map(TagId)
                .collect(),
        };
        let counts = WordTagCounts::new([&sentence]);
        let guesses =
            UnknownWordGuesser::new(&counts, smoothing, model).guesses(word, &counts.tags);
        guesses
            .iter()
            .map(|guess| (guess.tag.0, guess.likelihood))
            .collect()
    }

    #[test]
    fn uniform_and_hapax_ignore_the_spelling() {
        assert_eq!(
            guesses(UnknownWordModel::Uniform, Smoothing::None, "looked"),
            [(0, 1.0), (1, 1.0), (2, 1.0), (3, 1.0)]
        );
        assert_eq!(
            guesses(UnknownWordModel::Hapax, Smoothing::None, "looked"),
            [(1, 0.6), (2, 1.0), (3, 1.0)]
        );
    }

    #[test]
    fn the_product_multiplies_three_estimates() {
        // Both verbs were seen once and have no capital, and one of them ends in -ked.
        assert_eq!(
            guesses(UnknownWordModel::Product, Smoothing::None, "looked"),
            [(2, 0.5)]
        );
        assert_eq!(
            guesses(UnknownWordModel::Product, Smoothing::AddHalf, "looked").len(),
            3
        );
        // No tag has both the capital and the ending, so the words seen once decide.
        assert_eq!(
            guesses(UnknownWordModel::Product, Smoothing::None, "Looked")[0],
            (1, 0.6)
        );
    }

    #[test]
    fn suffixes_and_capitals_decide_the_interpolation() {
        let best = |word| guesses(UnknownWordModel::Suffix, Smoothing::None, word)[0].0;
        assert_eq!(["looked", "stair", "Fred", "жук"].map(best), [2, 1, 3, 1]);
    }
}
