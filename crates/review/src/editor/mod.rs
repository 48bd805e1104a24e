//! `flexia review`: a page on which an annotator corrects a CoNLL-U file.
//!
//! All lasting state is in the file: a word's MISC says whether it is reviewed, and the queue is
//! computed from the file and the model. A decision is written to the `journal` first, then applied
//! to the `treebank` in memory, and finally the `saver` replaces the file.

mod access;
mod api;
mod columns;
mod decision;
mod disk;
mod findings;
mod index;
mod journal;
mod recovery;
mod refusal;
mod retagger;
mod routes;
mod saver;
mod search;
mod startup;
mod state;
mod treebank;
mod views;
mod working_file;

pub use startup::{ReviewSettings, recover, review};
