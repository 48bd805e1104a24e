//! Classical taggers for `flexia compare`, all trained and evaluated in the same way. `flexia tag`
//! does not use this crate.
//!
//! An [`Experiment`] splits the data, trains each method and scores it with `evaluator`. The
//! classical methods are in `unigram`, `bigram`, `brill` and `memm`, and all take their candidate
//! tags from `emissions`. `engines` adds Flexia's own engines.
//!
//! The classical methods' constants were chosen on dev files and on a held-out part of the
//! conll2000 training file.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod bigram;
mod brill;
mod classes;
mod classical;
mod counts;
mod emissions;
mod engines;
mod evaluator;
mod experiment;
mod folds;
mod markov;
mod memm;
mod method;
mod plot;
mod readings;
mod results;
mod tags;
mod transformation;
mod unigram;
mod unknown;

pub use classes::TagClasses;
pub use counts::Smoothing;
pub use experiment::{Experiment, TestData};
pub use method::MethodName;
pub use tags::TagColumns;
pub use unknown::UnknownWordModel;
