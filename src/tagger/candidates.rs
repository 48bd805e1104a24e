//! From forms to their candidate tags and lemmas.

use std::ops::Range;

use super::cache::{Candidate, Entry, SCORE_UNIT};
use super::precomputed::form_key;
use super::{KEPT_WORDS, Slot, Tagger};
use crate::base::simd::prefetch;
use crate::base::tag::{Tag, TagId};
use crate::lexicon::{Origin, Place, TagCandidate, WordType};
use crate::model::LexicalEstimator;
use crate::network::Vector;

/// How far below a word's best tag a candidate may be, and how many there may be.
const CANDIDATE_BEAM: f32 = 8.5;
const MOST_CANDIDATES: usize = 24;

pub(super) fn origin(word: &WordType, proposal: &TagCandidate) -> Origin {
    if proposal.count > 0 && !word.stands_in {
        Origin::Corpus
    } else if proposal.fit > 0.0 && word.is_in_dictionary() {
        Origin::Dictionary
    } else {
        Origin::Guess
    }
}

impl Tagger {
    /// Fills the slots of a new sentence.
    pub(crate) fn look_up<S: AsRef<str>>(&mut self, forms: &[S]) {
        self.look_up_placed(forms, Place::of_each(forms));
    }

    /// Goes over the words several times, each time asking for the memory that the next pass will read: a fetch from
    /// memory takes as long as all the other work on a known word.
    pub(super) fn look_up_placed<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        places: impl Iterator<Item = Place>,
    ) {
        self.cache.make_room();
        self.slots.clear();
        self.slots
            .extend(forms.iter().zip(places).map(|(form, place)| {
                let key = form_key(form.as_ref(), place);
                self.cache.prefetch(key);
                Slot {
                    key,
                    place,
                    vector: 0,
                    candidates: 0..0,
                    word: None,
                }
            }));
        let mut new = std::mem::take(&mut self.scratch.new);
        new.clear();
        for (at, slot) in self.slots.iter_mut().enumerate() {
            if let Some(Entry { vector, candidates }) = self.cache.get(slot.key) {
                prefetch(&self.cache.vectors[vector as usize]);
                prefetch(&self.cache.candidates[candidates.start as usize]);
                prefetch(&self.cache.candidates[candidates.end as usize - 1]);
                (slot.vector, slot.candidates) = (vector, candidates);
            } else {
                self.model.0.memo.records.prefetch(slot.key);
                new.push(at);
            }
        }
        for &at in &new {
            self.model.0.memo.records.prefetch_row(self.slots[at].key);
        }
        let mut kept = 0;
        for &at in &new {
            let (form, key, place) = (forms[at].as_ref(), self.slots[at].key, self.slots[at].place);
            let entry = self.cache.get(key).unwrap_or_else(|| {
                let entry = self.enter_memorized(form, key).unwrap_or_else(|| {
                    let word = KEPT_WORDS.min(kept);
                    self.slots[at].word = (kept < KEPT_WORDS).then_some(kept as u8);
                    kept += 1;
                    self.model
                        .0
                        .lexicon
                        .read(form, place, &mut self.words[word]);
                    self.enter(word)
                });
                self.cache.insert(key, &entry);
                entry
            });
            (self.slots[at].vector, self.slots[at].candidates) = (entry.vector, entry.candidates);
        }
        self.scratch.new = new;
    }

    pub(super) fn is_users(&self, form: &str) -> bool {
        self.options
            .user
            .as_ref()
            .is_some_and(|user| user.has(form, &self.model))
    }

    /// Works out the vector and candidates of `self.words[word]`.
    pub(super) fn enter(&mut self, word: usize) -> Entry {
        let parts = &*self.model.0;
        parts
            .lexicon
            .cues(&self.words[word], &mut self.scratch.cues);
        let vector = parts.embeddings.vector(&self.scratch.cues);
        let candidates = self.user_candidates(word, &vector).unwrap_or_else(|| {
            self.propose(word, &vector);
            self.score(word, &vector);
            self.keep_best(word)
        });
        self.cache.add_entry(&vector, candidates)
    }

    pub(super) fn vector(&self, at: usize) -> Vector {
        self.cache.vectors[self.slots[at].vector as usize].0
    }

    pub(super) fn propose(&mut self, word: usize, vector: &Vector) {
        let (parts, word, proposals) = (
            &*self.model.0,
            &self.words[word],
            &mut self.scratch.proposals,
        );
        parts.lexicon.propose(word, proposals);
        match &parts.lexical {
            LexicalEstimator::Counts(counts) => counts.score(&parts.lexicon, word, proposals),
            LexicalEstimator::Learned(model) if proposals.open => {
                model
                    .shortlist
                    .pick(vector, &mut self.scratch.scores, |tag| {
                        _ = proposals.of(tag)
                    });
            }
            LexicalEstimator::Learned(_) => {}
        }
        if proposals.list.is_empty() {
            proposals.of(TagId(0));
        }
    }

    /// Counts score as they propose.
    pub(super) fn score(&mut self, word: usize, vector: &Vector) {
        if let LexicalEstimator::Learned(model) = &self.model.0.lexical {
            model.score(
                &self.model.0.lexicon,
                &self.words[word],
                vector,
                &mut self.scratch.proposals,
            );
        }
    }

    fn keep_best(&mut self, word: usize) -> Range<u32> {
        self.scratch
            .proposals
            .prune(CANDIDATE_BEAM, MOST_CANDIDATES);
        let (lexicon, word) = (&self.model.0.lexicon, &self.words[word]);
        let (first, sole) = (
            self.cache.candidates.len() as u32,
            lexicon
                .sole_lemma(word)
                .map(|lemma| self.cache.add_lemma(lemma)),
        );
        self.cache
            .candidates
            .extend(self.scratch.proposals.list.iter().map(|proposal| {
                Candidate {
                    tag: proposal.tag,
                    score: (proposal.score / SCORE_UNIT) as i32 as f32 * SCORE_UNIT,
                    lemma: sole
                        .filter(|_| lexicon.takes_sole_lemma(word, proposal.tag, proposal.fit))
                        .unwrap_or_default(),
                    written: 0,
                    origin: origin(word, proposal),
                }
            }));
        first..self.cache.candidates.len() as u32
    }

    /// Where in `self.words` a slot's word is, looked up again if need be.
    pub(super) fn recall(&mut self, at: usize, form: &str) -> usize {
        let slot = &self.slots[at];
        slot.word.map_or_else(
            || {
                self.model
                    .0
                    .lexicon
                    .read(form, slot.place, &mut self.words[KEPT_WORDS]);
                KEPT_WORDS
            },
            usize::from,
        )
    }

    /// Limits a word to the tags for which `verdict` gives a score to add, drawing on the whole tag set if need be.
    /// If there is no such tag, it changes nothing and returns false.
    pub(crate) fn restrict(
        &mut self,
        at: usize,
        form: &str,
        verdict: &dyn Fn(TagId, &Tag) -> Option<f32>,
    ) -> bool {
        let own = self.slots[at].candidates.clone();
        if self.cache.candidates[own.start as usize].origin == Origin::User
            && self.narrow(at, |tagger, number| {
                verdict(
                    tagger.cache.candidates[number as usize].tag,
                    tagger.tag_of(number),
                )
                .is_some()
            })
        {
            return true;
        }
        let (word, vector) = (self.recall(at, form), self.vector(at));
        self.propose(word, &vector);
        let (tags, proposals) = (
            self.model.0.lexicon.tags.clone(),
            &mut self.scratch.proposals,
        );
        proposals.retain(|proposal| verdict(proposal.tag, &tags[proposal.tag]).is_some());
        if proposals.list.is_empty() {
            tags.iter()
                .filter(|&(id, tag)| verdict(id, tag).is_some())
                .for_each(|(id, _)| proposals.of(id).score = self.model.0.hmm.prior(id));
        }
        if proposals.list.is_empty() {
            return false;
        }
        self.score(word, &vector);
        for proposal in &mut self.scratch.proposals.list {
            proposal.score += verdict(proposal.tag, &tags[proposal.tag]).unwrap_or(0.0);
        }
        self.slots[at].candidates = self.keep_best(word);
        true
    }

    /// Keeps those of a word's candidates that pass, unless none does.
    pub(super) fn narrow(
        &mut self,
        at: usize,
        mut passes: impl FnMut(&mut Self, u32) -> bool,
    ) -> bool {
        let passed: Vec<_> = self.slots[at]
            .candidates
            .clone()
            .filter(|&number| passes(self, number))
            .collect();
        let first = self.cache.candidates.len() as u32;
        for &number in &passed {
            self.cache
                .add_candidate(self.cache.candidates[number as usize]);
        }
        if !passed.is_empty() {
            self.slots[at].candidates = first..self.cache.candidates.len() as u32;
        }
        !passed.is_empty()
    }

    #[inline]
    pub(super) fn ensure_lemma(&mut self, at: usize, form: &str, candidate: u32) {
        if self.cache.candidates[candidate as usize].lemma[1] == 0 {
            let word = self.recall(at, form);
            let (parts, cache) = (&*self.model.0, &mut self.cache);
            let (candidate, start) = (
                &mut cache.candidates[candidate as usize],
                cache.lemmas.len() as u32,
            );
            parts.lemmatizer.push(
                &parts.lexicon,
                &self.words[word],
                candidate.tag,
                &mut self.scratch.lemma,
                &mut cache.lemmas,
            );
            candidate.lemma = [start, cache.lemmas.len() as u32];
        }
    }

    /// The lemmas that a word may have with a tag, the best first, each with its probability.
    pub(crate) fn lemmas(&mut self, at: usize, form: &str, tag: TagId) -> Vec<(String, f32)> {
        let word = self.recall(at, form);
        self.model.0.lemmatizer.all(
            &self.model.0.lexicon,
            &self.words[word],
            tag,
            &mut self.scratch.lemma,
        )
    }

    /// The tag that a candidate writes.
    #[inline]
    pub(super) fn tag_of(&self, candidate: u32) -> &Tag {
        let candidate = &self.cache.candidates[candidate as usize];
        match candidate.written.checked_sub(1) {
            Some(written) => &self.cache.tags[written as usize],
            None => &self.model.0.lexicon.tags[candidate.tag],
        }
    }
}
