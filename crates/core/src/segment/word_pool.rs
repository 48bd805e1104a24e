//! Words that live as long as their model.
//!
//! The library lends out the words of a text, and a word of a multiword token may be in neither the
//! text nor the model's file.

use std::hash::BuildHasher;
use std::sync::OnceLock;

const BRANCH_BITS: u32 = 2;

/// A hash trie that only grows, and so can lend its words to many threads without a lock.
#[derive(Default)]
pub struct WordPool([OnceLock<Box<PooledWord>>; 1 << BRANCH_BITS]);

/// A word, and those that came to its place later.
type PooledWord = (Box<str>, WordPool);

impl WordPool {
    /// The pool's one copy of a word.
    pub fn intern(&self, word: &str) -> &str {
        let mut hash = rustc_hash::FxBuildHasher.hash_one(word);
        let mut node = self;
        loop {
            let branch = &node.0[hash as usize % node.0.len()];
            let (held, below) = &**branch.get_or_init(|| Box::new((word.into(), Self::default())));
            if **held == *word {
                return held;
            }
            node = below;
            hash = hash.rotate_right(BRANCH_BITS);
        }
    }
}
