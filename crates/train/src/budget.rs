//! Dividing a limit on a model's size among its parts.
//!
//! The network must learn with the counts that the model will have, so counts and features are
//! pruned before it trains. Precomputed words change no result, and take what is left at the end.

use flexia_core::model::Model;
use flexia_core::network::WORD;

// The shares trade accuracy for speed. With them, a Russian model of 15 MB is as accurate on GICRYA
// as an unpruned one, and has room for its precomputed words.
/// Of the counts of words, lemmas and stems.
const COUNTS_SHARE: f64 = 0.25;
/// Of the features that have an embedding of their own.
const FEATURES_SHARE: f64 = 0.15;
/// Of the HMM's trigrams.
const TRIGRAMS_SHARE: f64 = 0.08;
/// Of each of the three large tables from plain text: lexemes, other words, and contexts.
const TEXT_TABLE_SHARE: f64 = 0.04;

/// An entry of a hash table, with its share of the free slots.
const INDEX_ENTRY_BYTES: usize = 13;
/// An embedding with its share of the index.
const FEATURE_BYTES: usize = WORD + 16;
/// A pair of states with a typical number of trigrams.
const TRIGRAM_ROW_BYTES: usize = 48;

/// The bytes that a model may take without its dictionary.
#[derive(Clone, Copy, Default)]
pub struct SizeBudget(pub Option<usize>);

impl SizeBudget {
    fn share(self, share: f64) -> usize {
        self.0
            .map_or(usize::MAX, |bytes| (bytes as f64 * share) as usize)
    }

    pub(super) fn count_bytes(self) -> usize {
        self.share(COUNTS_SHARE)
    }

    pub(super) fn features(self) -> usize {
        self.share(FEATURES_SHARE) / FEATURE_BYTES
    }

    pub(super) fn text_entries(self) -> usize {
        self.share(TEXT_TABLE_SHARE) / INDEX_ENTRY_BYTES
    }

    pub(super) fn trigram_rows(self) -> usize {
        self.share(TRIGRAMS_SHARE) / TRIGRAM_ROW_BYTES
    }

    /// What to say of a model that pruning could not make small enough.
    pub(super) fn excess_warning(self, model: &Model) -> Option<String> {
        let most = self.0?;
        let size = model.size_without_dictionary();
        let [size_mb, most_mb] = [size, most].map(|bytes| bytes as f64 / 1e6);
        (size > most).then(|| {
            format!("the model takes {size_mb:.2} MB, over the limit of {most_mb:.2} MB: its tags and the gold's counts are not pruned")
        })
    }

    pub(super) fn allows(self, bytes: usize) -> bool {
        self.0.is_none_or(|most| bytes <= most)
    }
}
