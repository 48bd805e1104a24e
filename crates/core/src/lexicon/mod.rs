//! What the corpus and the dictionary say about single words: their features and their candidate
//! tags.

mod buckets;
mod candidates;
mod corpus;
mod counts;
mod edit;
mod evidence;
mod features;
mod look_up;
mod origin;
mod plain_lemmas;
mod respelling;
mod tagset;
mod text_counts;
mod word;

pub(crate) use buckets::{count_bucket, share_bucket};
pub use candidates::{TagCandidate, TagCandidates};
pub use corpus::{Attestation, CorpusCounts, CorpusSummary, MappedTag, word_key};
pub use counts::{CountModel, TagCount};
pub use edit::{Edit, Edits, RuleShare};
pub use evidence::{EVIDENCE_SLOTS, frequency_slot, initial_evidence};
pub use features::{Feature, FeatureGroup};
pub(crate) use look_up::LOOK_UP_GROUP;
pub use look_up::{Lexicon, orthography_of};
pub use origin::Origin;
pub use plain_lemmas::PlainLemmas;
pub use tagset::TagSet;
pub use text_counts::{TextCounts, UNSEEN_LEXEME, WRONG_CASE, lexeme_key};
pub use word::{Place, WordType};
