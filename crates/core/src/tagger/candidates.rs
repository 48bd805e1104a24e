//! The first stage: finds the vector and the candidate tags of each word in a batch of sentences.
//!
//! A word is taken from the cache or from the model's precomputed words if possible, and is
//! otherwise looked up and scored. One CPU cache miss takes as long as all the other work on a
//! known word. Each step therefore runs over many words, and prefetches what the next step will
//! read.

use std::ops::Range;
use std::sync::Arc;

use super::Options;
use super::cache::{Cache, CacheEntry, CachedCandidate, CandidateId, WordId};
use super::scorer::LexicalScorer;
use super::user::UserDictionary;
use crate::base::tag::{Tag, TagId};
use crate::lexicon::{LOOK_UP_GROUP, Origin, Place, TagCandidate, WordType};
use crate::model::{Model, form_key};
use crate::network::Vector;
use crate::store::Key;

/// The maximum number of new words in a batch whose look-up results are kept for the lemma stage.
/// It bounds the memory that a long sentence takes.
const MAX_KEPT_WORDS: usize = 256;

/// One word of the batch.
struct WordSlot {
    key: Key,
    place: Place,
    entry: CacheEntry,
    /// The index of its look-up result in `word_types`, if that was kept.
    kept: Option<u16>,
}

/// Word positions (`at`) are relative to the current sentence, which [`Self::select`] sets.
pub struct CandidateStage {
    model: Model,
    user: Option<Arc<UserDictionary>>,
    cache: Cache,
    scorer: LexicalScorer,
    slots: Vec<WordSlot>,
    sentence: Range<usize>,
    /// The slots whose words were not in the cache.
    missing: Vec<usize>,
    /// The slots of the new words that wait to be looked up together.
    group: Vec<usize>,
    /// Each slot whose word is already in the group, with the slot of its first occurrence.
    repeats: Vec<(usize, usize)>,
    word_types: Vec<WordType>,
    /// How many of the word types belong to this batch. Any look-up may overwrite the others.
    kept: usize,
}

impl CandidateStage {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            user: options.user.clone(),
            cache: Cache::new(model, options),
            scorer: LexicalScorer::new(model),
            slots: Vec::new(),
            sentence: 0..0,
            missing: Vec::new(),
            group: Vec::new(),
            repeats: Vec::new(),
            word_types: vec![WordType::default()],
            kept: 0,
        }
    }

    /// Starts a batch of one sentence.
    pub fn look_up<S: AsRef<str>>(&mut self, forms: &[S]) {
        self.look_up_in_places(forms, Place::of_each(forms));
    }

    /// Starts a batch of one sentence, whose words have these places.
    pub fn look_up_in_places<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        places: impl IntoIterator<Item = Place>,
    ) {
        self.start_batch();
        self.add_sentence(forms, places);
        self.fill_slots(forms);
    }

    /// Starts a batch. The `sentences` must be consecutive ranges that cover all the forms.
    pub(super) fn look_up_each<S: AsRef<str>>(&mut self, forms: &[S], sentences: &[Range<usize>]) {
        self.start_batch();
        for sentence in sentences {
            let forms = &forms[sentence.clone()];
            self.add_sentence(forms, Place::of_each(forms));
        }
        self.fill_slots(forms);
    }

    /// Makes these words of the batch the current sentence.
    #[inline]
    pub(super) fn select(&mut self, sentence: &Range<usize>) {
        self.sentence = sentence.clone();
    }

    fn start_batch(&mut self) {
        self.cache.clear_if_full();
        self.kept = 0;
        self.slots.clear();
        self.group.clear();
    }

    #[inline]
    fn add_sentence<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        places: impl IntoIterator<Item = Place>,
    ) {
        let first = self.slots.len();
        self.slots
            .extend(forms.iter().zip(places).map(|(form, place)| {
                let key = form_key(form.as_ref(), place);
                self.cache.prefetch_slot(key);
                WordSlot {
                    key,
                    place,
                    entry: CacheEntry::default(),
                    kept: None,
                }
            }));
        self.sentence = first..self.slots.len();
    }

    fn fill_slots<S: AsRef<str>>(&mut self, forms: &[S]) {
        self.find_cached();
        for missing in 0..self.missing.len() {
            let slot = self.missing[missing];
            if self.find_known(slot, forms[slot].as_ref()) {
                continue;
            }
            let is_same = |&&other: &&usize| self.slots[other].key == self.slots[slot].key;
            match self.group.iter().find(is_same) {
                Some(&first) => self.repeats.push((slot, first)),
                None => self.group.push(slot),
            }
            if self.group.len() == LOOK_UP_GROUP {
                self.finish_group(forms);
            }
        }
        if !self.group.is_empty() {
            self.finish_group(forms);
        }
    }

    /// Fills the slots of the words that the cache has, and lists the others.
    fn find_cached(&mut self) {
        let parts = self.model.parts();
        self.missing.clear();
        for (number, slot) in self.slots.iter_mut().enumerate() {
            if let Some(entry) = self.cache.get(slot.key) {
                self.cache.prefetch_entry(&entry);
                slot.entry = entry;
            } else {
                parts.precomputed.prefetch(slot.key);
                self.missing.push(number);
            }
        }
        for &slot in &self.missing {
            parts.precomputed.prefetch_record(self.slots[slot].key);
        }
    }

    /// Tries to fill a slot from an earlier occurrence of its word, or from the precomputed words.
    /// Returns whether it did.
    fn find_known(&mut self, slot: usize, form: &str) -> bool {
        let key = self.slots[slot].key;
        if let Some(entry) = self.cache.get(key) {
            self.slots[slot].entry = entry;
            return true;
        }
        // The user's readings replace the model's.
        if self.is_user_word(form) {
            return false;
        }
        let Some(word) = self.model.parts().precomputed.get(form, key) else {
            return false;
        };
        let entry = self.cache.add_precomputed(form, &word);
        self.remember(slot, entry);
        true
    }

    #[inline]
    fn remember(&mut self, slot: usize, entry: CacheEntry) {
        let (slot, homographs) = (&mut self.slots[slot], &self.model.parts().homographs);
        let readings = homographs.as_ref().map(|own| own.readings.get(slot.key));
        slot.entry = entry;
        slot.entry.is_homograph = readings.is_some_and(|readings| !readings.is_empty());
        self.cache.insert(slot.key, &slot.entry);
    }

    pub(super) fn is_user_word(&self, form: &str) -> bool {
        self.user
            .as_ref()
            .is_some_and(|user| user.get(form, &self.model).is_some())
    }

    fn finish_group<S: AsRef<str>>(&mut self, forms: &[S]) {
        let words = self.look_up_group(forms);
        self.scorer.start_group(&self.word_types[words.clone()]);
        for (number, word) in words.enumerate() {
            let (slot, vector) = (self.group[number], self.scorer.vector(number));
            self.score_word_type(slot, forms[slot].as_ref(), word, &vector);
        }
        for (slot, first) in self.repeats.drain(..) {
            self.slots[slot].entry = self.slots[first].entry.clone();
            self.slots[slot].kept = self.slots[first].kept;
        }
        self.group.clear();
    }

    /// Looks up the words of the group, and returns the range of the results in `word_types`. They
    /// are kept for the rest of the batch if there is room.
    fn look_up_group<S: AsRef<str>>(&mut self, forms: &[S]) -> Range<usize> {
        let words = self.kept..self.kept + self.group.len();
        if self.word_types.len() <= words.end {
            self.word_types
                .resize_with(words.end + 1, WordType::default);
        }
        let group = self.group.iter();
        let forms = group.map(|&slot| (forms[slot].as_ref(), self.slots[slot].place));
        self.model
            .lexicon()
            .look_up_each(forms, &mut self.word_types[words.clone()]);
        if words.end <= MAX_KEPT_WORDS {
            for (&slot, word) in self.group.iter().zip(words.clone()) {
                self.slots[slot].kept = Some(word as u16);
            }
            self.kept = words.end;
        }
        words
    }

    fn score_word_type(&mut self, slot: usize, form: &str, word: usize, vector: &Vector) {
        let word = &self.word_types[word];
        let user = self.user.as_ref();
        let candidates = match user.and_then(|user| user.get(&word.clean, &self.model)) {
            Some(readings) => {
                self.scorer
                    .cache_user_readings(readings, word, vector, &mut self.cache)
            }
            None => {
                self.scorer.gather(word, vector);
                self.scorer.score(word, vector);
                self.scorer.cache_best(word, &mut self.cache)
            }
        };
        let entry = self.cache.add_entry(form, vector, candidates);
        self.remember(slot, entry);
    }

    #[inline]
    fn slot(&self, at: usize) -> &WordSlot {
        &self.slots[self.sentence.start + at]
    }

    fn set_candidates(&mut self, at: usize, ids: Range<CandidateId>) {
        self.slots[self.sentence.start + at].entry.candidates = ids;
    }

    /// The index of a word's look-up result. If that was not kept, the word is looked up again.
    #[inline]
    fn word_type_index(&mut self, at: usize, form: &str) -> usize {
        let WordSlot { kept, place, .. } = *self.slot(at);
        kept.map(usize::from).unwrap_or_else(|| {
            let spare = &mut self.word_types[self.kept];
            self.model.lexicon().look_up(form, place, spare);
            self.kept
        })
    }

    /// Each word of the batch: its [`form_key`], its vector and the number of its candidates.
    #[inline]
    pub(super) fn batch(&self) -> impl ExactSizeIterator<Item = (Key, &Vector, usize)> {
        self.slots.iter().map(|WordSlot { key, entry, .. }| {
            (*key, self.cache.vector(entry), entry.candidates.len())
        })
    }

    /// Prefetches the candidates of a word of the batch, if the index is in range.
    #[inline]
    pub(super) fn prefetch(&self, word: usize) {
        if let Some(slot) = self.slots.get(word) {
            self.cache.prefetch_candidates(&slot.entry);
        }
    }

    /// The range of the current sentence in the batch.
    #[inline]
    pub(super) fn sentence(&self) -> Range<usize> {
        self.sentence.clone()
    }

    #[inline]
    pub(super) fn is_homograph(&self, at: usize) -> bool {
        self.slot(at).entry.is_homograph
    }

    #[inline]
    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    pub(super) fn cache_mut(&mut self) -> &mut Cache {
        &mut self.cache
    }

    /// The number of words in the sentence.
    #[inline]
    pub fn words(&self) -> usize {
        self.sentence.len()
    }

    /// A word's candidates. There is at least one.
    #[inline]
    pub fn of(&self, at: usize) -> Range<CandidateId> {
        self.slot(at).entry.candidates.clone()
    }

    #[inline]
    pub fn vector(&self, at: usize) -> &Vector {
        self.cache.vector(&self.slot(at).entry)
    }

    #[inline]
    pub(super) fn word_id(&self, at: usize) -> WordId {
        self.slot(at).entry.word()
    }

    /// The [`form_key`] of word `at`.
    #[inline]
    pub(super) fn key(&self, at: usize) -> Key {
        self.slot(at).key
    }

    /// Replaces the candidates of word `at`, in this sentence only. Each may come with a new lemma.
    /// There must be at least one.
    pub(super) fn replace<'a>(
        &mut self,
        at: usize,
        candidates: impl Iterator<Item = (CachedCandidate, Option<&'a str>)>,
    ) {
        let ids = self.cache.add_ranked(candidates);
        self.set_candidates(at, ids);
    }

    /// Whether a word's candidates are the user dictionary's.
    pub(super) fn has_user_readings(&self, at: usize) -> bool {
        self.cache.candidate(self.of(at).start).origin == Origin::User
    }

    /// A word's look-up result, together with the cache, so that the caller can store what it
    /// computes.
    #[inline]
    pub(super) fn word_type(&mut self, at: usize, form: &str) -> (&WordType, &mut Cache) {
        let word = self.word_type_index(at, form);
        (&self.word_types[word], &mut self.cache)
    }

    /// A word's look-up result and all its tags, best first. This includes tags that are too
    /// unlikely to be candidates.
    pub(super) fn rank_all(&mut self, at: usize, form: &str) -> (&WordType, &[TagCandidate]) {
        let (word, vector) = (self.word_type_index(at, form), *self.vector(at));
        let word = &self.word_types[word];
        (word, self.scorer.rank_all(word, &vector))
    }

    /// Limits a word to some of its candidates. If there are none, it changes nothing and returns
    /// false.
    pub(super) fn keep_only(&mut self, at: usize, ids: &[CandidateId]) -> bool {
        let kept: Vec<_> = ids.iter().map(|&id| *self.cache.candidate(id)).collect();
        if !ids.is_empty() {
            let ids = self.cache.add_candidates(kept);
            self.set_candidates(at, ids);
        }
        !ids.is_empty()
    }

    /// Limits a word to the tags for which `bonus` returns a score, and adds that score. If none of
    /// the word's own tags qualifies, the whole tagset is considered. If no tag qualifies at all,
    /// it changes nothing and returns false.
    pub fn restrict(
        &mut self,
        at: usize,
        form: &str,
        bonus: &dyn Fn(TagId, &Tag) -> Option<f32>,
    ) -> bool {
        if self.has_user_readings(at) {
            let passes = |&id: &CandidateId| {
                bonus(self.cache.candidate(id).tag, self.cache.tag(id)).is_some()
            };
            let passed: Vec<_> = self.of(at).filter(passes).collect();
            if self.keep_only(at, &passed) {
                return true;
            }
        }
        let (word, vector) = (self.word_type_index(at, form), *self.vector(at));
        let (word, parts) = (&self.word_types[word], self.model.parts());
        let bonus = |tag: TagId| bonus(tag, &parts.lexicon.tags[tag]);
        let candidates = self.scorer.gather(word, &vector);
        candidates.retain(|candidate| bonus(candidate.tag).is_some());
        if candidates.list.is_empty() {
            for (tag, _) in parts
                .lexicon
                .tags
                .iter()
                .filter(|&(tag, _)| bonus(tag).is_some())
            {
                candidates.entry(tag).score = parts.hmm.transitions().prior(tag);
            }
        }
        if candidates.list.is_empty() {
            return false;
        }
        for candidate in &mut self.scorer.score(word, &vector).list {
            candidate.score += bonus(candidate.tag).unwrap_or(0.0);
        }
        let ids = self.scorer.cache_best(word, &mut self.cache);
        self.set_candidates(at, ids);
        true
    }
}

/// Methods for word lists. Their words do not form a sentence, and need candidates only if their
/// lemma is ambiguous.
impl CandidateStage {
    /// Starts on up to [`LOOK_UP_GROUP`] words. New words are looked up, but have no candidates
    /// until [`Self::score_if_new`] is called.
    pub(super) fn start_word_list(&mut self, forms: &[&str]) {
        self.start_batch();
        let place = |form| Place::of_each(&[form]).next().unwrap_or_default();
        self.add_sentence(forms, forms.iter().map(place));
        self.find_cached();
        for missing in 0..self.missing.len() {
            let slot = self.missing[missing];
            if !self.find_known(slot, forms[slot]) {
                self.group.push(slot);
            }
        }
        self.look_up_group(forms);
    }

    /// The lemma of a new word, if it is the same for all of the word's likely tags.
    pub(super) fn context_free_lemma(&self, at: usize, form: &str) -> Option<&str> {
        let word = &self.word_types[usize::from(self.slots[at].kept?)];
        crate::lemma::context_free_lemma(self.model.lexicon(), word)
            .filter(|_| !self.is_user_word(form))
    }

    /// Scores the candidates of a word that was neither cached nor precomputed.
    pub(super) fn score_if_new(&mut self, at: usize, form: &str) {
        if let Some(word) = self.slots[at].kept.map(usize::from) {
            self.scorer.start_group(&self.word_types[word..=word]);
            self.score_word_type(at, form, word, &self.scorer.vector(0));
        }
    }
}
