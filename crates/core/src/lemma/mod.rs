//! Lemmatization by a log-linear ranker, in two steps. The first chooses the lexeme among the
//! candidates from the corpus, the dictionary and the edit rules. The second chooses how the
//! treebank would spell its lemma.

mod candidates;
mod derived;
mod features;
mod fit;
mod homographs;
mod lemmatizer;
mod plain;
mod query;
mod ranking;
mod spelling;

pub use features::listing_features;
pub use homographs::{
    HomographReading, Homographs, Neighbourhood, adjacent_features, neighbour_features, sense_key,
};
pub use lemmatizer::{LemmaScratch, Lemmatizer};
pub(crate) use plain::plain_lemma;
pub(crate) use query::context_free_lemma;
pub use query::{LemmaQuery, unique_dictionary_lemma};
pub use ranking::Ranking;
