//! The public calls for inflecting and normalizing.

use std::ops::Range;

use super::language::Language;
use super::phrase::{Phrase, Piece, PieceKind, find_groups, inflect_groups, split, with_hints};
use super::request::{FormRequest, InflectOptions};
use super::single_word::inflect_word;
use crate::base::orthography::Capitals;
use crate::base::{Error, Result};
use crate::dictionary::grammar::bundle::ud;
use crate::model::{Inflection, Model};
use crate::tagger::Tagger;

/// A request that has been checked, and can be applied to many words and phrases.
#[derive(Clone, Debug)]
pub struct Inflector {
    request: FormRequest,
    features: String,
}

fn language_of(tagger: &Tagger) -> Result<Language<'_>> {
    Language::new(tagger.model(), tagger.options())
}

impl Inflector {
    pub fn new(tagger: &Tagger, features: &str, options: &InflectOptions) -> Result<Self> {
        Ok(Self {
            request: FormRequest::parse(features, options, &language_of(tagger)?)?,
            features: features.into(),
        })
    }

    /// Whether the request is for all forms.
    pub fn is_for_paradigm(&self) -> bool {
        self.request.is_for_paradigm()
    }

    /// Whether a text is inflected as one word, without looking for a head or a name.
    pub fn is_single_word(&self, tagger: &Tagger, text: &str) -> bool {
        let is_one_piece = |dictionary| match &split(text, dictionary)[..] {
            [piece] => piece.range.len() == text.len(),
            _ => false,
        };
        let options = &self.request.options;
        options.count.is_none()
            && !options.is_name
            && (tagger.model().dictionary()).is_some_and(|own| is_one_piece(own) || own.has(text))
    }

    /// The forms that fit the request, with the best first. It is an error if there are none.
    pub fn forms(&self, tagger: &mut Tagger, text: &str) -> Result<Vec<Inflection>> {
        let word = tagger.model().plain_lemma(text);
        let found = if self.is_single_word(tagger, word) {
            let forms = inflect_word(word, &self.request, &language_of(tagger)?);
            match forms.is_empty() && Capitals::of(word) == Capitals::All {
                true => self.phrase_forms(tagger, text)?,
                false => Ok(forms),
            }
        } else {
            self.phrase_forms(tagger, text)?
        };
        let reason = match found {
            Ok(forms) if !forms.is_empty() => return Ok(forms),
            Ok(_) => String::new(),
            Err(reason) => format!(": {reason}"),
        };
        let with = if self.features.is_empty() {
            ""
        } else {
            " with "
        };
        let features = &self.features;
        Err(Error::usage(format!(
            "found no form of {text:?}{with}{features}{reason}"
        )))
    }

    /// The best of [`Self::forms`].
    pub fn best(&self, tagger: &mut Tagger, text: &str) -> Result<String> {
        let forms = self.forms(tagger, text)?;
        Ok(forms.first().map_or(text, Inflection::form).into())
    }

    /// The inner error is the reason why the phrase has no such form.
    fn phrase_forms(
        &self,
        tagger: &mut Tagger,
        text: &str,
    ) -> Result<Result<Vec<Inflection>, String>> {
        let request = &self.request;
        let pieces = match request.options.is_name {
            true => split(text, language_of(tagger)?.dictionary),
            false => with_hints(tagger, text, 0..text.len()),
        };
        let language = language_of(tagger)?;
        if let Some(form) = self.verb_phrase(text, &pieces, &language) {
            return Ok(Ok(vec![form]));
        }
        let phrase = Phrase::new(text, pieces, false, request, language);
        let Some(groups) = find_groups(&phrase) else {
            return Ok(Err("it is not a noun phrase".into()));
        };
        if !request.is_for_paradigm() {
            return Ok(inflect_groups(&phrase, &groups, request).map(|form| vec![form]));
        }
        let columns = language.rules.columns.iter().map(|column| FormRequest {
            wanted: column.bundle.clone(),
            ..request.clone()
        });
        let forms = columns.filter_map(|request| inflect_groups(&phrase, &groups, &request).ok());
        Ok(Ok(forms.collect()))
    }

    /// Conjugates a phrase that starts with a verb, if the request is one for a verb.
    fn verb_phrase(&self, text: &str, pieces: &[Piece], language: &Language) -> Option<Inflection> {
        let is_asked = |name| self.request.wanted.get(name).is_some();
        let is_verbal = [ud::TENSE, ud::MOOD, ud::PERSON, ud::VERB_FORM]
            .into_iter()
            .any(is_asked);
        if !is_verbal || is_asked(ud::CASE) {
            return None;
        }
        let is_content = |piece: &&Piece| {
            piece.kind == PieceKind::Word && ![ud::ADV, ud::PART].contains(&piece.upos)
        };
        let range = pieces.iter().find(is_content)?.range.clone();
        let mut request = self.request.clone();
        request.wanted.upos = ud::VERB;
        let forms = inflect_word(&text[range.clone()], &request, language);
        let verb = forms
            .into_iter()
            .next()
            .filter(|own| ["VERB", "AUX"].contains(&own.upos()))?;
        let form = [&text[..range.start], verb.form(), &text[range.end..]].concat();
        Some(verb.with_form(form))
    }
}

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
        let inflector = Inflector::new(self, features, &InflectOptions::default())?;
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
        Inflector::new(self, features, options)?.best(self, phrase)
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
        let own = text.get(span.clone()).ok_or_else(|| {
            let length = text.len();
            Error::usage(format!(
                "{span:?} is not a range of whole characters in a text of {length} bytes"
            ))
        })?;
        let has_words = |part: &str| part.chars().any(char::is_alphabetic);
        let has_context = has_words(&text[..span.start]) || has_words(&text[span.end..]);
        let pieces = with_hints(self, text, span);
        let request = FormRequest::base_form();
        let phrase = Phrase::new(own, pieces, has_context, &request, language_of(self)?);
        let form =
            find_groups(&phrase).and_then(|groups| inflect_groups(&phrase, &groups, &request).ok());
        Ok(form.as_ref().map_or(own, Inflection::form).into())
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
