//! A morphological analyzer, tagger and lemmatizer for Universal Dependencies.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod compare;
mod corpus;
mod error;
mod eval;
mod io;
mod positional;
mod search;
mod segment;
mod store;
mod tag;

pub use error::{Error, ErrorKind, Result};

/// Settings for property tests that try the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
