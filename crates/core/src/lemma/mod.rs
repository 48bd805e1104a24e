//! Lemmas, in two steps of a log-linear ranker: which lexeme, among those that corpus, dictionary
//! and edit rules give; then how the treebank spells it.

mod candidates;
mod derived;
mod features;
mod fit;
mod homographs;
mod lemmatizer;
mod query;
mod ranking;
mod spelling;

pub use features::listing_features;
pub use homographs::{HomographReading, Homographs, Neighbourhood, neighbour_features, sense_key};
pub use lemmatizer::{LemmaScratch, Lemmatizer};
pub(crate) use query::context_free_lemma;
pub use query::{LemmaQuery, unique_dictionary_lemma};
pub use ranking::Ranking;
