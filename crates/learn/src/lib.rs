//! Proposes new lexemes for a dictionary, from plain text or a frequency list.
//!
//! An unknown word could be a form of many lexemes, each a stem with one of the dictionary's
//! paradigms. The learner scores them with a generative model that it estimates from the known
//! lexemes: how likely the lemma and its paradigm are, and how well the paradigm explains which of
//! its forms occur, and how often.
//!
//! This crate is a part of `flexia` and has no stable interface.

mod counts;
mod evaluation;
mod inventory;
mod learner;
mod likelihood;
mod prior;
mod proposal;
mod spelling;

pub use counts::Frequencies;
pub use evaluation::{HeldOutScores, evaluate};
pub use learner::{Thresholds, learn};
pub use proposal::{Proposal, proposal_table};
