//! Learns how a treebank splits text into tokens and sentences.
//!
//! The method is logistic regression on the boundaries that the rules of [`flexia_core::segment`]
//! propose, with the rules' log-odds as an offset. The word counts that its features use are
//! jackknifed.

mod clitics;
mod counts;
mod gold;
mod learn;
mod multiwords;
mod regression;
#[cfg(test)]
mod tests;

pub(crate) use learn::train;
