//! `flexia review`: a page on which an annotator corrects a CoNLL-U file.
//!
//! The file is the state. A word's MISC says whether it is reviewed, and the queue follows from the
//! file and the model, so there is nothing else to resume. A decision goes to the `journal` first,
//! then into the `treebank` in memory, and then the `saver` replaces the file.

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

pub use startup::{ReviewSettings, review};
