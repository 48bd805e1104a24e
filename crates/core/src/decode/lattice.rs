//! The candidate tags of a sentence, word by word.

use std::ops::Range;

use crate::base::tag::TagId;

/// One candidate tag of one word.
#[derive(Clone, Copy, Debug)]
pub struct Node {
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
pub struct Lattice {
    pub nodes: Vec<Node>,
    ends: Vec<u32>,
}

impl Lattice {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.ends.clear();
    }

    /// Adds a word with those of the nodes whose score is at least `least`. One always stays.
    #[inline(always)]
    pub fn add_word(&mut self, nodes: impl Iterator<Item = Node>, least: f32) {
        let first = self.nodes.len();
        let mut end = first;
        for node in nodes {
            // Taking a node back spares a branch that cannot be predicted.
            self.nodes.truncate(end);
            self.nodes.push(node);
            end += usize::from(node.score >= least);
        }
        self.nodes.truncate(end.max(first + 1));
        self.end_word();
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
