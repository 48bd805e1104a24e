//! p(t|w) from counts: additive smoothing over the dictionary's tags, and a suffix model with
//! Witten-Bell interpolation for other words.

use bytemuck::{Pod, Zeroable};

use super::{Lexicon, TagCandidates, WordType};
use crate::base::orthography::Capitals;
use crate::base::tag::TagId;
use crate::store::format::SuffixClass;
use crate::store::{Json, Key, Keyed, stored};

const MAX_SUFFIX_LENGTH: usize = 5;
/// A treebank tag counts as given by the dictionary if its probability is at least this fraction of
/// the best one's. Lower values raise recall and lower precision. It was tuned on dev files and by
/// cross-validation.
const MIN_RELATIVE_PROBABILITY: f32 = 0.25;
/// The initial probability of the most frequent tag in a guess, which ensures that there is always
/// a candidate.
const FALLBACK_PROBABILITY: f32 = 1e-3;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct TagCount {
    pub tag: TagId,
    pub count: u32,
}

#[derive(Clone)]
pub struct CountModel {
    pub alpha: Json<f32>,
    /// The tags of rare words, by [`Self::suffix_keys`].
    pub suffixes: Keyed<TagCount>,
}
stored!(CountModel as count_model { alpha: ALPHA, suffixes: SUFFIXES });

impl CountModel {
    /// The keys of increasingly narrow classes of a word: all words, then words of the same kind
    /// and capitalization, then those that also share longer and longer suffixes.
    pub fn suffix_keys(word: &WordType) -> impl Iterator<Item = Key> {
        let capitals = match word.shape.capitals {
            Capitals::None => 0,
            _ => 1 + u64::from(word.starts),
        };
        let class = SuffixClass::ByShape
            .key()
            .number(word.shape.kind as u64)
            .number(capitals);
        let suffixes = class.prefixes(word.lower.chars().rev().take(MAX_SUFFIX_LENGTH));
        [SuffixClass::AllWords.key(), class]
            .into_iter()
            .chain(suffixes)
    }

    /// Narrows the gathered candidates to those that the counts allow, and scores them with log
    /// p(t|w).
    pub fn score(&self, lexicon: &Lexicon, word: &WordType, candidates: &mut TagCandidates) {
        if word.is_in_dictionary() {
            mark_dictionary_tags(lexicon, word, candidates);
        }
        // A word's only candidate is kept if no other tag is possible, as for an emoji.
        if candidates.is_open || candidates.list.len() > 1 {
            candidates.retain(|candidate| candidate.count > 0 || candidate.score > 0.0);
        }
        let total = word.count as f32 + *self.alpha * candidates.list.len() as f32;
        for candidate in &mut candidates.list {
            candidate.score = (candidate.count as f32 + *self.alpha) / total;
        }
        if candidates.list.is_empty() {
            self.guess(word, candidates);
        }
        for candidate in &mut candidates.list {
            candidate.score = libm::logf(candidate.score.max(1e-30));
        }
    }

    /// Interpolates from the widest class to the narrowest.
    fn guess(&self, word: &WordType, candidates: &mut TagCandidates) {
        candidates.entry(TagId(0)).score = FALLBACK_PROBABILITY;
        let rows = Self::suffix_keys(word).map(|key| self.suffixes.get(key));
        for row in rows.take_while(|row| !row.is_empty()) {
            let reserved = row.len() as f32;
            let total = row.iter().map(|tag| tag.count as f32).sum::<f32>() + reserved;
            for candidate in &mut candidates.list {
                candidate.score *= reserved / total;
            }
            for &TagCount { tag, count } in row {
                candidates.entry(tag).score += count as f32 / total;
            }
        }
    }
}

/// Gives a positive score to the tags that the word's dictionary tags usually map to.
fn mark_dictionary_tags(lexicon: &Lexicon, word: &WordType, candidates: &mut TagCandidates) {
    for &dictionary_tag in word
        .entries
        .iter()
        .flat_map(|entry| lexicon.dictionary_tags(entry))
    {
        let row = lexicon.corpus.mapped_tags(dictionary_tag);
        for mapped in row {
            if mapped.probability >= MIN_RELATIVE_PROBABILITY * row[0].probability {
                candidates.entry(mapped.tag).score = 1.0;
            }
        }
    }
}
