//! The candidate tags of a sentence, word by word.

use std::ops::Range;

use crate::base::tag::TagId;

/// One candidate tag of one word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub tag: TagId,
    /// A natural logarithm: more is better.
    pub score: f32,
    /// For whoever fills the lattice, to find the candidate again.
    pub source: u32,
}

impl Node {
    /// A node that stands for a tag alone.
    pub fn of(tag: TagId) -> Self {
        Self {
            tag,
            score: 0.0,
            source: 0,
        }
    }
}

/// All nodes in one reused list. Every word has at least one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lattice {
    pub nodes: Vec<Node>,
    ends: Vec<u32>,
}

impl Lattice {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.ends.clear();
    }

    /// Of the nodes from `first` on, drops those with a score below `least`. One always stays.
    #[inline(always)]
    pub fn prune_from(&mut self, first: usize, least: f32) {
        let nodes = &mut self.nodes[first..];
        // Copying every node spares a branch that cannot be predicted.
        let mut kept = 0;
        for from in 0..nodes.len() {
            nodes[kept] = nodes[from];
            kept += usize::from(nodes[from].score >= least);
        }
        self.nodes.truncate(first + kept.max(1));
    }

    /// Makes the nodes pushed since the last call the candidates of the next word.
    #[inline]
    pub fn end_word(&mut self) {
        debug_assert!(
            self.nodes.len() as u32 > self.ends.last().copied().unwrap_or(0),
            "a word needs a candidate"
        );
        self.ends.push(self.nodes.len() as u32);
    }

    pub fn words(&self) -> usize {
        self.ends.len()
    }

    /// Where a word's nodes lie in [`Self::nodes`].
    #[inline]
    pub fn range(&self, word: usize) -> Range<usize> {
        word.checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)..self.ends[word] as usize
    }

    #[inline]
    pub fn word(&self, word: usize) -> &[Node] {
        &self.nodes[self.range(word)]
    }
}
