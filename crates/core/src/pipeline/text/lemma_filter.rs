//! Choosing the words whose lemmas are wanted, by their parts of speech.

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use crate::base::tag::{EMPTY, UPOS};
use crate::base::{Error, Result};
use crate::model::Model;

/// The content words: UD's open classes without interjections, plus numerals and `X`, which is
/// mostly foreign names.
const CONTENT_WORDS: [&str; 7] = ["NOUN", "VERB", "ADJ", "ADV", "PROPN", "NUM", "X"];

/// Decides which words to keep.
#[derive(Clone, Debug)]
pub struct LemmaFilter {
    /// `None` keeps every part of speech but punctuation.
    parts_of_speech: Option<Vec<String>>,
    punctuation: bool,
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
        })
    }

    #[inline]
    pub(crate) fn keeps(&self, form: &str, upos: &str) -> bool {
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
