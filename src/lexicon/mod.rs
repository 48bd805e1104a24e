//! What is known of single words, from the corpus and from the dictionary.

mod candidates;
mod corpus;
mod counts;
mod edit;
mod features;
mod origin;
mod tagset;
mod word;

use std::sync::Arc;

pub(crate) use candidates::{
    EVIDENCE_SLOTS, TagCandidate, TagCandidates, frequency_slot, initial_evidence,
};
pub(crate) use corpus::{Attestation, CorpusCounts, CorpusSummary, MappedTag, word_key};
pub(crate) use counts::{CountModel, TagCount};
pub(crate) use edit::{Edit, Edits, RuleShare};
pub(crate) use features::{Feature, FeatureGroup, TagRelation};
pub use origin::Origin;
pub(crate) use tagset::TagSet;
pub(crate) use word::{Place, WordType};

use crate::base::orthography::Orthography;
use crate::dictionary::Dictionary;

#[derive(Clone)]
pub(crate) struct Lexicon {
    pub tags: Arc<TagSet>,
    pub corpus: CorpusCounts,
    pub dictionary: Option<Dictionary>,
}

impl Lexicon {
    pub fn orthography(&self) -> &Orthography {
        Orthography::of(self.dictionary.as_ref())
    }
}

impl Orthography {
    pub fn of(dictionary: Option<&Dictionary>) -> &Self {
        static NEUTRAL: Orthography = Orthography::NEUTRAL;
        dictionary.map_or(&NEUTRAL, Dictionary::orthography)
    }
}

/// 0, 1, 2, 3-4, 5-8 and so on, up to `most`.
#[inline]
pub(crate) fn count_bucket(count: u32, most: u32) -> u32 {
    count
        .checked_sub(1)
        .map_or(0, |less| 33 - less.leading_zeros())
        .min(most)
}

/// 0 for nothing, then one bucket for each halving of a share, up to `most`.
#[inline]
pub(crate) fn share_bucket(share: f32, most: u32) -> u32 {
    if share > 0.0 {
        (128 - (share * 1.2).min(1.0).to_bits() as i32 / (1 << 23)).clamp(1, most as i32) as u32
    } else {
        0
    }
}
