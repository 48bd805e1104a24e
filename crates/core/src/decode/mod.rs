//! The lattice of candidate tags, and the search for the best path through it.

mod hmm;
mod lattice;
mod trellis;
mod viterbi;

pub use hmm::Hmm;
pub use lattice::{Lattice, Node};
pub use trellis::{Bigrams, Transitions, Trellis};
pub(crate) use viterbi::Viterbi;
