//! Applies one request to any number of words and phrases.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::language::Language;
use super::phrase::{
    PhrasePiece, PieceKind, TaggedPhrase, WordCache, find_groups, inflect_groups, split, with_hints,
};
use super::request::{FormRequest, InflectOptions};
use super::single_word::inflect_word;
use crate::base::orthography::{Capitals, is_letter};
use crate::base::{Error, Result};
use crate::dictionary::grammar::bundle::ud;
use crate::model::{Inflection, Model};
use crate::tagger::{Options, Tagger};

/// The results for this many single words are remembered.
const MAX_CACHED_WORDS: usize = 100_000;

/// A request that has been checked. It remembers the words that it has met, so one should serve a
/// whole batch. The tagger that its methods take must have the same model and options.
pub struct Inflector<'a> {
    language: Language<'a>,
    request: FormRequest,
    features: String,
    phrase_words: WordCache<'a>,
    single_words: FxHashMap<String, String>,
}

impl<'a> Inflector<'a> {
    pub fn new(
        model: &'a Model,
        tagging: &'a Options,
        features: &str,
        options: &InflectOptions,
    ) -> Result<Self> {
        let mut inflector = Self::normalizing(model, tagging)?;
        inflector.request = FormRequest::parse(features, options, &inflector.language)?;
        inflector.features = features.into();
        Ok(inflector)
    }

    /// An inflector for [`Self::span`] that gives dictionary forms.
    pub fn normalizing(model: &'a Model, tagging: &'a Options) -> Result<Self> {
        Ok(Self {
            language: Language::new(model, tagging)?,
            request: FormRequest::base_form(),
            features: String::new(),
            phrase_words: WordCache::default(),
            single_words: FxHashMap::default(),
        })
    }

    /// Whether the request is for all forms.
    pub fn is_for_paradigm(&self) -> bool {
        self.request.is_for_paradigm()
    }

    /// Whether a text is inflected as one word, without looking for a head or a name.
    pub fn is_single_word(&self, text: &str) -> bool {
        let (options, dictionary) = (&self.request.options, self.language.dictionary);
        let word = self.language.model.plain_lemma(text.trim());
        let is_one_piece =
            || matches!(&split(word, dictionary)[..], [own] if own.range.len() == word.len());
        options.count.is_none()
            && !options.is_name
            && (!word.contains(' ') && is_one_piece() || dictionary.has(word))
    }

    /// The forms that fit the request, with the best first. It is an error if there are none.
    pub fn forms(&self, tagger: &mut Tagger, text: &str) -> Result<Vec<Inflection>> {
        let found = match self.is_single_word(text) {
            true => self.word_forms(tagger, text),
            false => self.phrase_forms(tagger, text),
        };
        self.at_least_one(text, found)
    }

    /// The best of [`Self::forms`].
    pub fn best(&mut self, tagger: &mut Tagger, text: &str) -> Result<String> {
        if let Some(form) = self.single_words.get(text) {
            return Ok(form.clone());
        } else if !self.is_single_word(text) {
            let forms = self.at_least_one(text, self.phrase_forms(tagger, text))?;
            return Ok(forms[0].form().into());
        }
        let forms = self.at_least_one(text, self.word_forms(tagger, text))?;
        if self.single_words.len() < MAX_CACHED_WORDS {
            self.single_words
                .insert(text.into(), forms[0].form().into());
        }
        Ok(forms[0].form().into())
    }

    /// The phrase at a range of bytes in the requested form, or as it is if it has no such form. The
    /// text around it is its context.
    pub fn span(&self, tagger: &mut Tagger, text: &str, span: Range<usize>) -> Result<String> {
        let own = text.get(span.clone()).ok_or_else(|| {
            let length = text.len();
            Error::usage(format!(
                "{span:?} is not a range of whole characters in a text of {length} bytes"
            ))
        })?;
        let has_context = text[..span.start]
            .chars()
            .chain(text[span.end..].chars())
            .any(is_letter);
        let phrase = self.phrase(own, with_hints(tagger, text, span), has_context);
        let inflect = |groups: Vec<_>| inflect_groups(&phrase, &groups, &self.request).ok();
        let form = find_groups(&phrase).and_then(inflect);
        Ok(form.as_ref().map_or(own, Inflection::form).into())
    }

    fn at_least_one(
        &self,
        text: &str,
        found: Result<Vec<Inflection>, String>,
    ) -> Result<Vec<Inflection>> {
        let reason = match found {
            Ok(forms) if !forms.is_empty() => return Ok(forms),
            Ok(_) => String::new(),
            Err(reason) => format!(": {reason}"),
        };
        let features = &self.features;
        let with = if features.is_empty() { "" } else { " with " };
        Err(Error::usage(format!(
            "found no form of {text:?}{with}{features}{reason}"
        )))
    }

    fn word_forms(&self, tagger: &mut Tagger, text: &str) -> Result<Vec<Inflection>, String> {
        let word = self.language.model.plain_lemma(text.trim());
        let forms = inflect_word(word, &self.request, &self.language);
        // An unknown acronym is a phrase whose head does not change.
        if forms.is_empty() && Capitals::of(word) == Capitals::All {
            return self.phrase_forms(tagger, text);
        }
        let (before, after) = (
            &text[..text.len() - text.trim_start().len()],
            &text[text.trim_end().len()..],
        );
        let spaced = |own: Inflection| {
            let form = [before, own.form(), after].concat();
            own.with_form(form)
        };
        Ok(forms.into_iter().map(spaced).collect())
    }

    fn phrase<'t>(
        &'t self,
        text: &'t str,
        pieces: Vec<PhrasePiece>,
        has_context: bool,
    ) -> TaggedPhrase<'t, 'a> {
        TaggedPhrase::new(
            text,
            pieces,
            has_context,
            &self.request,
            (self.language, &self.phrase_words),
        )
    }

    /// The error is the reason why the phrase has no such form.
    fn phrase_forms(&self, tagger: &mut Tagger, text: &str) -> Result<Vec<Inflection>, String> {
        let request = &self.request;
        let pieces = match request.options.is_name {
            true => split(text, self.language.dictionary),
            false => with_hints(tagger, text, 0..text.len()),
        };
        if let Some(form) = self.verb_phrase(text, &pieces) {
            return Ok(vec![form]);
        }
        let phrase = self.phrase(text, pieces, false);
        let groups = find_groups(&phrase).ok_or("it is not a noun phrase")?;
        if !request.is_for_paradigm() {
            return Ok(vec![inflect_groups(&phrase, &groups, request)?]);
        }
        let columns = self
            .language
            .rules
            .columns
            .iter()
            .map(|column| FormRequest {
                wanted: column.bundle.clone(),
                ..request.clone()
            });
        let forms = columns.filter_map(|request| inflect_groups(&phrase, &groups, &request).ok());
        Ok(forms.collect())
    }

    /// Conjugates a phrase that starts with a verb, if the request is one for a verb.
    fn verb_phrase(&self, text: &str, pieces: &[PhrasePiece]) -> Option<Inflection> {
        let is_asked = |name| self.request.wanted.get(name).is_some();
        let is_verbal = [ud::TENSE, ud::MOOD, ud::PERSON, ud::VERB_FORM]
            .into_iter()
            .any(is_asked);
        if !is_verbal || is_asked(ud::CASE) {
            return None;
        }
        let is_content = |piece: &&PhrasePiece| {
            piece.kind == PieceKind::Word && ![ud::ADV, ud::PART].contains(&piece.upos)
        };
        let range = pieces.iter().find(is_content)?.range.clone();
        let mut request = self.request.clone();
        request.wanted.upos = ud::VERB;
        let forms = inflect_word(&text[range.clone()], &request, &self.language);
        let verb = forms
            .into_iter()
            .next()
            .filter(|own| ["VERB", "AUX"].contains(&own.upos()))?;
        let form = [&text[..range.start], verb.form(), &text[range.end..]].concat();
        Some(verb.with_form(form))
    }
}
