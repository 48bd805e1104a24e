//! Relabels a corpus in the model's conventions, using its original annotation as a constraint.

mod channel;
mod frequencies;
mod relabelling;
mod upos_changes;

pub(super) use relabelling::convert;
pub(super) use upos_changes::UposCounts;
