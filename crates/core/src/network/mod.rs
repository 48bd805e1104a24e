//! The learned models as the tagger runs them, in 8-bit arithmetic.
//!
//! The embeddings of a word's features sum to its vector. The lexical model scores tags against
//! that vector. The context model, a bidirectional recurrent network under a linear-chain CRF,
//! reads a sentence's vectors and corrects those scores.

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
