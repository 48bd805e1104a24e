//! Finding the readings of the words of a sentence. Each stage is a type that owns its memory, and
//! [`Tagger`] calls them in turn.

mod analysis;
mod cache;
mod candidates;
mod constraints;
mod emissions;
mod given;
mod homographs;
mod inspection;
mod known_words;
mod language_check;
mod language_model;
mod lemmas;
mod listing;
mod options;
mod phrase_patterns;
mod pool;
mod readings;
mod reduced_alphabet;
mod rules;
mod scorer;
mod search;
mod selection;
mod split_words;
mod tagging;
#[cfg(feature = "conllu")]
mod udgraph;
mod user;
mod user_forms;
mod user_lexemes;
mod word_list;
mod word_pattern;

pub use candidates::CandidateStage;
pub use given::Given;
pub use inspection::{Inspected, Inspector};
pub(crate) use known_words::TaggerDictionaries;
pub use language_check::{LanguageCheck, language_warning};
pub use language_model::LanguageModel;
pub use lemmas::LemmaStage;
pub use options::{Engine, Options};
pub use pool::{PooledTagger, TaggerPool};
pub use readings::{Reading, Readings, ReadingsIter};
pub use search::SearchStage;
pub(crate) use tagging::BATCH_WORDS;
pub use tagging::Tagger;
pub use word_list::WordListLemmatizer;
