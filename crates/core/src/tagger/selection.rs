//! Selects the candidates that a tagger returns, and computes their probabilities.

use std::ops::Range;

use super::cache::{Cache, CandidateId, WordId};
use super::{CandidateStage, Given, LemmaStage, Options, SearchStage};

#[derive(Clone)]
pub(super) struct Selected {
    pub word: WordId,
    pub candidate: CandidateId,
    pub probability: Option<f32>,
    /// The range of this word's alternatives in [`Selection::alternatives`].
    alternatives: Range<u32>,
}

impl Selected {
    #[inline]
    fn new(word: WordId, candidate: CandidateId, probability: Option<f32>) -> Self {
        Self {
            word,
            candidate,
            probability,
            alternatives: 0..0,
        }
    }
}

pub(super) struct Selection {
    has_probabilities: bool,
    /// Alternative readings are kept if their probability is above this.
    alternative_threshold: Option<f32>,
    chosen: Vec<Selected>,
    alternatives: Vec<Selected>,
}

impl Selection {
    pub fn new(options: &Options) -> Self {
        Self {
            has_probabilities: options.needs_marginals(),
            alternative_threshold: options.alternatives,
            chosen: Vec::new(),
            alternatives: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.chosen.clear();
        self.alternatives.clear();
    }

    #[inline]
    pub fn chosen(&self) -> &[Selected] {
        &self.chosen
    }

    pub fn alternatives(&self, chosen: &Selected) -> &[Selected] {
        let range = &chosen.alternatives;
        &self.alternatives[range.start as usize..range.end as usize]
    }

    /// Appends the best path of a search. Any annotation in `given` overrides the predicted values.
    pub fn take_path<S: AsRef<str>>(
        &mut self,
        forms: &[S],
        given: &[Given],
        search: &SearchStage,
        candidates: &mut CandidateStage,
        lemmas: &mut LemmaStage,
    ) {
        if given.is_empty() && !self.has_probabilities {
            return self
                .chosen
                .extend(forms.iter().enumerate().map(|(at, form)| {
                    let id = search.chosen(at);
                    lemmas.ensure(candidates, at, form.as_ref(), id);
                    candidates.cache().prefetch_lemma(id);
                    Selected::new(candidates.word_id(at), id, None)
                }));
        }
        for (at, form) in forms.iter().enumerate() {
            let (word, given) = (candidates.word_id(at), given.get(at));
            let mut finish = |candidates: &mut CandidateStage, id| {
                lemmas.ensure(candidates, at, form.as_ref(), id);
                given.map_or(id, |given| overlay(candidates.cache_mut(), id, given))
            };
            let first = self.alternatives.len();
            if let Some(threshold) = self.alternative_threshold {
                for (id, probability) in
                    other_readings(search, candidates.cache(), at, given, threshold)
                {
                    self.alternatives.push(Selected::new(
                        word,
                        finish(candidates, id),
                        Some(probability),
                    ));
                }
                sort_by_probability(&mut self.alternatives[first..]);
            }
            let id = search.chosen(at);
            self.chosen.push(Selected {
                word,
                probability: self
                    .has_probabilities
                    .then(|| confidence(search, candidates.cache(), at, id, given)),
                candidate: finish(candidates, id),
                alternatives: first as u32..self.alternatives.len() as u32,
            });
        }
    }

    /// Inserts a reading for each non-initial part of a word split by `goeswith`. `words` holds the
    /// range of each word's parts.
    pub fn add_later_parts(&mut self, words: &[Range<usize>], given: &[Given], cache: &mut Cache) {
        for (parts, whole) in words.iter().zip(std::mem::take(&mut self.chosen)) {
            let (id, certainty) = (whole.candidate, whole.probability.map(|_| 1.0));
            let word = whole.word;
            self.chosen.push(whole);
            for at in parts.clone().skip(1) {
                let given = given.get(at).copied().unwrap_or_default().of_later_part();
                self.chosen
                    .push(Selected::new(word, overlay(cache, id, &given), certainty));
            }
        }
    }

    /// Selects all the readings of one word, with the most likely first. Readings that differ only
    /// in XPOS are merged.
    pub fn take_distribution(
        &mut self,
        weighted: &[(CandidateId, f32)],
        candidates: &CandidateStage,
    ) {
        let (word, cache) = (candidates.word_id(0), candidates.cache());
        let mut merged: Vec<(CandidateId, f32)> = Vec::new();
        for &(id, weight) in weighted {
            let is_same =
                |other| cache.are_alike(id, other) && cache.lemma(id) == cache.lemma(other);
            match merged.iter_mut().find(|(other, _)| is_same(*other)) {
                Some((_, sum)) => *sum += weight,
                None => merged.push((id, weight)),
            }
        }
        let total: f32 = merged.iter().map(|(_, weight)| weight).sum();
        self.clear();
        self.chosen.extend(
            merged
                .into_iter()
                .map(|(id, weight)| Selected::new(word, id, Some(weight / total))),
        );
        sort_by_probability(&mut self.chosen);
    }
}

/// The probability that a candidate is correct. Its marginal is discounted by the chance that the
/// correct tag is missing from the lattice, unless the given annotation constrains the tag.
pub(super) fn confidence(
    search: &SearchStage,
    cache: &Cache,
    at: usize,
    id: CandidateId,
    given: Option<&Given>,
) -> f32 {
    let coverage = if given.is_some_and(Given::states_tag) {
        1.0
    } else {
        search.coverage(cache, at)
    };
    search.marginal(cache, at, id) * coverage
}

/// One candidate for each combination of UPOS and FEATS other than the chosen one, if its
/// confidence is above `threshold`.
fn other_readings(
    search: &SearchStage,
    cache: &Cache,
    at: usize,
    given: Option<&Given>,
    threshold: f32,
) -> Vec<(CandidateId, f32)> {
    let mut others = Vec::new();
    for (place, id) in search.considered(at).enumerate() {
        let mut earlier = search.considered(at).take(place).chain([search.chosen(at)]);
        if !earlier.any(|other| cache.are_alike(id, other)) {
            others.push((id, confidence(search, cache, at, id, given)));
        }
    }
    others.retain(|&(_, probability)| probability > threshold);
    others
}

/// A copy of a candidate in which the given annotation overrides the predicted values. If nothing
/// is given, returns the candidate itself.
fn overlay(cache: &mut Cache, id: CandidateId, given: &Given) -> CandidateId {
    if *given == Given::default() {
        return id;
    }
    let copy = cache.add_candidate(*cache.candidate(id));
    if given.changes_tag() {
        cache.set_written_tag(copy, given.written_over(cache.tag(id)));
    }
    if let Some(lemma) = given.stated_lemma() {
        cache.set_lemma(copy, lemma);
    }
    copy
}

fn sort_by_probability(selected: &mut [Selected]) {
    let probability = |selected: &Selected| selected.probability.unwrap_or(0.0);
    selected.sort_by(|a, b| probability(b).total_cmp(&probability(a)));
}
