//! Encodes the evidence that the corpus counts and the dictionary give for a candidate tag, as
//! indexes (slots) into a table of learned weights.
//!
//! The table has three blocks: the corpus, the dictionary and the tag's frequency. Its layout is
//! part of the model format.

use super::{Lexicon, TagCandidate, WordType, count_bucket, share_bucket};

const COUNT_BUCKETS: u32 = 8;
const SHARE_BUCKETS: u32 = 12;
/// Indexed by whether the word is in the dictionary, by the word's count, and by the tag's share of
/// that count.
const CORPUS_SLOTS: u32 = 2 * COUNT_BUCKETS * SHARE_BUCKETS;
/// Indexed by the kind of dictionary match, by whether the word may be a name, by what the corpus
/// showed, and by how well the tag fits the entries.
const DICTIONARY_SLOTS: u32 = 4 * 2 * 3 * SHARE_BUCKETS;
const FREQUENCY_SLOTS: u32 = 16;
pub const EVIDENCE_SLOTS: usize = (CORPUS_SLOTS + DICTIONARY_SLOTS + FREQUENCY_SLOTS) as usize;

/// The initial weights for training. They remain unchanged for kinds of evidence that a small
/// corpus never shows. Each is roughly the logarithm of a share, and well above the weight for no
/// evidence.
pub fn initial_evidence() -> Vec<f32> {
    let weight = |slot: u32| {
        let bucket = slot % SHARE_BUCKETS;
        if bucket == 0 || slot >= CORPUS_SLOTS + DICTIONARY_SLOTS {
            return 0.0;
        }
        let trust = if slot < CORPUS_SLOTS { 5.0 } else { 4.0 };
        f32::max(trust - 0.5 * bucket as f32, 0.0)
    };
    (0..EVIDENCE_SLOTS as u32).map(weight).collect()
}

/// The slot for how common a tag is.
#[inline]
pub fn frequency_slot(count: u32) -> u16 {
    (CORPUS_SLOTS + DICTIONARY_SLOTS + count_bucket(count, FREQUENCY_SLOTS - 1)) as u16
}

/// The parts of the slot indexes that all candidates of a word share.
pub struct WordEvidence<'a> {
    corpus_row: u32,
    dictionary_row: u32,
    count: f32,
    tag_counts: &'a [u32],
}

impl Lexicon {
    #[inline(always)]
    pub fn evidence(&self, word: &WordType) -> WordEvidence<'_> {
        let count = count_bucket(word.count, COUNT_BUCKETS - 1);
        let found = word.entries.found_by().map_or(0, |by| by as u32);
        let kind = found * 2 + u32::from(word.may_be_name());
        WordEvidence {
            corpus_row: u32::from(word.is_in_dictionary()) * COUNT_BUCKETS + count,
            dictionary_row: kind * 3 + u32::from(word.count > 0),
            count: word.count.max(1) as f32,
            tag_counts: &self.corpus.tag_counts,
        }
    }
}

impl WordEvidence<'_> {
    /// A candidate's slot in each block.
    #[inline(always)]
    pub fn slots(&self, candidate: &TagCandidate) -> [u16; 3] {
        let slot = |row: u32, share| row * SHARE_BUCKETS + share_bucket(share, SHARE_BUCKETS - 1);
        let dictionary_row = self.dictionary_row + u32::from(candidate.count > 0);
        let tag_count = self.tag_counts.get(candidate.tag.index());
        [
            slot(self.corpus_row, candidate.count as f32 / self.count) as u16,
            (CORPUS_SLOTS + slot(dictionary_row, candidate.fit)) as u16,
            frequency_slot(tag_count.copied().unwrap_or(0)),
        ]
    }
}
