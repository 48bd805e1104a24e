//! A string interner for the words of multiword tokens.
//!
//! The library returns words as borrowed strings. A word of a multiword token may occur neither in
//! the input text nor in the model file, so it is stored here for as long as the model lives.

use std::hash::BuildHasher;
use std::sync::OnceLock;

const BRANCH_BITS: u32 = 2;

/// An append-only hash trie. Words are never moved or removed, so many threads can borrow them
/// without holding a lock.
#[derive(Default)]
pub struct WordPool([OnceLock<Box<PooledWord>>; 1 << BRANCH_BITS]);

/// A word, and the subtrie of words that later hashed to the same slot.
type PooledWord = (Box<str>, WordPool);

impl WordPool {
    /// Returns the pool's copy of a word, adding it if it is new.
    pub fn intern(&self, word: &str) -> &str {
        let mut hash = rustc_hash::FxBuildHasher.hash_one(word);
        let mut node = self;
        loop {
            let branch = &node.0[hash as usize % node.0.len()];
            let (stored, children) =
                &**branch.get_or_init(|| Box::new((word.into(), Self::default())));
            if **stored == *word {
                return stored;
            }
            node = children;
            hash = hash.rotate_right(BRANCH_BITS);
        }
    }
}
