//! A cache of input projections, the outputs of the recurrent units' input layers, for the most
//! frequent words.
//!
//! These layers account for half of the units' multiplications, and depend only on the word. With
//! AVX-512 the cache is disabled, because computing a projection is then as fast as fetching it.

use super::{ContextModel, GATES, Vector};
use crate::base::simd::{Aligned, Level};
use crate::store::Key;

/// The output of one layer of a recurrent unit.
pub(super) type Projection = Aligned<[f32; GATES]>;

// These constants trade memory for speed, and do not affect results. They were tuned on the GICRYA
// corpus.
/// The maximum number of words in one cache. Each takes 1 KB.
const MAX_WORDS: usize = 2048;
/// The maximum number of words in the caches of all threads together.
const MAX_WORDS_IN_ALL_CACHES: usize = 8192;
const COUNTERS: usize = 8192;
/// A word is cached once its count leads that of the other words sharing its counter by this much.
const ADMISSION_LEAD: u16 = 4;
/// The cache is cleared after this many lookups, because the frequent words change along a text.
const LIFETIME: usize = 1 << 20;

/// Finds the most frequent of the words that hash to this counter, by the Boyer-Moore majority vote
/// algorithm.
#[derive(Clone, Copy, Default)]
struct MajorityCounter {
    key: Key,
    lead: u16,
    row: Option<u16>,
}

pub(super) struct ProjectionCache {
    counters: Vec<MajorityCounter>,
    rows: Vec<[Projection; 2]>,
    max_words: usize,
    age: usize,
}

impl Default for ProjectionCache {
    fn default() -> Self {
        Self {
            counters: Vec::new(),
            rows: Vec::new(),
            max_words: if Level::best().has_wide_dot_product() {
                0
            } else {
                MAX_WORDS
            },
            age: LIFETIME,
        }
    }
}

impl ProjectionCache {
    /// Shrinks this cache so that `caches` of them stay within [`MAX_WORDS_IN_ALL_CACHES`].
    pub fn share_budget(&mut self, caches: usize) {
        self.max_words = self.max_words.min(MAX_WORDS_IN_ALL_CACHES / caches.max(1));
    }

    /// Must be called before each batch. It may invalidate all row numbers returned so far.
    pub fn clear_if_stale(&mut self) {
        if self.age >= LIFETIME && self.max_words > 0 {
            self.age = 0;
            self.counters.clear();
            self.counters.resize(COUNTERS, MajorityCounter::default());
            self.rows.clear();
            // Reserve the full size now. Pages use no physical memory until they are written, and
            // an over-aligned allocation cannot grow without being copied.
            self.rows.reserve_exact(self.max_words);
        }
    }

    /// Counts an occurrence of a word, and returns its row if it is frequent enough to be cached.
    #[inline]
    pub fn find(&mut self, model: &ContextModel, key: Key, vector: &Vector) -> Option<u16> {
        if self.max_words == 0 {
            return None;
        }
        self.age += 1;
        let counter = &mut self.counters[key.0 as usize % COUNTERS];
        if counter.row.is_some() || self.rows.len() >= self.max_words {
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
