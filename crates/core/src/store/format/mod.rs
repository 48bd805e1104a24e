//! Every name and number by which a released file is read. None of them may ever change its
//! meaning.
//!
//! The rest of the format is the envelope in `container`, the hash in `hash`, the sizes in
//! `network::sizes`, the slots in `lexicon::evidence`, and the JSON keys that `#[serde(rename)]`
//! spells out on each stored card.

mod lemma_features;
pub(crate) mod sections;
pub mod segment_features;
mod word_features;

pub(crate) use lemma_features::{LemmaTemplate, NeighbourTemplate};
pub(crate) use word_features::SuffixClass;
pub use word_features::{TagRelation, WordTemplate};
