//! `flexia audit`: annotation error detection in a treebank.

mod command;
mod finding;
mod lemmas;
mod split_words;
mod tags;
mod treebank;

pub(super) use command::{Args, run};
#[cfg(feature = "server")]
pub(super) use {
    finding::{Finding, Reason},
    treebank::audit_with_model,
};
