//! All the names and numbers that are needed to read a released file. Their meaning must never
//! change.
//!
//! The rest of the format consists of the header in `container`, the hash function in `hash`, the
//! sizes in `network::sizes`, the slots in `lexicon::evidence`, and the JSON keys that
//! `#[serde(rename)]` gives on each stored type.

mod lemma_features;
pub(crate) mod sections;
pub mod segment_features;
mod word_features;

pub(crate) use lemma_features::{LemmaTemplate, NeighbourTemplate};
pub(crate) use word_features::SuffixClass;
pub use word_features::{TagRelation, WordTemplate};
