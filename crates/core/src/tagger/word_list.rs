//! Lemmas of word lists, without context.

use super::constraints::ConstraintStage;
use super::{CandidateStage, LemmaStage, Options};
use crate::lexicon::LOOK_UP_GROUP;
use crate::model::Model;

pub struct WordListLemmatizer {
    candidates: CandidateStage,
    constraints: ConstraintStage,
    lemmas: LemmaStage,
}

impl WordListLemmatizer {
    pub fn new(model: &Model, options: &Options) -> Self {
        Self {
            candidates: CandidateStage::new(model, options),
            constraints: ConstraintStage::new(model, options),
            lemmas: LemmaStage::new(model),
        }
    }

    /// Appends a line for each word, with its most likely lemma. An empty word gives an empty line.
    pub fn push_lemmas(&mut self, forms: &[&str], out: &mut String) {
        for group in forms.chunks(LOOK_UP_GROUP) {
            self.candidates.start_word_list(group);
            for (at, form) in group.iter().enumerate() {
                if !form.is_empty() {
                    self.push_lemma(at, form, out);
                }
                out.push('\n');
            }
        }
    }

    fn push_lemma(&mut self, at: usize, form: &str, out: &mut String) {
        // Most dictionary words have only one lemma, so their tags need not be scored.
        if !self.constraints.limits_word(form)
            && let Some(lemma) = self.candidates.context_free_lemma(at, form)
        {
            return out.push_str(lemma);
        }
        self.candidates.score_if_new(at, form);
        self.constraints
            .apply_to_word(at, form, &mut self.candidates);
        let best = self.candidates.of(at).start;
        self.lemmas.ensure(&mut self.candidates, at, form, best);
        out.push_str(self.candidates.cache().lemma(best));
    }
}
