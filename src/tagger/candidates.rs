//! The first stage: from the forms of a sentence to their vectors and candidate tags.
//!
//! A word comes from the cache, or else from the model's precomputed words, or else is looked up
//! and scored.

use std::ops::Range;
use std::sync::Arc;

use super::Options;
use super::cache::{Cache, CacheEntry, CachedCandidate, CandidateId};
use super::scorer::LexicalScorer;
use super::user::UserDictionary;
use crate::base::tag::{Tag, TagId};
use crate::lexicon::{Origin, Place, TagCandidate, WordType};
use crate::model::{Model, form_key};
use crate::network::Vector;
use crate::store::Key;

/// The new words of a sentence whose look-up is kept for their lemmas. It bounds the memory of a
/// long sentence.
const KEPT_WORDS: usize = 64;
/// The word type that any other look-up overwrites.
const SPARE_WORD: usize = KEPT_WORDS;

/// One word of the sentence.
struct SentenceSlot {
    key: Key,
    place: Place,
    entry: CacheEntry,
    /// Where its word type is kept, if it is.
    kept: Option<u8>,
}

pub(crate) struct CandidateStage {
    model: Model,
    user: Option<Arc<UserDictionary>>,
    cache: Cache,
    scorer: LexicalScorer,
    slots: Vec<SentenceSlot>,
    /// The slots that the cache lacked.
    missing: Vec<usize>,
    word_types: Vec<WordType>,
    /// How many of the word types belong to this sentence.
    kept: usize,
}

impl CandidateStage {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            model: model.clone(),
            user: options.user.clone(),
            cache: Cache::new(model.lexicon().tags.clone()),
            scorer: LexicalScorer::new(model),
            slots: Vec::new(),
            missing: Vec::new(),
            word_types: vec![WordType::default(); KEPT_WORDS + 1],
            kept: 0,
        }
    }

    /// Starts a new sentence.
    pub fn look_up<S: AsRef<str>>(&mut self, forms: &[S]) {
        self.look_up_in_places(forms, Place::of_each(forms));
    }

    pub fn look_up_in_places<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        places: impl IntoIterator<Item = Place>,
    ) {
        self.find_cached(forms, places);
        for missing in 0..self.missing.len() {
            let at = self.missing[missing];
            let form = forms[at].as_ref();
            if !self.find_known(at, form) {
                let word = self.keep_word_type(at, form);
                self.score_word_type(at, word);
            }
        }
    }

    /// Starts a new sentence with only those words that the cache has.
    ///
    /// It goes over the words several times, each time asking for the memory that the next pass
    /// will read: a fetch from memory takes as long as all the other work on a known word.
    #[inline]
    fn find_cached<S: AsRef<str>>(&mut self, forms: &[S], places: impl IntoIterator<Item = Place>) {
        self.cache.clear_if_full();
        self.kept = 0;
        self.slots.clear();
        self.slots
            .extend(forms.iter().zip(places).map(|(form, place)| {
                let key = form_key(form.as_ref(), place);
                self.cache.prefetch_slot(key);
                SentenceSlot {
                    key,
                    place,
                    entry: CacheEntry::default(),
                    kept: None,
                }
            }));
        let precomputed = &self.model.parts().precomputed;
        self.missing.clear();
        for (at, slot) in self.slots.iter_mut().enumerate() {
            if let Some(entry) = self.cache.get(slot.key) {
                self.cache.prefetch_entry(&entry);
                slot.entry = entry;
            } else {
                precomputed.prefetch(slot.key);
                self.missing.push(at);
            }
        }
        for &at in &self.missing {
            precomputed.prefetch_record(self.slots[at].key);
        }
    }

    /// Fills a slot from an earlier occurrence of its word, or from the precomputed words, if it
    /// can.
    #[inline]
    fn find_known(&mut self, at: usize, form: &str) -> bool {
        let key = self.slots[at].key;
        if let Some(entry) = self.cache.get(key) {
            self.slots[at].entry = entry;
            return true;
        }
        // The user's readings replace the model's.
        if self.is_user_word(form) {
            return false;
        }
        let Some(word) = self.model.parts().precomputed.get(form, key) else {
            return false;
        };
        self.slots[at].entry = self.cache.add_precomputed(&word);
        self.cache.insert(key, &self.slots[at].entry);
        true
    }

    pub(super) fn is_user_word(&self, form: &str) -> bool {
        self.user
            .as_ref()
            .is_some_and(|user| user.get(form, &self.model).is_some())
    }

    /// Looks a word up, keeps the result while there is room, and returns where it is.
    #[inline]
    fn keep_word_type(&mut self, at: usize, form: &str) -> usize {
        let word = self.kept;
        if word < KEPT_WORDS {
            self.slots[at].kept = Some(word as u8);
            self.kept += 1;
        }
        self.model
            .lexicon()
            .look_up(form, self.slots[at].place, &mut self.word_types[word]);
        word
    }

    fn score_word_type(&mut self, at: usize, word: usize) {
        let (word, slot) = (&self.word_types[word], &mut self.slots[at]);
        let vector = self.scorer.vector(word);
        let candidates = match self
            .user
            .as_ref()
            .and_then(|user| user.get(&word.clean, &self.model))
        {
            Some(readings) => self
                .scorer
                .keep_readings(readings, word, &vector, &mut self.cache),
            None => {
                self.scorer.gather(word, &vector);
                self.scorer.score(word, &vector);
                self.scorer.keep_best(word, &mut self.cache)
            }
        };
        slot.entry = self.cache.add_entry(&vector, candidates);
        self.cache.insert(slot.key, &slot.entry);
    }

    /// Where a word's type is, looked up again if need be.
    #[inline]
    fn recall(&mut self, at: usize, form: &str) -> usize {
        let slot = &self.slots[at];
        if let Some(kept) = slot.kept {
            return kept.into();
        }
        self.model
            .lexicon()
            .look_up(form, slot.place, &mut self.word_types[SPARE_WORD]);
        SPARE_WORD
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
        self.slots.len()
    }

    /// A word's candidates. There is at least one.
    #[inline]
    pub fn of(&self, at: usize) -> Range<CandidateId> {
        self.slots[at].entry.candidates.clone()
    }

    #[inline]
    pub fn vector(&self, at: usize) -> &Vector {
        self.cache.vector(&self.slots[at].entry)
    }

    /// The [`form_key`] of word `at`.
    #[inline]
    pub(super) fn key(&self, at: usize) -> Key {
        self.slots[at].key
    }

    /// Gives word `at` other candidates in this sentence, each perhaps with another lemma. There
    /// must be at least one.
    pub(super) fn replace<'a>(
        &mut self,
        at: usize,
        candidates: impl Iterator<Item = (CachedCandidate, Option<&'a str>)>,
    ) {
        self.slots[at].entry.candidates = self.cache.add_ranked(candidates);
    }

    /// Whether a word's candidates are the user dictionary's.
    pub(super) fn has_user_readings(&self, at: usize) -> bool {
        self.cache.candidate(self.of(at).start).origin == Origin::User
    }

    /// A word's type, and the cache in which to put what is made of it.
    #[inline]
    pub(super) fn word_type(&mut self, at: usize, form: &str) -> (&WordType, &mut Cache) {
        let word = self.recall(at, form);
        (&self.word_types[word], &mut self.cache)
    }

    /// A word's type and all its tags, those too unlikely to be candidates included, the best
    /// first.
    pub(super) fn rank_all(&mut self, at: usize, form: &str) -> (&WordType, &[TagCandidate]) {
        let (word, vector) = (self.recall(at, form), *self.vector(at));
        let word = &self.word_types[word];
        (word, self.scorer.rank_all(word, &vector))
    }

    /// Limits a word to some of its candidates. If there are none, it changes nothing and returns
    /// false.
    pub(super) fn keep_only(&mut self, at: usize, ids: &[CandidateId]) -> bool {
        let kept: Vec<_> = ids.iter().map(|&id| *self.cache.candidate(id)).collect();
        if !ids.is_empty() {
            self.slots[at].entry.candidates = self.cache.add_candidates(kept);
        }
        !ids.is_empty()
    }

    /// Limits a word to the tags for which `bonus` gives a score to add, drawing on the whole
    /// tagset if need be. If there is no such tag, it changes nothing and returns false.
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
        let (word, vector) = (self.recall(at, form), *self.vector(at));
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
                candidates.entry(tag).score = parts.hmm.prior(tag);
            }
        }
        if candidates.list.is_empty() {
            return false;
        }
        for candidate in &mut self.scorer.score(word, &vector).list {
            candidate.score += bonus(candidate.tag).unwrap_or(0.0);
        }
        self.slots[at].entry.candidates = self.scorer.keep_best(word, &mut self.cache);
        true
    }
}

/// Word lists, whose words are no sentence and need candidates only where their lemma is in doubt.
#[cfg(feature = "cli")]
impl CandidateStage {
    /// Starts a group of words. Each then needs [`Self::undoubted_lemma`].
    pub(super) fn start_word_list(&mut self, forms: &[&str]) {
        let places = forms
            .iter()
            .map(|form| Place::of_each(&[form]).next().unwrap_or_default());
        self.find_cached(forms, places);
        let parts = self.model.parts();
        let is_new = |&&at: &&usize| !parts.precomputed.prefetch_record(self.slots[at].key);
        let mut new = [""; WORD_LIST_GROUP];
        for (new, &at) in new.iter_mut().zip(self.missing.iter().filter(is_new)) {
            *new = forms[at];
        }
        if let Some(dictionary) = &parts.lexicon.dictionary {
            dictionary.prefetch(new);
        }
    }

    /// The lemma of a new word that can have no other. Any other word gets its candidates.
    pub(super) fn undoubted_lemma(&mut self, at: usize, form: &str) -> Option<&str> {
        if self.find_known(at, form) {
            return None;
        }
        let word = self.keep_word_type(at, form);
        let is_undoubted = !self.is_user_word(form)
            && crate::lemma::undoubted_lemma(self.model.lexicon(), &self.word_types[word])
                .is_some();
        if is_undoubted {
            return self.word_types[word].entries.sole_lemma();
        }
        self.score_word_type(at, word);
        None
    }
}

/// Words of a list whose fetches from memory overlap.
#[cfg(feature = "cli")]
pub(super) const WORD_LIST_GROUP: usize = 16;
