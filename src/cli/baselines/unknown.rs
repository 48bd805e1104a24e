//! Four models of p(word|tag) for words that training never showed.

use rustc_hash::FxHashMap;

use super::lexicon::{Candidate, Counts, Estimate, Vocabulary, ranked};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Unknown {
    /// Equally likely under every tag
    Uniform,
    /// The tags of the words seen once
    Hapax,
    /// p(unknown|tag) · p(capital|tag) · p(ending|tag)
    Product,
    /// Interpolation from short suffixes to long ones
    Suffix,
}

/// Unknown words are taken to resemble the words seen at most this often.
pub(super) const RARE: f64 = 10.0;
const LONGEST_ENDING: usize = 3;
const LONGEST_SUFFIX: usize = 8;
/// How many words' worth of trust a suffix puts in the next shorter one.
const TRUST: f64 = 4.0;
/// The product and suffix models keep this many guesses, and none this much less likely than the best.
const MOST_GUESSES: usize = 40;
const LEAST_SHARE: f64 = 1e-3;

pub(super) struct Guesser<'a> {
    model: Unknown,
    estimate: Estimate,
    seen_once: Counts,
    /// The tags of distinct rare words, and of those among them with a capital.
    rare: Counts,
    capitalized: Counts,
    /// The same by suffix: for the suffix model apart for words with and without a capital.
    suffixes: FxHashMap<(bool, &'a str), Counts>,
}

fn has_capital(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

/// The suffixes of up to `longest` characters, from the empty one on.
pub(super) fn suffixes(word: &str, longest: usize) -> impl Iterator<Item = &str> {
    [""].into_iter().chain(
        word.char_indices()
            .rev()
            .take(longest)
            .map(|(start, _)| &word[start..]),
    )
}

impl<'a> Guesser<'a> {
    pub fn new(vocabulary: &Vocabulary<'a>, estimate: Estimate, model: Unknown) -> Self {
        let [mut seen_once, mut rare, mut capitalized] = <[Counts; 3]>::default();
        let mut by_suffix = FxHashMap::<_, Counts>::default();
        let longest = match model {
            Unknown::Uniform | Unknown::Hapax => 0,
            Unknown::Product => LONGEST_ENDING,
            Unknown::Suffix => LONGEST_SUFFIX,
        };
        for (word, counts) in vocabulary
            .words
            .iter()
            .filter(|(_, counts)| counts.total() <= RARE)
        {
            for &(tag, _) in &counts.0 {
                rare.add(tag, 1.0);
                if counts.total() == 1.0 {
                    seen_once.add(tag, 1.0);
                }
                if has_capital(word) {
                    capitalized.add(tag, 1.0);
                }
                let kind = model == Unknown::Suffix && has_capital(word);
                suffixes(word, longest)
                    .for_each(|suffix| by_suffix.entry((kind, suffix)).or_default().add(tag, 1.0));
            }
        }
        Self {
            model,
            estimate,
            seen_once,
            rare,
            capitalized,
            suffixes: by_suffix,
        }
    }

    /// Never empty: where a model has no evidence, the next simpler one answers. `tags` counts all training words.
    pub fn candidates(&self, word: &str, tags: &Counts) -> Vec<Candidate> {
        let mut guesses = match self.model {
            Unknown::Suffix => self.interpolation(word, tags),
            Unknown::Product => self.product(word, tags),
            Unknown::Uniform | Unknown::Hapax => Vec::new(),
        };
        let least = guesses.first().map_or(0.0, |best| best.joint * LEAST_SHARE);
        guesses.truncate(
            guesses
                .partition_point(|guess| guess.joint >= least)
                .min(MOST_GUESSES),
        );
        if guesses.is_empty() && self.model != Unknown::Uniform {
            guesses = ranked(
                self.seen_once
                    .0
                    .iter()
                    .map(|&(tag, once)| (tag, once / tags.get(tag))),
                tags,
            );
        }
        if guesses.is_empty() {
            ranked(tags.0.iter().map(|&(tag, _)| (tag, 1.0)), tags)
        } else {
            guesses
        }
    }

    /// The counts of the word's suffixes that training showed, the shortest first.
    fn seen_suffixes<'s>(&'s self, kind: bool, word: &'s str) -> impl Iterator<Item = &'s Counts> {
        let by_suffix: &FxHashMap<(bool, &str), Counts> = &self.suffixes;
        suffixes(word, LONGEST_SUFFIX).map_while(move |suffix| by_suffix.get(&(kind, suffix)))
    }

    fn product(&self, word: &str, tags: &Counts) -> Vec<Candidate> {
        let Some(ending) = self.seen_suffixes(false, word).last() else {
            return Vec::new();
        };
        let emissions = self.seen_once.0.iter().map(|&(tag, once)| {
            let (rare, capitalized) = (self.rare.get(tag), self.capitalized.get(tag));
            let alike = if has_capital(word) {
                capitalized
            } else {
                rare - capitalized
            };
            let ending = self.estimate.of(ending.get(tag), rare, self.suffixes.len());
            (
                tag,
                once / tags.get(tag) * self.estimate.of(alike, rare, 2) * ending,
            )
        });
        ranked(emissions, tags)
    }

    fn interpolation(&self, word: &str, tags: &Counts) -> Vec<Candidate> {
        let mut seen = self.seen_suffixes(has_capital(word), word);
        let Some(all) = seen.next() else {
            return Vec::new();
        };
        let total = all.total();
        let mut shares = Counts(
            all.0
                .iter()
                .map(|&(tag, count)| (tag, count / total))
                .collect(),
        );
        for counts in seen {
            let total = counts.total() + TRUST;
            shares
                .0
                .iter_mut()
                .for_each(|entry| entry.1 *= TRUST / total);
            counts
                .0
                .iter()
                .for_each(|&(tag, count)| shares.add(tag, count / total));
        }
        ranked(
            shares
                .0
                .iter()
                .map(|&(tag, share)| (tag, share / tags.get(tag))),
            tags,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::tag::TagId;
    use crate::cli::baselines::tagset::Labelled;

    /// Tag 0 is a closed class, 1 a noun, 2 a verb and 3 a name.
    fn guesses(model: Unknown, estimate: Estimate, word: &str) -> Vec<(u32, f64)> {
        let words = [
            "table", "chair", "lamp", "door", "door", "walked", "jumped", "Anna",
        ];
        let sentence = Labelled {
            words: [&["the"; 11][..], &words].concat(),
            tags: [&[0; 11][..], &[1, 1, 1, 1, 1, 2, 2, 3]]
                .concat()
                .into_iter()
                .map(TagId)
                .collect(),
        };
        let vocabulary = Vocabulary::new([&sentence]);
        let guesses = Guesser::new(&vocabulary, estimate, model).candidates(word, &vocabulary.tags);
        guesses
            .iter()
            .map(|guess| (guess.tag.0, guess.emission))
            .collect()
    }

    #[test]
    fn uniform_and_hapax_ignore_the_spelling() {
        assert_eq!(
            guesses(Unknown::Uniform, Estimate::Ml, "looked"),
            [(0, 1.0), (1, 1.0), (2, 1.0), (3, 1.0)]
        );
        assert_eq!(
            guesses(Unknown::Hapax, Estimate::Ml, "looked"),
            [(1, 0.6), (2, 1.0), (3, 1.0)]
        );
    }

    #[test]
    fn the_product_multiplies_three_estimates() {
        // Both verbs were seen once and have no capital, and one of them ends in -ked.
        assert_eq!(
            guesses(Unknown::Product, Estimate::Ml, "looked"),
            [(2, 0.5)]
        );
        assert_eq!(
            guesses(Unknown::Product, Estimate::AddHalf, "looked").len(),
            3
        );
        // No tag has both the capital and the ending, so the words seen once decide.
        assert_eq!(
            guesses(Unknown::Product, Estimate::Ml, "Looked")[0],
            (1, 0.6)
        );
    }

    #[test]
    fn suffixes_and_capitals_decide_the_interpolation() {
        let best = |word| guesses(Unknown::Suffix, Estimate::Ml, word)[0].0;
        assert_eq!(["looked", "stair", "Fred", "жук"].map(best), [2, 1, 3, 1]);
    }
}
