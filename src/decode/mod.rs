//! The lattice of candidate tags, and the search for the best path through it.

mod hmm;
mod lattice;
mod trellis;
mod viterbi;

pub(crate) use hmm::Hmm;
pub(crate) use lattice::{Lattice, Node};
pub(crate) use trellis::{Bigrams, Transitions, Trellis};
pub(crate) use viterbi::Viterbi;
