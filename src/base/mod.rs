//! What every layer shares: errors, tags, sentences, letters and vector instructions.

mod error;
pub(crate) mod goeswith;
pub(crate) mod numbering;
pub(crate) mod orthography;
pub(crate) mod packed_features;
pub(crate) mod sentence;
pub(crate) mod simd;
pub(crate) mod tag;

pub use error::{Error, ErrorKind, Result};

/// Settings for property tests that try the same cases on every run.
#[cfg(test)]
pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
