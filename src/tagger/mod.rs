//! A sentence in, readings out. Each stage is a type that owns its memory, and [`Tagger`] calls
//! them in turn.

mod analysis;
mod cache;
mod candidates;
mod constraints;
mod emissions;
mod given;
mod homographs;
#[cfg(feature = "cli")]
mod inspection;
#[cfg(feature = "cli")]
mod language_model;
mod lemmas;
mod options;
mod readings;
mod rules;
mod scorer;
mod search;
mod selection;
mod split_words;
mod tagging;
#[cfg(feature = "conllu")]
mod udgraph;
mod user;
#[cfg(feature = "cli")]
mod word_list;
mod word_pattern;

pub(crate) use candidates::CandidateStage;
pub use given::Given;
#[cfg(feature = "cli")]
pub(crate) use inspection::{Inspected, Inspector};
#[cfg(feature = "cli")]
pub(crate) use language_model::LanguageModel;
pub(crate) use lemmas::LemmaStage;
pub use options::{Engine, Options};
pub use readings::{Reading, Readings, ReadingsIter};
pub(crate) use search::SearchStage;
pub(crate) use tagging::BATCH_WORDS;
pub use tagging::Tagger;
#[cfg(feature = "cli")]
pub(crate) use word_list::WordListLemmatizer;
