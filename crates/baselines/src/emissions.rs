//! The candidate tags of a word and p(word|tag), from counts.

use std::borrow::Cow;
use std::cmp::Reverse;

use flexia_core::base::tag::TagId;
use rustc_hash::FxHashMap;

use super::counts::{
    Smoothing, TagEmission, TagFrequencies, WordTagCounts, get_or_lower_case, ranked,
};
use super::folds::hold_out_each;
use super::tags::TaggedSentence;
use super::unknown::{MAX_RARE_WORD_COUNT, UnknownWordGuesser, UnknownWordModel};

/// The maximum number of guessed tags among a rare word's candidates. More guesses include the
/// right tag more often, but slow down training.
const MAX_GUESSED_CANDIDATES: usize = 20;
/// With more folds, the candidates used in training are closer to the final ones, but each fold
/// needs its own counts.
const JACKKNIFE_FOLDS: usize = 8;

/// The candidate tags of each word of a sentence.
pub(super) type CandidatesByWord = Vec<Box<[TagId]>>;

pub(super) struct EmissionModel<'a> {
    pub counts: WordTagCounts<'a>,
    known: FxHashMap<&'a str, Vec<TagEmission>>,
    guesser: UnknownWordGuesser<'a>,
}

impl<'a> EmissionModel<'a> {
    /// The counts must not be empty.
    pub fn new(
        counts: WordTagCounts<'a>,
        smoothing: Smoothing,
        unknown_words: UnknownWordModel,
    ) -> Self {
        let mut distinct_words = TagFrequencies::default();
        for tag in counts.words.values().flat_map(TagFrequencies::tags) {
            distinct_words.add(tag, 1.0);
        }
        let likelihood = |(tag, count)| {
            let outcomes = distinct_words.get(tag) as usize;
            (
                tag,
                smoothing.probability(count, counts.tags.get(tag), outcomes),
            )
        };
        let mut known = FxHashMap::default();
        for (&word, seen) in &counts.words {
            known.insert(word, ranked(seen.iter().map(likelihood), &counts.tags));
        }
        let guesser = UnknownWordGuesser::new(&counts, smoothing, unknown_words);
        Self {
            counts,
            known,
            guesser,
        }
    }

    /// The tags seen with a word, or guesses if it is unknown. The list is never empty, and the
    /// most likely tag is first.
    pub fn emissions(&self, word: &str) -> Cow<'_, [TagEmission]> {
        match get_or_lower_case(&self.known, word) {
            Some(known) => Cow::Borrowed(known),
            None => Cow::Owned(self.guesses(word)),
        }
    }

    /// The tag with the best p(word|tag) · p(tag).
    pub fn likeliest_tag(&self, word: &str) -> TagId {
        self.emissions(word)[0].tag
    }

    /// The tag seen most often with a word, or the likeliest guess. A tie goes to the commoner tag.
    pub fn most_frequent_tag(&self, word: &str) -> TagId {
        let rank = |&(tag, count): &(TagId, f64)| {
            (count as u64, self.counts.tags.get(tag) as u64, Reverse(tag))
        };
        let seen = self.counts.get(word);
        match seen.and_then(|seen| seen.iter().max_by_key(rank)) {
            Some((tag, _)) => tag,
            None => self.guesses(word)[0].tag,
        }
    }

    /// The tags that `tbl` and `memm` choose among, the most likely first. A rare word may have
    /// tags that it was never seen with, so it also gets the best guesses.
    pub fn candidates(&self, word: &str) -> Vec<TagId> {
        let best_guesses = || {
            let guesses = self.guesses(word).into_iter();
            guesses.take(MAX_GUESSED_CANDIDATES).map(|guess| guess.tag)
        };
        let Some(seen) = self.counts.get(word) else {
            return best_guesses().collect();
        };
        let mut tags: Vec<_> = self
            .emissions(word)
            .iter()
            .map(|emission| emission.tag)
            .collect();
        if seen.total() <= MAX_RARE_WORD_COUNT {
            tags.extend(best_guesses().filter(|&tag| seen.get(tag) == 0.0));
        }
        tags
    }

    pub fn candidates_by_word(&self, words: &[&str]) -> CandidatesByWord {
        words
            .iter()
            .map(|word| self.candidates(word).into())
            .collect()
    }

    /// The emissions that a word would have if it were unknown.
    fn guesses(&self, word: &str) -> Vec<TagEmission> {
        self.guesser.guesses(word, &self.counts.tags)
    }
}

/// Computes each training sentence's candidates with a model that was not trained on it. A learner
/// then sees unknown words and misleading counts as often as it will in new text.
pub(super) fn jackknifed_candidates(
    sentences: &[TaggedSentence],
    smoothing: Smoothing,
    unknown_words: UnknownWordModel,
) -> Vec<CandidatesByWord> {
    let mut candidates = Vec::new();
    for (rest, held_out) in hold_out_each(sentences, JACKKNIFE_FOLDS) {
        if held_out.is_empty() {
            continue;
        }
        // With only one sentence, there is nothing else to count.
        let counts = if rest.is_empty() {
            WordTagCounts::new(held_out)
        } else {
            WordTagCounts::new(rest)
        };
        let model = EmissionModel::new(counts, smoothing, unknown_words);
        for sentence in held_out {
            candidates.push(model.candidates_by_word(&sentence.words));
        }
    }
    candidates
}
