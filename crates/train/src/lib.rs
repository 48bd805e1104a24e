//! Trains models from annotated corpora, and evaluates predictions against gold annotation.
//!
//! `pseudo_labelling` merges the corpora into one annotated text, and `fit` trains each part of a
//! model on that text. `continuation` starts from a trained model instead.
//!
//! These terms are used throughout:
//!
//! *Gold* text was annotated by people in the conventions that the model should follow.
//! *Pseudo-labelled* text is a partly annotated corpus, or one in other conventions, that a
//! first-pass model has relabelled. *Silver* text was labelled by another model.
//!
//! Counts are *jackknifed*: the text is divided into folds, and each sentence is trained on with
//! counts from the other folds, so that it contains as many unseen words as new text would.
//!
//! A *bare* lemma is a lemma in lower case, without optional diacritics or a marker such as
//! `-(се)`.
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

mod adagrad;
mod budget;
mod calibration;
mod cells;
mod continuation;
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
