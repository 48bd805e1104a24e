//! `flexia review`: a page on which an annotator corrects a CoNLL-U file.
//!
//! All lasting state is in the file: a word's MISC says whether it is reviewed, and the queue is
//! computed from the file and the model. Each key press is a step of `edit`s. They are made in the
//! `treebank` in memory, the `journal` records them before the page gets its answer, and finally the
//! `saver` replaces the file. When the file is read, the `locator` finds the journal's words in it.

mod access;
mod anchor;
mod api;
mod apply;
mod boundaries;
mod columns;
mod deciding;
mod decision;
mod disk;
mod edit;
mod findings;
mod index;
mod journal;
mod learning;
mod locator;
mod missing;
mod passage;
mod recovery;
mod refusal;
mod retagger;
mod routes;
mod saver;
mod search;
mod sentence;
mod startup;
mod state;
mod treebank;
mod views;
mod working_file;
mod xpos;

pub use startup::{ReviewSettings, recover, review};
