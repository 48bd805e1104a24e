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

pub(crate) use features::listing_features;
pub(crate) use homographs::{
    HomographReading, Homographs, Neighbourhood, neighbour_features, sense_key,
};
pub(crate) use lemmatizer::{LemmaScratch, Lemmatizer};
#[cfg(feature = "cli")]
pub(crate) use query::undoubted_lemma;
pub(crate) use query::{LemmaQuery, sole_lemma};
pub(crate) use ranking::Ranking;
