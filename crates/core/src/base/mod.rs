//! Basics that every layer uses: errors, tags, sentences, orthography and SIMD support.

mod error;
pub mod goeswith;
pub mod numbering;
pub mod orthography;
pub(crate) mod packed_features;
pub mod sentence;
pub mod simd;
pub mod tag;

pub use error::{Error, ErrorKind, Result};
