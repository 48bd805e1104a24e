//! A morphological analyzer, tagger and lemmatizer for Universal Dependencies.

// Parts of many modules serve only the command. The default build is the one that finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod decode;
mod dictionary;
mod eval;
mod io;
mod lemma;
mod lexicon;
mod model;
mod network;
mod pipeline;
mod segment;
mod store;
mod tagger;
mod train;

pub use base::{Error, ErrorKind, Result};
pub use dictionary::DictionaryBuilder;
pub use eval::{Evaluation, Metric, evaluate};
pub use lexicon::Origin;
pub use model::{Inflection, Model};
pub use pipeline::{InputFormat, OutputFormat, StreamOptions, Token};
pub use tagger::{Engine, Given, Options, Reading, Readings, ReadingsIter, Tagger};
pub use train::Trainer;
