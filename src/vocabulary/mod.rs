//! What is known of single words, from the corpus and from the dictionary.

mod counts;
mod cues;
mod lexicon;
mod proposals;
mod tagset;
mod word;

use std::sync::Arc;

pub(crate) use counts::{Counts, Tally};
pub(crate) use cues::{Cue, Group, Role};
pub(crate) use lexicon::{Affinity, Facts, Lexicon, Seen, word_key};
pub(crate) use proposals::{EVIDENCE_SLOTS, Proposal, Proposals, frequency_slot, initial_evidence};
pub(crate) use tagset::TagSet;
pub(crate) use word::{Place, Word};

use crate::dictionary::Dictionary;
use crate::orthography::Orthography;

#[derive(Clone)]
pub(crate) struct Vocabulary {
    pub tags: Arc<TagSet>,
    pub lexicon: Lexicon,
    pub dictionary: Option<Dictionary>,
}

impl Vocabulary {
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
    count.checked_sub(1).map_or(0, |less| 33 - less.leading_zeros()).min(most)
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
