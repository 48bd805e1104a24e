//! The paradigm of a reading.

use super::compounds::TypedWord;
use super::hypotheses::WordSetting;
use super::language::Language;
use super::lexeme::WordHypothesis;
use super::request::{FormRequest, InflectOptions};
use super::single_word::{add_forms, inflect_word, prior_cost, select};
use crate::base::Result;
use crate::base::orthography::is_capital;
use crate::base::tag::{EMPTY, Tag};
use crate::dictionary::grammar::bundle::Atom;
use crate::lexicon::Origin;
use crate::model::{Inflection, Model};
use crate::tagger::{Options, Reading};

/// Another lemma counts as much as this [`Tag::distance`].
const OTHER_LEMMA_DISTANCE: u32 = 6;

/// A reading as text, for callers that no longer have the tagger's own.
#[derive(Clone, Copy, Debug)]
pub struct ReadingText<'a> {
    pub form: &'a str,
    pub lemma: &'a str,
    pub upos: &'a str,
    pub feats: &'a str,
}

impl ReadingText<'_> {
    /// See [`Reading::inflect`].
    pub fn inflect(
        &self,
        features: &str,
        model: &Model,
        options: &Options,
    ) -> Result<Vec<Inflection>> {
        let language = Language::new(model, options)?;
        let request = FormRequest::parse(features, &InflectOptions::default(), &language)?;
        let lemma = model.plain_lemma(self.lemma);
        let word = TypedWord::new(
            &self.cased_like(lemma, &language),
            WordSetting::default(),
            &language,
        );
        let tag = Tag::new(self.upos, EMPTY, self.feats);
        let own_lemma = lemma.rsplit('-').next().filter(|_| word.is_compound());
        let has_lemma = |own: &WordHypothesis| {
            language.is_same_word(&own.lemma(&language), own_lemma.unwrap_or(lemma))
        };
        let is_known = word.is_known();
        // A word of the dictionary is a guess only as a name that the dictionary lacks.
        let is_possible = |own: &&WordHypothesis| {
            !own.is_opaque()
                && (!is_known
                    || own.origin() != Origin::Guess
                    || self.upos == "PROPN" && has_lemma(own))
        };
        let distance = |own: &WordHypothesis| {
            let shown = &own.tag().tag;
            let lemma = if has_lemma(own) {
                0
            } else {
                OTHER_LEMMA_DISTANCE
            };
            (lemma + tag.distance(&shown.upos, &shown.feats)) as f32 + prior_cost(own)
        };
        let scored = word.hypotheses.iter().filter(is_possible);
        let scored = scored.map(|own| (distance(own), own));
        let best = scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1);
        // A misspelling or an abbreviation has the forms of the word that it stands for.
        if !is_known && language.dictionary.has(lemma) && !best.is_some_and(has_lemma) {
            let mut request = request;
            request.wanted.upos = request.wanted.upos.or(Atom::of(self.upos));
            return Ok(inflect_word(lemma, &request, &language));
        }
        let mut found = Vec::new();
        match best {
            Some(best) => {
                let slots = select(best, &request, &language).unwrap_or_default().1;
                add_forms(&word, best, &slots, &language, &mut found);
            }
            None if request.is_for_paradigm() => {
                found.push(Inflection::new(self.form.into(), tag, Origin::Guess));
            }
            None => {}
        }
        Ok(found)
    }

    /// The form without the capitals that only its place in a sentence gave it.
    fn cased_like(&self, lemma: &str, language: &Language) -> String {
        match lemma.chars().any(is_capital) || self.upos == "PROPN" {
            true => self.form.into(),
            false => language.dictionary.lowered(self.form),
        }
    }
}

impl Reading<'_> {
    /// All forms of the lexeme that this is a reading of. Unlike [`Model::inflect`], it leaves out
    /// homonyms, and includes the words of the user's dictionary.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Нож", "сделан", "из", "стали"]).get(3).unwrap();
    /// assert_eq!(reading.paradigm()?[0].form(), "сталь");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if the model has no dictionary with a
    /// mapping to UD.
    pub fn paradigm(&self) -> Result<Vec<Inflection>> {
        self.inflect("")
    }

    /// The forms of this reading's lexeme that have the given features, with the best first. The
    /// best keeps the reading's other features.
    ///
    /// ```
    /// # let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let reading = tagger.tag(&["Я", "читаю", "книгу"]).get(2).unwrap();
    /// assert_eq!(reading.inflect("Case=Dat")?[0].form(), "книге");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Model::inflect`].
    pub fn inflect(&self, features: &str) -> Result<Vec<Inflection>> {
        let reading = ReadingText {
            form: self.form(),
            lemma: self.plain_lemma(),
            upos: self.upos(),
            feats: self.feats(),
        };
        reading.inflect(features, self.model(), self.options())
    }
}
