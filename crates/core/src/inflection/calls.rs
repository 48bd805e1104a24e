//! The public calls for inflecting and normalizing.

use std::ops::Range;

use super::inflector::Inflector;
use super::request::InflectOptions;
use crate::base::{Error, Result};
use crate::model::{Inflection, Model};
use crate::tagger::Tagger;

impl Model {
    /// The forms of a word that have the given features, such as `Case=Gen|Number=Plur`, with the
    /// best match first. A UPOS may come before the features, and `""` requests the whole paradigm.
    /// The list is empty if no form fits.
    ///
    /// ```
    /// let forms = flexia::Model::bundled("ru")?.inflect("кошка", "Case=Gen|Number=Plur")?;
    /// assert_eq!(forms[0].form(), "кошек");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// It takes phrases too, but [`Tagger::inflect_phrase`] is faster for them.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if the model has no dictionary with a mapping
    /// to UD, or if a feature, value or UPOS is unknown to both UD and the model. In the second
    /// case the message suggests the correct spelling.
    pub fn inflect(&self, lemma: &str, features: &str) -> Result<Vec<Inflection>> {
        Tagger::new(self).inflect(lemma, features)
    }
}

impl Tagger {
    /// Like [`Model::inflect`], but the words of the user's dictionary apply.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert_eq!(tagger.inflect("книги", "Case=Dat")?[0].form(), "книгам");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Model::inflect`].
    pub fn inflect(&mut self, word: &str, features: &str) -> Result<Vec<Inflection>> {
        let (model, tagging) = (self.model().clone(), self.options().clone());
        let inflector = Inflector::new(&model, &tagging, features, &InflectOptions::default())?;
        Ok(inflector.forms(self, word).unwrap_or_default())
    }

    /// A word, phrase or name with the given features. The head inflects with the words that agree
    /// with it, and the rest stays as it is.
    ///
    /// ```
    /// use flexia::{InflectOptions, Model, Tagger};
    ///
    /// let mut tagger = Tagger::new(&Model::bundled("ru")?);
    /// let options = InflectOptions::default();
    /// let dative = tagger.inflect_phrase("главный бухгалтер завода", "Case=Dat", &options)?;
    /// assert_eq!(dative, "главному бухгалтеру завода");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Model::inflect`], and [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if the
    /// phrase has no such form.
    pub fn inflect_phrase(
        &mut self,
        phrase: &str,
        features: &str,
        options: &InflectOptions,
    ) -> Result<String> {
        let (model, tagging) = (self.model().clone(), self.options().clone());
        Inflector::new(&model, &tagging, features, options)?.best(self, phrase)
    }

    /// The dictionary form of a noun phrase, which keeps its agreement and number. Any other text is
    /// returned as it is.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// assert_eq!(tagger.normalize("банковской картой")?, "банковская карта");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Usage`](crate::base::ErrorKind::Usage) if the model has no dictionary with a
    /// mapping to UD.
    pub fn normalize(&mut self, phrase: &str) -> Result<String> {
        self.normalize_span(phrase, 0..phrase.len())
    }

    /// Like [`Self::normalize`], for the phrase at a range of bytes. The text around it is its
    /// context, which tells, for example, a genitive singular from a nominative plural.
    ///
    /// ```
    /// let mut tagger = flexia::Tagger::new(&flexia::Model::bundled("ru")?);
    /// let text = "Он вышел из школы";
    /// assert_eq!(tagger.normalize_span(text, text.len() - 10..text.len())?, "школа");
    /// # Ok::<(), flexia::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Self::normalize`], and the same kind if the range is not one of whole characters
    /// of the text.
    pub fn normalize_span(&mut self, text: &str, span: Range<usize>) -> Result<String> {
        let (model, tagging) = (self.model().clone(), self.options().clone());
        Inflector::normalizing(&model, &tagging)?.span(self, text, span)
    }
}

/// Converts offsets in characters to a range of bytes. They default to the ends of the text.
pub fn character_span(
    text: &str,
    start: Option<usize>,
    end: Option<usize>,
) -> Result<Range<usize>> {
    let byte = |offset: usize| {
        let starts = text.char_indices().map(|own| own.0);
        starts.chain([text.len()]).nth(offset).ok_or_else(|| {
            let length = text.chars().count();
            Error::usage(format!(
                "the offset {offset} is past the end of the text, which has {length} characters"
            ))
        })
    };
    let span = start.map_or(Ok(0), byte)?..end.map_or(Ok(text.len()), byte)?;
    match span.start <= span.end {
        true => Ok(span),
        false => Err(Error::usage("the start is after the end")),
    }
}
