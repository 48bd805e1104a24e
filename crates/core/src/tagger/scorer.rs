//! Lexical scoring of one word type: computes its vector, its candidate tags and their scores log
//! p(t|w).

use std::ops::Range;

use super::cache::{Cache, CachedCandidate, CandidateId};
use crate::base::tag::{EMPTY, Tag, TagId};
use crate::lemma::{LemmaQuery, unique_dictionary_lemma};
use crate::lexicon::{Feature, LOOK_UP_GROUP, Origin, TagCandidate, TagCandidates, WordType};
use crate::model::{LexicalEstimator, Model, SCORE_UNIT};
use crate::network::{Vector, WeightedRow};

/// How far a candidate's score may be below the word's best, and the maximum number of candidates.
/// Higher values improve candidate recall but are slower. Both were tuned on dev files and by
/// cross-validation.
const CANDIDATE_BEAM: f32 = 8.5;
const MAX_CANDIDATES: usize = 24;
/// The minimum score of a reading from the user dictionary. The model may never have seen the word,
/// so its lexical score must not outweigh the context.
const MIN_USER_SCORE: f32 = -3.0;

pub(super) struct LexicalScorer {
    model: Model,
    /// For each word of a group, its features and their rows in the embedding table.
    features: [(Vec<Feature>, Vec<WeightedRow>); LOOK_UP_GROUP],
    shortlist_scores: Vec<f32>,
    candidates: TagCandidates,
}

impl LexicalScorer {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            features: Default::default(),
            shortlist_scores: Vec::new(),
            candidates: TagCandidates::default(),
        }
    }

    /// Looks up and prefetches the embeddings of a group of words. Call it before [`Self::vector`].
    pub fn start_group(&mut self, words: &[WordType]) {
        let (parts, group) = (self.model.parts(), &mut self.features[..words.len()]);
        for (word, (features, _)) in words.iter().zip(group.iter_mut()) {
            parts.lexicon.features(word, features);
            parts.embeddings.prefetch(features);
            parts.lexicon.prefetch_candidates(word);
        }
        for (features, rows) in group {
            parts.embeddings.find_rows(features, rows);
        }
    }

    /// The vector of one word of the group.
    pub fn vector(&self, number: usize) -> Vector {
        let (_, rows) = &self.features[number];
        self.model.parts().embeddings.vector(rows)
    }

    /// Collects a word's candidate tags from the corpus, the dictionary and the guesser. There is
    /// always at least one.
    pub fn gather(&mut self, word: &WordType, vector: &Vector) -> &mut TagCandidates {
        let (parts, candidates) = (self.model.parts(), &mut self.candidates);
        candidates.gather(&parts.lexicon, word);
        match &parts.lexical {
            LexicalEstimator::Counts(counts) => counts.score(&parts.lexicon, word, candidates),
            LexicalEstimator::Learned(model) if candidates.is_open => {
                model
                    .shortlist
                    .pick(vector, &mut self.shortlist_scores, |tag| {
                        if !candidates.is_tied || parts.lexicon.may_name(word, tag) {
                            candidates.entry(tag);
                        }
                    });
            }
            LexicalEstimator::Learned(_) => {}
        }
        if candidates.list.is_empty() {
            candidates.entry(TagId(0));
        }
        candidates
    }

    /// Scores the candidates from [`Self::gather`]. A count-based model has already scored them
    /// there.
    pub fn score(&mut self, word: &WordType, vector: &Vector) -> &mut TagCandidates {
        let parts = self.model.parts();
        if let LexicalEstimator::Learned(model) = &parts.lexical {
            model.score(&parts.lexicon, word, vector, &mut self.candidates);
            if self.candidates.is_tied {
                self.candidates.apply_floor();
            }
        }
        &mut self.candidates
    }

    /// All of a word's candidates without pruning, best first.
    pub fn rank_all(&mut self, word: &WordType, vector: &Vector) -> &[TagCandidate] {
        self.gather(word, vector);
        self.score(word, vector).prune(f32::INFINITY, usize::MAX);
        &self.candidates.list
    }

    /// Prunes the scored candidates and adds the rest to the cache. A candidate's lemma is stored
    /// too if it is known without running the lemma ranker.
    pub fn cache_best(&mut self, word: &WordType, cache: &mut Cache) -> Range<CandidateId> {
        self.candidates.prune(CANDIDATE_BEAM, MAX_CANDIDATES);
        let lexicon = self.model.lexicon();
        let unique_lemma =
            unique_dictionary_lemma(lexicon, word).map(|lemma| cache.add_lemma(lemma));
        let mut known = None;
        cache.add_candidates(self.candidates.list.iter().map(|candidate| {
            let query = LemmaQuery {
                lexicon,
                word,
                tag: candidate.tag,
            };
            let lemma =
                unique_lemma.filter(|_| query.takes_unique_lemma(candidate.fit, &mut known));
            let score = (candidate.score / SCORE_UNIT) as i32 as f32 * SCORE_UNIT;
            CachedCandidate::new(
                candidate.tag,
                score,
                candidate.origin(lexicon, word),
                lemma.unwrap_or_default(),
            )
        }))
    }

    /// Adds a word's readings from the user dictionary to the cache. Each is scored as the model's
    /// nearest tag, but is output as the user wrote it.
    pub fn cache_user_readings(
        &mut self,
        readings: &[(String, Tag)],
        word: &WordType,
        vector: &Vector,
        cache: &mut Cache,
    ) -> Range<CandidateId> {
        let tags = self.model.lexicon().tags.clone();
        let nearest: Vec<_> = readings
            .iter()
            .map(|(_, tag)| tags.nearest(&tag.upos, &tag.feats))
            .collect();
        let candidates = self.gather(word, vector);
        candidates.retain(|_| false);
        for &tag in &nearest {
            candidates.entry(tag).fit = 1.0;
        }
        let candidates = self.score(word, vector);
        let best = candidates.best_score();
        let ids = cache.add_candidates(nearest.into_iter().map(|tag| {
            let score = (candidates.entry(tag).score - best).clamp(MIN_USER_SCORE, 0.0);
            CachedCandidate::new(tag, score, Origin::User, Default::default())
        }));
        for (id, (lemma, tag)) in ids.clone().zip(readings) {
            let nearest = cache.tag(id);
            let xpos = if nearest.upos == tag.upos {
                nearest.xpos.clone()
            } else {
                EMPTY.into()
            };
            cache.set_lemma(id, lemma);
            cache.set_written_tag(
                id,
                Tag {
                    xpos,
                    ..tag.clone()
                },
            );
        }
        ids
    }
}
