//! Inference for the neural models, in 8-bit quantized arithmetic.
//!
//! A word's vector is computed from the sum of the embeddings of its features. The lexical model
//! scores each tag by a dot product with that vector. The context model is a bidirectional
//! recurrent network with a linear-chain CRF on top. It reads the vectors of a whole sentence, and
//! adds a correction to each lexical score.

mod arithmetic;
mod context;
mod encoder;
mod kernels;
mod layer;
mod lexical;
mod projections;
mod sizes;

pub use arithmetic::{dot, quantize, sigmoid, tanh};
pub(crate) use context::CrfTransitions;
pub use context::{ContextModel, Recurrence};
pub(crate) use encoder::SentenceEncoder;
pub use layer::{Layer, TagVectors};
pub(crate) use lexical::WeightedRow;
pub use lexical::{Embeddings, LexicalModel, Shortlist};
pub(crate) use sizes::Vector;
pub use sizes::{CONTEXT, ENCODING, GATES, STATE, TRANSITION, WORD};
