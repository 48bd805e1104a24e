//! What the unit tests of several crates share. This crate is not published.

mod known_failures;

pub use known_failures::Outcomes;

/// Settings for property tests that try the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
