//! Tagging a sentence in which `goeswith` marks split words.

use super::readings::Pick;
use super::{Given, Readings, Tagger};
use crate::base::goeswith::{is_hyphenated_like, spell, whole_words};

impl Tagger {
    /// [`Tagger::complete`] with each split word put together. There is still a reading for every part, by UD's rules.
    /// `continues` tells the parts after the first.
    pub(crate) fn complete_split<S: AsRef<str>>(
        &mut self,
        parts: &[S],
        given: &[Given],
        continues: impl Fn(usize) -> bool,
    ) -> Readings<'_> {
        let given_at = |at: usize| given.get(at).copied().unwrap_or_default();
        let words = whole_words(parts.len(), continues);
        let (mut forms, mut whole_given) = (Vec::new(), Vec::new());
        for word in &words {
            let (own, first): (Vec<_>, _) = (
                parts[word.clone()].iter().map(S::as_ref).collect(),
                given_at(word.start),
            );
            forms.push(match first.stated_lemma() {
                Some(lemma) => spell(&own, |form| is_hyphenated_like(form, lemma)),
                None => spell(&own, |form| self.has_word(form)),
            });
            whole_given.push(if word.len() > 1 {
                first.of_first_part()
            } else {
                first
            });
        }
        self.complete(&forms, &whole_given);
        for (word, pick) in words.into_iter().zip(std::mem::take(&mut self.picks)) {
            self.picks.push(pick.clone());
            for at in word.skip(1) {
                let candidate = self.overlay(pick.candidate, &given_at(at).of_later_part());
                self.picks.push(Pick {
                    candidate,
                    probability: pick.probability.map(|_| 1.0),
                    alternatives: 0..0,
                });
            }
        }
        Readings::new(self)
    }

    fn has_word(&self, form: &str) -> bool {
        self.is_users(form)
            || self.model.knows(form)
            || self
                .model
                .dictionary()
                .is_some_and(|dictionary| dictionary.has(form))
    }
}
