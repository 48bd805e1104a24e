//! Gives inflection the lexemes of the user's dictionary.

use super::Options;
use super::user_lexemes::UserLexemes;
use crate::dictionary::grammar::slots::SlotTag;
use crate::model::Model;

impl Options {
    /// The lemma and all forms of each lexeme that the user's dictionary lists a form under.
    pub(crate) fn user_lexemes(
        &self,
        form: &str,
        model: &Model,
    ) -> Vec<(&str, &[(String, SlotTag)])> {
        let Some(user) = &self.user else {
            return Vec::new();
        };
        let lexemes = (user.lexemes).get_or_init(|| UserLexemes::new(&user.readings, model));
        let readings = user.get(form, model).unwrap_or_default().iter();
        let mut lemmas = Vec::from_iter(readings.map(|reading| reading.0.as_str()));
        lemmas.dedup();
        Vec::from_iter(
            lemmas
                .into_iter()
                .map(|lemma| (lemma, lexemes.forms(lemma))),
        )
    }
}
