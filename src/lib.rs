//! A morphological analyzer, tagger and lemmatizer for Universal Dependencies.

// Parts of many modules serve only the command. The default build is the one that finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod audit;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod compare;
mod corpus;
mod dictionary;
mod error;
mod eval;
mod evaluation;
mod goeswith;
mod inflect;
mod io;
mod lemma;
mod model;
mod network;
mod numbering;
mod orthography;
mod positional;
mod search;
mod segment;
mod store;
mod tag;
mod tagger;
mod text;
mod train;
mod vocabulary;

pub use error::{Error, ErrorKind, Result};
pub use evaluation::{Evaluation, Metric, evaluate};
pub use inflect::Inflection;
pub use model::Model;
pub use tagger::{Engine, Given, Options, Origin, Reading, Readings, Tagger};
pub use text::Token;
pub use train::Trainer;

/// Settings for property tests that try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
