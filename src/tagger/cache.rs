//! What has been worked out for each word type. When it is full, it starts again between sentences.

use std::ops::Range;

use crate::base::simd::{Aligned, prefetch};
use crate::base::tag::{Tag, TagId};
use crate::lexicon::Origin;
use crate::network::Vector;
use crate::store::Key;

/// Bytes for one tagger, and for all the taggers of a run together.
const ALONE: usize = 28 << 20;
const TOGETHER: usize = 40 << 20;

/// Scores are whole multiples of this, so that the model's memo holds them exactly.
pub(super) const SCORE_UNIT: f32 = 1.0 / 1024.0;

#[derive(Clone)]
pub(super) struct Entry {
    /// An index into [`Cache::vectors`].
    pub vector: u32,
    pub candidates: Range<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// The tag that is scored.
    pub tag: TagId,
    /// log p(t|w), relative to the word's best.
    pub score: f32,
    /// Start and end in [`Cache::lemmas`], both 0 until the lemma is needed.
    pub lemma: [u32; 2],
    /// One more than an index into [`Cache::tags`], if the tag that is written is not the model's own.
    pub written: u32,
    pub origin: Origin,
}

pub(super) struct Cache {
    /// Open addressing, at most half full. A slot holds the 64-bit hash of a form and its place, and an entry packed
    /// as in [`Self::insert`]; a free one holds no entry.
    slots: Vec<[u64; 2]>,
    pub vectors: Vec<Aligned<Vector>>,
    pub candidates: Vec<Candidate>,
    pub lemmas: String,
    pub tags: Vec<Tag>,
    budget: usize,
}

impl Default for Cache {
    fn default() -> Self {
        // Untouched memory costs nothing, and aligned vectors could only grow by copying.
        let vectors = Vec::with_capacity(ALONE / 128);
        Self {
            slots: vec![[0; 2]; 1 << 9],
            vectors,
            candidates: Vec::new(),
            lemmas: String::new(),
            tags: Vec::new(),
            budget: ALONE,
        }
    }
}

impl Cache {
    pub fn share(&mut self, taggers: usize) {
        self.budget = (TOGETHER / taggers.max(1)).clamp(1 << 19, ALONE);
    }

    pub fn make_room(&mut self) {
        let used = self.vectors.len() * (size_of::<Vector>() + 48)
            + self.candidates.len() * size_of::<Candidate>()
            + self.lemmas.len()
            + self.tags.len() * 256;
        if used > self.budget {
            self.slots.fill([0; 2]);
            self.vectors.clear();
            self.candidates.clear();
            self.lemmas.clear();
            self.tags.clear();
        }
    }

    /// The slot of a key, or the free one where it would go.
    #[inline]
    fn slot(&self, key: Key) -> usize {
        let mut at = key.0 as usize & (self.slots.len() - 1);
        while self.slots[at][0] != key.0 && self.slots[at][1] != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    pub fn prefetch(&self, key: Key) {
        prefetch(&self.slots[key.0 as usize & (self.slots.len() - 1)]);
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<Entry> {
        let packed = self.slots[self.slot(key)][1];
        let (vector, first, count) = (
            (packed >> 40) as u32,
            (packed >> 8) as u32,
            u32::from(packed as u8),
        );
        (count > 0).then_some(Entry {
            vector,
            candidates: first..first + count,
        })
    }

    /// An entry too large to pack is not kept, and will be worked out again.
    pub fn insert(&mut self, key: Key, entry: &Entry) {
        let (Ok(count), 0) = (u8::try_from(entry.candidates.len()), entry.vector >> 24) else {
            return;
        };
        while self.vectors.len() * 2 > self.slots.len() {
            let larger =
                vec![[0; 2]; self.slots.len() * if self.slots.len() < 1 << 17 { 4 } else { 2 }];
            for slot in std::mem::replace(&mut self.slots, larger)
                .into_iter()
                .filter(|slot| slot[1] != 0)
            {
                let at = self.slot(Key(slot[0]));
                self.slots[at] = slot;
            }
        }
        let at = self.slot(key);
        self.slots[at] = [
            key.0,
            u64::from(entry.vector) << 40
                | u64::from(entry.candidates.start) << 8
                | u64::from(count),
        ];
    }

    #[inline]
    pub fn add_entry(&mut self, vector: &Vector, candidates: Range<u32>) -> Entry {
        self.vectors.push(Aligned(*vector));
        Entry {
            vector: self.vectors.len() as u32 - 1,
            candidates,
        }
    }

    pub fn add_lemma(&mut self, lemma: &str) -> [u32; 2] {
        let start = self.lemmas.len() as u32;
        self.lemmas.push_str(lemma);
        [start, self.lemmas.len() as u32]
    }

    pub fn add_tag(&mut self, tag: Tag) -> u32 {
        self.tags.push(tag);
        self.tags.len() as u32
    }

    pub fn add_candidate(&mut self, candidate: Candidate) -> u32 {
        self.candidates.push(candidate);
        self.candidates.len() as u32 - 1
    }

    #[inline]
    pub fn candidates(&self, range: &Range<u32>) -> &[Candidate] {
        &self.candidates[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn lemma(&self, candidate: u32) -> &str {
        let [start, end] = self.candidates[candidate as usize].lemma;
        &self.lemmas[start as usize..end as usize]
    }
}
