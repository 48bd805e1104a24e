//! What has been worked out for each word type. When it is full, it starts again between sentences.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Origin;
use crate::network::Vector;
use crate::store::Key;
use crate::tag::{Tag, TagId};

/// Bytes for one tagger, and for all the taggers of a run together.
const ALONE: usize = 20 << 20;
const TOGETHER: usize = 32 << 20;

pub(super) struct Entry {
    pub vector: Vector,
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
    /// Keys are 64-bit hashes of a form and its place.
    pub index: FxHashMap<Key, u32>,
    pub entries: Vec<Entry>,
    pub candidates: Vec<Candidate>,
    pub lemmas: String,
    pub tags: Vec<Tag>,
    budget: usize,
}

impl Default for Cache {
    fn default() -> Self {
        let (entries, candidates, tags) = Default::default();
        Self { index: FxHashMap::default(), entries, candidates, lemmas: String::new(), tags, budget: ALONE }
    }
}

impl Cache {
    pub fn share(&mut self, taggers: usize) {
        self.budget = (TOGETHER / taggers.max(1)).clamp(1 << 19, ALONE);
    }

    pub fn make_room(&mut self) {
        let used = self.entries.len() * (size_of::<Entry>() + 32)
            + self.candidates.len() * size_of::<Candidate>()
            + self.lemmas.len()
            + self.tags.len() * 256;
        if used > self.budget {
            self.index.clear();
            self.entries.clear();
            self.candidates.clear();
            self.lemmas.clear();
            self.tags.clear();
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
