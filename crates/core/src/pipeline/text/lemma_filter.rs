//! Choosing the words whose lemmas are wanted, by their parts of speech and by a list of stop words.

use rustc_hash::FxHashSet;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::base::tag::{EMPTY, UPOS, feature};
use crate::base::{Error, Result};
use crate::model::Model;
use crate::tagger::Reading;

/// The content words: UD's open classes without interjections, plus numerals and `X`, which is
/// mostly foreign names.
const CONTENT_WORDS: [&str; 7] = ["NOUN", "VERB", "ADJ", "ADV", "PROPN", "NUM", "X"];

/// What is done with negative words such as `не`, which have the feature `Polarity=Neg`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Negation {
    /// They are kept, whatever else the filter says.
    Keep,
    /// A negative particle is joined to the lemma of the word that it negates. Others are kept.
    Join,
}

impl std::str::FromStr for Negation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "keep" => Ok(Self::Keep),
            "join" => Ok(Self::Join),
            _ => Err(Error::usage(format!(
                "expected the negation keep or join, found {name:?}"
            ))),
        }
    }
}

/// What a word means for the negation in its clause.
#[derive(PartialEq)]
pub(super) enum NegationRole {
    /// A negative particle.
    Negator,
    /// A word that a preceding particle negates.
    Target,
    /// Punctuation.
    ClauseEnd,
    None,
}

impl NegationRole {
    pub fn of(form: &str, reading: &Reading) -> Self {
        match reading.upos() {
            "PART" if is_negative(reading) => Self::Negator,
            upos if CONTENT_WORDS.contains(&upos) => Self::Target,
            // A quote may stand between the particle and its word.
            upos if is_punctuation(form, upos) && !form.starts_with(['"', '«', '„', '“']) => {
                Self::ClauseEnd
            }
            _ => Self::None,
        }
    }
}

fn is_negative(reading: &Reading) -> bool {
    feature(reading.feats(), "Polarity") == Some("Neg")
}

/// Decides which words to keep.
#[derive(Clone, Debug)]
pub struct LemmaFilter {
    /// `None` keeps every part of speech but punctuation.
    parts_of_speech: Option<Vec<String>>,
    punctuation: bool,
    /// Without capitals and marked letters.
    stop_words: FxHashSet<String>,
    pub(super) negation: Option<Negation>,
}

impl LemmaFilter {
    /// Keeps the words whose UPOS is in `pos`, if that is given. With `content_words`, they must
    /// also be content words. With `punctuation`, punctuation is kept in any case.
    ///
    /// # Errors
    ///
    /// If a part of speech is neither in UD nor in the model, or the model's tags do not allow this
    /// filter.
    pub fn new(
        model: &Model,
        pos: Option<&[String]>,
        content_words: bool,
        punctuation: bool,
    ) -> Result<Self> {
        let mut kept = None;
        if pos.is_some() || content_words {
            let own = parts_of_speech(model);
            let has_ud_tags = own.iter().any(|upos| UPOS.contains(upos));
            if own.is_empty() || content_words && !has_ud_tags {
                return Err(Error::usage(
                    "this model has no universal parts of speech to choose words by",
                ));
            }
            let known = if has_ud_tags { &UPOS[..] } else { &own };
            let spelled = |name: &String| {
                let mut names = known.iter().chain(&own);
                let found = names.find(|upos| upos.eq_ignore_ascii_case(name.trim()));
                found.copied().ok_or_else(|| {
                    Error::usage(format!(
                        "unknown part of speech {name:?}: expected some of {}",
                        known.join(", ")
                    ))
                })
            };
            let mut names = match pos {
                Some(names) => names.iter().map(spelled).collect::<Result<_>>()?,
                None => CONTENT_WORDS.to_vec(),
            };
            names.retain(|name| !content_words || CONTENT_WORDS.contains(name));
            kept = Some(Vec::from_iter(names.into_iter().map(String::from)));
        }
        Ok(Self {
            parts_of_speech: kept,
            punctuation,
            stop_words: FxHashSet::default(),
            negation: None,
        })
    }

    /// Also drops each word whose form or lemma is one of `words`. Capitals and marked letters such
    /// as ё are ignored.
    pub fn stop_words(mut self, model: &Model, words: &[String]) -> Self {
        let lexicon = model.lexicon();
        let bare = |word: &String| {
            lexicon
                .corpus
                .summary
                .bare(word.trim(), lexicon.orthography())
        };
        self.stop_words.extend(words.iter().map(bare));
        self
    }

    /// # Errors
    ///
    /// If the model's tags do not mark negation.
    pub fn negation(self, model: &Model, negation: Option<Negation>) -> Result<Self> {
        let mut tags = model.lexicon().tags.iter();
        if negation.is_some()
            && !tags.any(|(_, tag)| feature(&tag.feats, "Polarity") == Some("Neg"))
        {
            return Err(Error::usage(
                "this model cannot recognize negation, because none of its tags has Polarity=Neg",
            ));
        }
        Ok(Self { negation, ..self })
    }

    /// `buffer` is scratch memory.
    #[inline]
    pub(super) fn keeps(&self, form: &str, reading: &Reading, buffer: &mut String) -> bool {
        let mut is_stop_word = |word: &str| {
            let lexicon = reading.model().lexicon();
            buffer.clear();
            lexicon
                .corpus
                .summary
                .push_bare(word, lexicon.orthography(), buffer);
            self.stop_words.contains(buffer)
        };
        let is_wanted = self.keeps_part_of_speech(form, reading.upos())
            && (self.stop_words.is_empty()
                || !is_stop_word(reading.plain_lemma()) && !is_stop_word(form));
        is_wanted || self.negation.is_some() && is_negative(reading)
    }

    #[inline]
    fn keeps_part_of_speech(&self, form: &str, upos: &str) -> bool {
        match &self.parts_of_speech {
            None => self.punctuation || !is_punctuation(form, upos),
            Some(kept) => {
                kept.iter().any(|kept| kept == upos)
                    || self.punctuation && is_punctuation(form, upos)
            }
        }
    }
}

/// The distinct values of UPOS among a model's tags.
fn parts_of_speech(model: &Model) -> Vec<&str> {
    let tags = model.lexicon().tags.iter();
    let mut names = Vec::from_iter(tags.map(|(_, tag)| tag.upos.as_str()));
    names.sort_unstable();
    names.dedup();
    names.retain(|&name| name != EMPTY);
    names
}

/// For a model whose tags are not UD's, the word's characters decide whether it is punctuation.
#[inline]
fn is_punctuation(form: &str, upos: &str) -> bool {
    let is_mark = |character: char| {
        !matches!(character, 'А'..='я' | 'A'..='Z' | 'a'..='z')
            && character.general_category_group() == GeneralCategoryGroup::Punctuation
    };
    upos == "PUNCT" || form.chars().all(is_mark) && !UPOS.contains(&upos)
}
