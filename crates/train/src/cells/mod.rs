//! Ties a model to its dictionary, so that each reading of a dictionary word is a cell of one of
//! its lexemes. The training text is brought into line with the dictionary before anything is
//! counted.

mod abbreviations;
mod conventions;
mod gold_lemmas;
mod plain_lemmas;
mod reconciliation;
mod rival_lexemes;
mod substitution;

pub(crate) use abbreviations::{Expansion, Expansions};
pub(crate) use conventions::Conventions;
pub(crate) use plain_lemmas::plain_lemmas;
pub(crate) use reconciliation::tie;
