//! Every learner, from annotated corpora to a model, and evaluation against gold annotation.
//!
//! `pseudo_labelling` turns the corpora into one annotated text, and `fit` trains each part of a
//! model on it.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod adagrad;
mod budget;
mod calibration;
mod conversion;
mod counts;
pub mod eval;
mod examples;
mod fit;
mod hmm;
mod lemmas;
mod network;
mod plain;
mod precomputed;
mod pseudo_labelling;
mod ranker;
mod segmenter;
mod setup;
mod silver;
mod stop;
mod tag_parts;
mod tagset_size;
mod text;
mod trainer;

pub use adagrad::AdaGrad;
pub use setup::{Role, TrainingSetup};
pub use trainer::Trainer;
