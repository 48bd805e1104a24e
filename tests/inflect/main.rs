//! Inflecting and normalizing words and phrases.
#![cfg(all(feature = "cli", feature = "ru", feature = "bg"))]

mod commands;
mod readings;
mod tables;
mod treebanks;

use flexia::{Model, Tagger};

fn tagger(language: &str) -> Tagger {
    Tagger::new(&Model::bundled(language).unwrap())
}
