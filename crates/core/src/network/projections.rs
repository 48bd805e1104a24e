//! A cache of what the recurrent network's input layers make of the commonest words. They are half
//! of its multiplications, and depend on the word alone. With AVX-512 it stays empty, since multiplying is then as fast as
//! fetching the result.

use super::{ContextModel, GATES, Vector};
use crate::base::simd::{Aligned, Level};
use crate::store::Key;

/// A layer's share in the gates of one direction.
pub(super) type Projection = Aligned<[f32; GATES]>;

// These trade memory for speed, change no result, and were tuned on GICRYA.
/// Words that one cache holds at 1 KB each, and all the caches of a run together.
const MAX_WORDS: usize = 2048;
const MAX_WORDS_TOGETHER: usize = 8192;
const COUNTERS: usize = 8192;
/// A word gets in when it has come this many times more than its rivals for a counter.
const ADMISSION_LEAD: u16 = 4;
/// After so many words the cache starts again, since a text's common words change.
const LIFETIME: usize = 1 << 20;

/// Finds the commonest of the words that share it, by Boyer and Moore's majority vote.
#[derive(Clone, Copy, Default)]
struct MajorityCounter {
    key: Key,
    lead: u16,
    row: Option<u16>,
}

pub(super) struct ProjectionCache {
    counters: Vec<MajorityCounter>,
    rows: Vec<[Projection; 2]>,
    most_words: usize,
    age: usize,
}

impl Default for ProjectionCache {
    fn default() -> Self {
        Self {
            counters: Vec::new(),
            rows: Vec::new(),
            most_words: if Level::best().has_wide_dot_product() {
                0
            } else {
                MAX_WORDS
            },
            age: LIFETIME,
        }
    }
}

impl ProjectionCache {
    pub fn share_budget(&mut self, caches: usize) {
        self.most_words = self.most_words.min(MAX_WORDS_TOGETHER / caches.max(1));
    }

    /// Must come before each batch. Every row is void afterwards.
    pub fn clear_if_stale(&mut self) {
        if self.age >= LIFETIME && self.most_words > 0 {
            self.age = 0;
            self.counters.clear();
            self.counters.resize(COUNTERS, MajorityCounter::default());
            self.rows.clear();
            // Untouched memory costs nothing, and aligned rows could only grow by copying.
            self.rows.reserve_exact(self.most_words);
        }
    }

    /// Counts a word, and returns its row if it is common enough to have one.
    #[inline]
    pub fn find(&mut self, model: &ContextModel, key: Key, vector: &Vector) -> Option<u16> {
        if self.most_words == 0 {
            return None;
        }
        self.age += 1;
        let counter = &mut self.counters[key.0 as usize % COUNTERS];
        if counter.row.is_some() || self.rows.len() >= self.most_words {
            return counter.row.filter(|_| counter.key == key);
        }
        if counter.lead == 0 {
            counter.key = key;
        }
        counter.lead = if counter.key == key {
            counter.lead + 1
        } else {
            counter.lead - 1
        };
        if counter.lead == ADMISSION_LEAD {
            counter.row = Some(self.rows.len() as u16);
            self.rows.push(model.units().map(|unit| {
                let mut projection = Aligned([0.0; GATES]);
                unit.input.apply(vector, &mut projection.0);
                projection
            }));
        }
        counter.row
    }

    #[inline(always)]
    pub fn get(&self, row: u16) -> &[Projection; 2] {
        &self.rows[usize::from(row)]
    }
}
