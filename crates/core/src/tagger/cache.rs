//! The cache of each word type's vector, candidates and lemmas. When it is full, it is cleared
//! between two batches.

use std::ops::Range;
use std::sync::Arc;

use super::Options;
use crate::base::simd::{Aligned, prefetch};
use crate::base::tag::{Tag, TagId};
use crate::lexicon::{Origin, TagSet};
use crate::model::{Model, PrecomputedWord};
use crate::network::Vector;
use crate::store::Key;

/// The memory budget in bytes for a single tagger, and for all the taggers of a run together.
/// Larger budgets are faster on long texts. These keep a run under 100 MB.
const SINGLE_BUDGET: usize = 28 << 20;
const SHARED_BUDGET: usize = 40 << 20;
const MIN_BUDGET: usize = 1 << 19;
/// The estimated memory of a word type and of a written tag, including hash table and heap
/// overhead.
const ENTRY_BYTES: usize = size_of::<Vector>() + 52;
const TAG_BYTES: usize = 256;
const INITIAL_SLOTS: usize = 1 << 9;
/// The table grows fourfold up to this size, and then twofold.
const LARGE_SLOTS: usize = 1 << 17;

/// The index of a candidate in the cache. A word's candidates are contiguous, with the best first.
pub(crate) type CandidateId = u32;

/// The cached data of one word type.
#[derive(Clone, Default)]
pub(super) struct CacheEntry {
    vector: u32,
    pub candidates: Range<CandidateId>,
    /// Whether the model lets the context choose its lemma.
    pub is_homograph: bool,
}

/// The number of a word type in the cache.
pub(super) type WordId = u32;

impl CacheEntry {
    #[inline]
    pub fn word(&self) -> WordId {
        self.vector
    }

    /// Packs the entry into 64 bits: 1 for the homograph flag, 23 for the vector's index, 32 for
    /// the first candidate and 8 for the number of candidates. Returns `None` if it does not fit.
    fn pack(&self) -> Option<u64> {
        let count = u8::try_from(self.candidates.len()).ok()?;
        let high = u64::from(self.is_homograph) << 63 | u64::from(self.vector) << 40;
        let low = u64::from(self.candidates.start) << 8 | u64::from(count);
        (self.vector < 1 << 23).then_some(high | low)
    }

    #[inline]
    fn unpack(packed: u64) -> Option<Self> {
        let (first, count) = ((packed >> 8) as u32, u32::from(packed as u8));
        (count > 0).then_some(Self {
            vector: (packed << 1 >> 41) as u32,
            candidates: first..first + count,
            is_homograph: packed >> 63 == 1,
        })
    }
}

/// The offset of a lemma in the cache's text. The default value means that the lemma has not been
/// computed yet. The length is stored just before the lemma, which keeps a candidate within 16
/// bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct LemmaStart(u32);

/// The number of bytes that store a lemma's length. Each holds seven bits, so that the text remains
/// valid UTF-8.
const LENGTH_DIGITS: usize = 4;

#[derive(Clone, Copy)]
pub struct CachedCandidate {
    /// The tag that is scored.
    pub tag: TagId,
    /// log p(t|w), relative to the word's best.
    pub score: f32,
    pub origin: Origin,
    lemma: LemmaStart,
    /// An index into the written tags plus 1, in little-endian order. It is 0 if the tag in the
    /// output is the same as the tag that is scored.
    written: [u8; 3],
}

impl CachedCandidate {
    #[inline]
    pub(super) fn new(tag: TagId, score: f32, origin: Origin, lemma: LemmaStart) -> Self {
        Self {
            tag,
            score,
            origin,
            lemma,
            written: [0; 3],
        }
    }

    #[inline]
    fn written_tag(&self) -> Option<usize> {
        let [low, middle, high] = self.written;
        (u32::from_le_bytes([low, middle, high, 0]) as usize).checked_sub(1)
    }
}

pub struct Cache {
    /// A hash table with linear probing, at most half full. A slot holds a key and a packed entry.
    /// The entry is 0 in a free slot.
    slots: Vec<[u64; 2]>,
    vectors: Vec<Aligned<Vector>>,
    /// For each vector, where its word's form is in `lemmas`.
    forms: Vec<LemmaStart>,
    candidates: Vec<CachedCandidate>,
    lemmas: String,
    /// Output tags that came from the user, and may be missing from the model's tagset.
    written_tags: Vec<Tag>,
    model_tags: Arc<TagSet>,
    budget: usize,
    /// What the cached readings were computed with.
    pub(super) model: Model,
    pub(super) options: Options,
}

impl Cache {
    pub(super) fn new(model: &Model, options: &Options) -> Self {
        Self {
            slots: vec![[0; 2]; INITIAL_SLOTS],
            // Reserved up front: pages that are never touched cost nothing, and an over-aligned
            // `Vec` can only grow by copying.
            vectors: Vec::with_capacity(SINGLE_BUDGET / 128),
            forms: Vec::new(),
            candidates: Vec::new(),
            lemmas: String::new(),
            written_tags: Vec::new(),
            model_tags: model.lexicon().tags.clone(),
            budget: SINGLE_BUDGET,
            model: model.clone(),
            options: options.clone(),
        }
    }

    pub(super) fn share_budget(&mut self, taggers: usize) {
        self.budget = (SHARED_BUDGET / taggers.max(1)).clamp(MIN_BUDGET, SINGLE_BUDGET);
    }

    /// Clearing invalidates every entry and candidate id.
    pub(super) fn clear_if_full(&mut self) {
        let used = self.vectors.len() * ENTRY_BYTES
            + self.candidates.len() * size_of::<CachedCandidate>()
            + self.lemmas.len()
            + self.written_tags.len() * TAG_BYTES;
        if used > self.budget {
            self.slots.fill([0; 2]);
            self.vectors.clear();
            self.forms.clear();
            self.candidates.clear();
            self.lemmas.clear();
            self.written_tags.clear();
        }
    }

    /// The slot of a key, or the free one where it would go.
    #[inline]
    fn slot(&self, key: Key) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = key.0 as usize & mask;
        while self.slots[at][0] != key.0 && self.slots[at][1] != 0 {
            at = (at + 1) & mask;
        }
        at
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<CacheEntry> {
        CacheEntry::unpack(self.slots[self.slot(key)][1])
    }

    /// An entry that is too large to pack is not cached, and is computed again when it is next
    /// needed.
    pub(super) fn insert(&mut self, key: Key, entry: &CacheEntry) {
        let Some(packed) = entry.pack() else { return };
        while self.vectors.len() * 2 > self.slots.len() {
            self.grow();
        }
        let at = self.slot(key);
        self.slots[at] = [key.0, packed];
    }

    fn grow(&mut self) {
        let factor = if self.slots.len() < LARGE_SLOTS { 4 } else { 2 };
        let larger = vec![[0; 2]; self.slots.len() * factor];
        for [key, packed] in std::mem::replace(&mut self.slots, larger) {
            if packed != 0 {
                let at = self.slot(Key(key));
                self.slots[at] = [key, packed];
            }
        }
    }

    #[inline]
    pub(super) fn add_entry(
        &mut self,
        form: &str,
        vector: &Vector,
        candidates: Range<CandidateId>,
    ) -> CacheEntry {
        let form = self.add_lemma(form);
        self.forms.push(form);
        self.vectors.push(Aligned(*vector));
        CacheEntry {
            vector: self.vectors.len() as u32 - 1,
            candidates,
            is_homograph: false,
        }
    }

    #[inline]
    pub(super) fn add_precomputed(&mut self, form: &str, word: &PrecomputedWord) -> CacheEntry {
        let lemmas = word.lemmas.map(|parts| {
            parts
                .map(|parts| self.add_lemma_in_parts(parts))
                .unwrap_or_default()
        });
        let candidates = self.add_candidates(word.candidates().map(|candidate| {
            let lemma = lemmas.get(candidate.lemma).copied().unwrap_or_default();
            CachedCandidate::new(candidate.tag, candidate.score, candidate.origin, lemma)
        }));
        self.add_entry(form, word.vector, candidates)
    }

    #[inline]
    pub(super) fn add_candidates(
        &mut self,
        candidates: impl IntoIterator<Item = CachedCandidate>,
    ) -> Range<CandidateId> {
        let first = self.candidates.len() as CandidateId;
        self.candidates.extend(candidates);
        first..self.candidates.len() as CandidateId
    }

    /// Adds candidates, sorts them by score, and shifts the scores so that the best is 0. If a
    /// lemma is given, it replaces the candidate's own.
    pub(super) fn add_ranked<'a>(
        &mut self,
        candidates: impl Iterator<Item = (CachedCandidate, Option<&'a str>)>,
    ) -> Range<CandidateId> {
        let first = self.candidates.len();
        for (mut candidate, lemma) in candidates {
            let own = &self.lemmas[self.span(candidate.lemma)];
            if let Some(lemma) = lemma.filter(|&lemma| lemma != own) {
                candidate.lemma = self.add_lemma(lemma);
            }
            self.candidates.push(candidate);
        }
        let added = &mut self.candidates[first..];
        added.sort_by(|a, b| b.score.total_cmp(&a.score));
        let best = added.first().map_or(0.0, |best| best.score);
        for candidate in added {
            candidate.score = (candidate.score - best).min(0.0);
        }
        first as CandidateId..self.candidates.len() as CandidateId
    }

    pub(super) fn add_candidate(&mut self, candidate: CachedCandidate) -> CandidateId {
        self.add_candidates([candidate]).start
    }

    #[inline]
    pub(super) fn add_lemma(&mut self, lemma: &str) -> LemmaStart {
        self.add_lemma_in_parts([lemma])
    }

    #[inline]
    fn add_lemma_in_parts<const N: usize>(&mut self, parts: [&str; N]) -> LemmaStart {
        let length: usize = parts.iter().map(|part| part.len()).sum();
        for digit in 0..LENGTH_DIGITS {
            self.lemmas
                .push(char::from((length >> (7 * digit)) as u8 & 0x7f));
        }
        let start = self.lemmas.len() as u32;
        self.lemmas.extend(parts);
        LemmaStart(start)
    }

    #[inline(always)]
    fn span(&self, LemmaStart(start): LemmaStart) -> Range<usize> {
        let start = start as usize;
        let digits = self.lemmas.as_bytes()[..start].last_chunk::<LENGTH_DIGITS>();
        let digits = digits.unwrap_or(&[0; LENGTH_DIGITS]).iter().rev();
        start..start + digits.fold(0, |length, &digit| length << 7 | usize::from(digit))
    }

    #[inline]
    pub(super) fn set_lemma(&mut self, id: CandidateId, lemma: &str) {
        self.candidates[id as usize].lemma = self.add_lemma(lemma);
    }

    /// Sets the tag that a candidate has in the output, in place of the tag by which it is scored.
    pub(super) fn set_written_tag(&mut self, id: CandidateId, tag: Tag) {
        self.written_tags.push(tag);
        let [low, middle, high, ..] = self.written_tags.len().to_le_bytes();
        self.candidates[id as usize].written = [low, middle, high];
    }

    #[inline]
    pub(super) fn vector(&self, entry: &CacheEntry) -> &Vector {
        &self.vectors[entry.vector as usize].0
    }

    pub(super) fn form(&self, word: WordId) -> &str {
        &self.lemmas[self.span(self.forms[word as usize])]
    }

    #[inline]
    pub fn candidate(&self, id: CandidateId) -> &CachedCandidate {
        &self.candidates[id as usize]
    }

    #[inline]
    pub fn candidates(&self, ids: Range<CandidateId>) -> &[CachedCandidate] {
        &self.candidates[ids.start as usize..ids.end as usize]
    }

    #[inline]
    pub(super) fn has_lemma(&self, id: CandidateId) -> bool {
        self.candidate(id).lemma.0 != 0
    }

    #[inline]
    pub fn lemma(&self, id: CandidateId) -> &str {
        &self.lemmas[self.span(self.candidate(id).lemma)]
    }

    /// The text of all lemmas, and the range of a candidate's lemma in it.
    #[inline]
    pub(super) fn lemma_span(&self, id: CandidateId) -> (&str, Range<usize>) {
        (&self.lemmas, self.span(self.candidate(id).lemma))
    }

    /// A candidate's output tag, unless it came from the user.
    #[inline]
    pub(super) fn model_tag(&self, id: CandidateId) -> Option<TagId> {
        let candidate = self.candidate(id);
        candidate.written_tag().is_none().then_some(candidate.tag)
    }

    /// A candidate's output tag.
    #[inline]
    pub fn tag(&self, id: CandidateId) -> &Tag {
        let candidate = self.candidate(id);
        match candidate.written_tag() {
            Some(written) => &self.written_tags[written],
            None => &self.model_tags[candidate.tag],
        }
    }

    /// Whether two candidates have the same UPOS and FEATS in the output.
    pub(super) fn are_alike(&self, one: CandidateId, other: CandidateId) -> bool {
        one == other || self.tag(one).is_alike(self.tag(other))
    }

    #[inline]
    pub(super) fn prefetch_slot(&self, key: Key) {
        prefetch(&self.slots[key.0 as usize & (self.slots.len() - 1)]);
    }

    #[inline]
    pub(super) fn prefetch_entry(&self, entry: &CacheEntry) {
        prefetch(self.vector(entry));
        prefetch(self.candidate(entry.candidates.start));
    }

    #[inline]
    pub(super) fn prefetch_candidates(&self, entry: &CacheEntry) {
        const IN_CACHE_LINE: usize = 64 / size_of::<CachedCandidate>();
        // Prefetching a fixed number of cache lines avoids an unpredictable branch.
        let all = self.candidates(entry.candidates.clone());
        for line in 0..6 {
            prefetch(&all[(line * IN_CACHE_LINE).min(all.len() - 1)]);
        }
    }

    #[inline]
    pub(super) fn prefetch_lemma(&self, id: CandidateId) {
        let start = self.candidate(id).lemma.0 as usize;
        let ends = [start.wrapping_sub(LENGTH_DIGITS), start + 31];
        let bytes = ends.map(|at| self.lemmas.as_bytes().get(at));
        bytes.into_iter().flatten().for_each(prefetch);
    }
}
