//! What is known of single words, from the corpus and from the dictionary: their features and their
//! candidate tags.

mod buckets;
mod candidates;
mod corpus;
mod counts;
mod edit;
mod evidence;
mod features;
mod look_up;
mod origin;
mod respelling;
mod tagset;
mod text_counts;
mod word;

pub(crate) use buckets::{count_bucket, share_bucket};
pub(crate) use candidates::{TagCandidate, TagCandidates};
pub(crate) use corpus::{Attestation, CorpusCounts, CorpusSummary, MappedTag, word_key};
pub(crate) use counts::{CountModel, TagCount};
pub(crate) use edit::{Edit, Edits, RuleShare};
pub(crate) use evidence::{EVIDENCE_SLOTS, frequency_slot, initial_evidence};
pub(crate) use features::{Feature, FeatureGroup};
pub(crate) use look_up::{LOOK_UP_GROUP, Lexicon, orthography_of};
pub use origin::Origin;
pub(crate) use tagset::TagSet;
pub(crate) use text_counts::{TextCounts, UNSEEN_LEXEME, WRONG_CASE, lexeme_key};
pub(crate) use word::{Place, WordType};
