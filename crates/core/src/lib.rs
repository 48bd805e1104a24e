//! Flexia's engine: everything that is needed to tag with a trained model.
//!
//! The modules are layers, and each uses only those below it. From the lowest they are [`base`],
//! [`io`] and [`store`], [`dictionary`], [`lexicon`], the four parts of a model ([`segment`],
//! [`lemma`], [`network`] and [`decode`]), [`model`], [`tagger`], and then [`pipeline`] and
//! [`inflection`].
//!
//! This crate is a part of `flexia` and has no stable interface. Depend on `flexia` instead.

pub mod base;
pub mod decode;
pub mod dictionary;
pub mod inflection;
pub mod io;
pub mod lemma;
pub mod lexicon;
pub mod model;
pub mod network;
pub mod pipeline;
pub mod segment;
pub mod store;
pub mod tagger;
