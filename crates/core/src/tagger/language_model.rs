//! The HMM as a language model: the probability of a sentence, by the forward algorithm.

use super::{CandidateStage, Engine, Options, SearchStage};
use crate::lexicon::{Place, WordType};
use crate::model::Model;

/// The assumed alphabet size for unknown words, so that each letter costs five bits.
const ALPHABET_SIZE: f64 = 32.0;

pub struct LanguageModel {
    model: Model,
    candidates: CandidateStage,
    search: SearchStage,
    word: WordType,
}

impl LanguageModel {
    pub fn new(model: &Model) -> Self {
        let options = Options::default().engine(Engine::Hmm);
        Self {
            model: model.clone(),
            candidates: CandidateStage::new(model, &options),
            search: SearchStage::new(model, &options),
            word: WordType::default(),
        }
    }

    /// The log probability of a sentence, including its end: the natural logarithm of the product
    /// of p(word|tag)·p(tag|history), summed over all tag sequences.
    pub fn log_probability<S: AsRef<str>>(&mut self, forms: &[S]) -> f64 {
        self.candidates.look_up(forms);
        self.search.fill_lattice(&self.candidates);
        let mut total = self.search.forward_backward(1.0);
        // The lattice holds p(t|w)/p(t), with p(t|w) unnormalized. By Bayes' rule, normalizing it
        // and multiplying by p(w) gives p(w|t).
        for (at, form) in forms.iter().enumerate() {
            let candidates = self.candidates.cache().candidates(self.candidates.of(at));
            let factor: f32 = candidates
                .iter()
                .map(|candidate| libm::expf(candidate.score))
                .sum();
            total += self.log_unigram(form.as_ref()) - libm::log(factor.into());
        }
        total
    }

    /// log p(w). As in Good-Turing estimation, unseen words share the probability mass of the words
    /// that were seen once. Half of it is spread evenly over the dictionary's forms, and the other
    /// half over all strings.
    fn log_unigram(&mut self, form: &str) -> f64 {
        let (lexicon, word) = (self.model.lexicon(), &mut self.word);
        lexicon.look_up(form, Place::Inner, word);
        let summary = &lexicon.corpus.summary;
        let unseen = (summary.singletons as f64 + 1.0) / (summary.words as f64 + 2.0);
        if word.count > 0 {
            return libm::log((1.0 - unseen) * f64::from(word.count) / summary.words as f64);
        }
        match &lexicon.dictionary {
            Some(dictionary) if word.is_in_dictionary() => {
                libm::log(unseen / 2.0 / dictionary.card().forms as f64)
            }
            _ => {
                let symbols = word.lower.chars().count() + 1;
                libm::log(unseen / 2.0) - symbols as f64 * libm::log(ALPHABET_SIZE)
            }
        }
    }
}
