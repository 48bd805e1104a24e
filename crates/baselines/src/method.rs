//! The list of methods, and what they have in common.

use std::fmt;

use clap::ValueEnum;
use flexia_core::base::tag::TagId;
use flexia_core::decode::{Lattice, Trellis};

use super::tags::TagInterner;

/// A trained tagger.
pub(super) trait Method {
    /// Returns one tag for each word. If a method predicts a tag that did not occur in training, it
    /// adds that tag to `interner`.
    fn tag(&mut self, words: &[&str], interner: &mut TagInterner) -> Vec<TagId>;

    /// The learned rules as text, for a method that has readable rules.
    fn rules(&self, _: &TagInterner) -> Option<String> {
        None
    }
}

/// The values of `--methods`, in the order in which results are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum MethodName {
    /// Each word's most frequent tag
    MostFrequent,
    /// The best p(word|tag) · p(tag)
    ContextFree,
    /// A bigram HMM
    Bigram,
    /// A bigram HMM from right to left
    Reverse,
    /// The majority of context-free, bigram and reverse
    Vote,
    /// A bigram HMM that sees only each word's set of candidate tags
    AmbiguityClass,
    /// Brill's transformation-based learning
    Tbl,
    /// A maximum-entropy Markov model
    Memm,
    /// Flexia's trigram HMM
    Hmm,
    /// Flexia's context model
    Context,
}

impl fmt::Display for MethodName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value()
            .map_or(Ok(()), |value| out.write_str(value.get_name()))
    }
}

/// The tags on the path that the last search through a lattice found.
pub(super) fn tags_on_path(trellis: &Trellis, lattice: &Lattice) -> Vec<TagId> {
    let tag = |&node: &u32| lattice.nodes[node as usize].tag;
    trellis.path.iter().map(tag).collect()
}
