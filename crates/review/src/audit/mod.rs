//! `flexia audit`: annotation error detection in a treebank.

mod finding;
mod lemmas;
mod split_words;
mod tags;
mod treebank;

pub use finding::{Finding, Reason};
pub use treebank::{audit_by_folds, audit_with_model, read_annotated};
