//! The candidate tags of a sentence, word by word.

use std::ops::Range;

use crate::base::tag::TagId;

/// One candidate tag of one word.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub tag: TagId,
    /// A log-domain score, where higher is better.
    pub score: f32,
    /// An identifier that the caller can use to find the candidate behind this node.
    pub source: u32,
}

impl Node {
    /// A node with only a tag, and no score or source.
    pub fn of(tag: TagId) -> Self {
        Self {
            tag,
            score: 0.0,
            source: 0,
        }
    }
}

/// The nodes of all words, in one reusable list. Every word has at least one node.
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

    /// Adds a word, keeping the nodes whose score is at least `min_score`. One node is kept even if
    /// none qualifies.
    #[inline(always)]
    pub fn add_word(&mut self, nodes: impl Iterator<Item = Node>, min_score: f32) {
        let first = self.nodes.len();
        let mut end = first;
        for node in nodes {
            // Always pushing, and then truncating, avoids an unpredictable branch.
            self.nodes.truncate(end);
            self.nodes.push(node);
            end += usize::from(node.score >= min_score);
        }
        self.nodes.truncate(end.max(first + 1));
        self.end_word();
    }

    /// Ends a word. Its candidates are the nodes pushed since the previous call.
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

    /// The range of a word's nodes in [`Self::nodes`].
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
