//! The last stage: computes lemmas, and only for the candidates that need one.

use super::cache::CandidateId;
use super::candidates::CandidateStage;
use crate::base::tag::TagId;
use crate::lemma::{LemmaQuery, LemmaScratch};
use crate::model::Model;

pub struct LemmaStage {
    model: Model,
    scratch: LemmaScratch,
}

impl LemmaStage {
    pub fn new(model: &Model) -> Self {
        Self {
            model: model.clone(),
            scratch: LemmaScratch::default(),
        }
    }

    /// Makes sure that the cache has the lemma of a candidate of word `at`.
    #[inline]
    pub fn ensure(
        &mut self,
        candidates: &mut CandidateStage,
        at: usize,
        form: &str,
        id: CandidateId,
    ) {
        if !candidates.cache().has_lemma(id) {
            self.find(candidates, at, form, id);
        }
    }

    #[inline(never)]
    fn find(&mut self, candidates: &mut CandidateStage, at: usize, form: &str, id: CandidateId) {
        let (word, cache) = candidates.word_type(at, form);
        let query = LemmaQuery {
            lexicon: self.model.lexicon(),
            word,
            tag: cache.candidate(id).tag,
        };
        cache.set_lemma(
            id,
            self.model.parts().lemmatizer.best(query, &mut self.scratch),
        );
    }

    /// The lemmas that a word may have with a tag, each with its probability. The best comes first.
    pub fn all(
        &mut self,
        candidates: &mut CandidateStage,
        at: usize,
        form: &str,
        tag: TagId,
    ) -> Vec<(String, f32)> {
        let (word, _) = candidates.word_type(at, form);
        let query = LemmaQuery {
            lexicon: self.model.lexicon(),
            word,
            tag,
        };
        self.model.parts().lemmatizer.all(query, &mut self.scratch)
    }
}
