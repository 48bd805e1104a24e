//! Learning a treebank's way of cutting text into tokens and sentences.
//!
//! The method is logistic regression on the boundaries that the rules of [`flexia_core::segment`]
//! propose, with the rules' log-odds as an offset. The word counts that its features use are
//! jackknifed.
//!
//! Where a constant's comment says only what it trades, no record says what it was tuned on.

mod clitics;
mod counts;
mod gold;
mod learn;
mod multiwords;
mod regression;
#[cfg(test)]
mod tests;

pub(crate) use learn::train;
