//! Annotating a corpus anew in the model's conventions, held to what it states in its own.

mod channel;
mod frequencies;
mod relabelling;
mod upos_changes;

pub(super) use relabelling::convert;
pub(super) use upos_changes::UposCounts;
