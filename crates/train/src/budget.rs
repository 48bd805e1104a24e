//! Divides the limit on a model's size among its parts.
//!
//! The network must be trained with the same counts that the finished model will have, so counts
//! and features are pruned before it is trained. Precomputed words affect only speed, so they get
//! whatever space is left at the end.

use flexia_core::model::Model;
use flexia_core::network::WORD;

// Each part's share of the limit. Larger shares improve accuracy but leave less room for
// precomputed words, which make tagging faster.
/// The counts of words, lemmas and stems.
const COUNTS_SHARE: f64 = 0.17;
/// A small model needs its counts more than precomputed words, so up to this size they get more.
const SMALL_COUNTS_SHARE: f64 = 0.25;
const SMALL_COUNTS_BYTES: usize = 1_000_000;
/// The features that have their own embedding.
const FEATURES_SHARE: f64 = 0.15;
/// The HMM's trigrams.
const TRIGRAMS_SHARE: f64 = 0.07;
/// Each of the three large tables learned from plain text: lexemes, words missing from the
/// dictionary, and the contexts of homographs.
const TEXT_TABLE_SHARE: f64 = 0.03;

/// The size of a hash table entry, including its share of the empty slots.
const INDEX_ENTRY_BYTES: usize = 13;
/// The size of an embedding, including its entry in the index.
const FEATURE_BYTES: usize = WORD + 16;
/// The size of the row for one pair of states, with a typical number of trigrams.
const TRIGRAM_ROW_BYTES: usize = 48;

/// The maximum size of a model in bytes, not counting its dictionary. `None` means no limit.
#[derive(Clone, Copy, Default)]
pub struct SizeBudget(pub Option<usize>);

impl SizeBudget {
    fn share(self, share: f64) -> usize {
        self.0
            .map_or(usize::MAX, |bytes| (bytes as f64 * share) as usize)
    }

    pub(super) fn count_bytes(self) -> usize {
        let when_small = self.share(SMALL_COUNTS_SHARE).min(SMALL_COUNTS_BYTES);
        self.share(COUNTS_SHARE).max(when_small)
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

    /// Returns a warning if the model is still over the limit after pruning.
    pub(super) fn excess_warning(self, model: &Model) -> Option<String> {
        let limit = self.0?;
        let size = model.size_without_dictionary();
        let [size_mb, limit_mb] = [size, limit].map(|bytes| bytes as f64 / 1e6);
        (size > limit).then(|| {
            format!("the model takes {size_mb:.2} MB, over the limit of {limit_mb:.2} MB: the tagset and the counts from the main training files are never pruned")
        })
    }

    pub(super) fn allows(self, bytes: usize) -> bool {
        self.0.is_none_or(|limit| bytes <= limit)
    }
}
