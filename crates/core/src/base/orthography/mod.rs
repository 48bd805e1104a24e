//! Spelling normalization: from a word as it was typed to the string that is looked up.

mod clean;
mod letters;
mod respelling;
mod shape;
mod writing_system;

use std::collections::BTreeMap;

pub use clean::without_look_alikes;
pub use letters::is_letter;
pub(crate) use letters::{is_capital, is_small_cyrillic, upper};
pub use letters::{lower, lowered};
use respelling::Rewrite;
pub(crate) use respelling::{corrections, modernized, unstretched};
use serde::{Deserialize, Serialize};
pub(crate) use shape::is_shouted;
pub use shape::{Capitals, Shape, TokenKind};
pub use writing_system::WritingSystem;
pub(crate) use writing_system::ZWNJ;

/// The spelling conventions of one language. A dictionary stores them, and a model adds the writing
/// system that its corpus showed. A "marked" letter is one that people often type without its
/// diacritic, such as Russian ё.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct Orthography {
    /// Pairs of a plain letter and the marked letter that it may also match in the dictionary.
    #[serde(rename = "also", with = "pairs")]
    pub also: Vec<(char, char)>,
    /// Letters replaced before look-up.
    #[serde(rename = "letters")]
    pub letters: BTreeMap<char, char>,
    /// Whole words replaced before look-up.
    #[serde(rename = "words")]
    pub words: BTreeMap<String, String>,
    #[serde(rename = "abbreviations")]
    pub abbreviations: Vec<String>,
    /// Rewrites that turn an obsolete spelling into the modern one. They all apply together.
    #[serde(rename = "obsolete", skip_serializing_if = "Vec::is_empty")]
    pub obsolete: Vec<Rewrite>,
    /// Rewrites that correct common misspellings. Only one applies to a word.
    #[serde(rename = "slips", skip_serializing_if = "Vec::is_empty")]
    pub misspellings: Vec<Rewrite>,
    #[serde(rename = "writing", skip_serializing_if = "WritingSystem::is_default")]
    pub writing: WritingSystem,
}

impl Orthography {
    pub const NEUTRAL: Self = Self {
        also: Vec::new(),
        letters: BTreeMap::new(),
        words: BTreeMap::new(),
        abbreviations: Vec::new(),
        obsolete: Vec::new(),
        misspellings: Vec::new(),
        writing: WritingSystem::DEFAULT,
    };

    /// The form as it is looked up: cleaned and in lower case.
    pub fn normalized(&self, form: &str) -> String {
        self.writing.lowered(&self.cleaned(form))
    }

    /// The marked letter that a plain letter may also match.
    #[inline]
    pub fn marked(&self, letter: char) -> Option<char> {
        let pair = self.also.iter().find(|pair| pair.0 == letter);
        pair.map(|&(_, marked)| marked)
    }

    /// The plain letter that people type for a marked one. The letter case is preserved.
    #[inline]
    pub fn unmarked(&self, letter: char) -> char {
        match self.also.iter().find(|pair| pair.1 == lower(letter)) {
            Some(&(plain, marked)) if marked == letter => plain,
            Some(&(plain, _)) => upper(plain),
            None => letter,
        }
    }

    pub fn without_marks(&self, text: &str) -> String {
        text.chars().map(|letter| self.unmarked(letter)).collect()
    }

    pub fn has_marks(&self, text: &str) -> bool {
        !self.also.is_empty()
            && !self.is_bare(text)
            && text.chars().any(|letter| self.unmarked(letter) != letter)
    }

    /// A fast check. If it returns true, the text consists only of lower-case, unmarked letters. A
    /// result of false proves nothing.
    #[inline]
    pub fn is_bare(&self, text: &str) -> bool {
        is_small_cyrillic(text) && self.also.iter().all(|pair| !('а'..='я').contains(&pair.1))
    }
}

/// Serializes a list of pairs as a map. In memory a list is faster, because it is very short and is
/// searched for every letter of every new word.
mod pairs {
    use super::*;

    pub fn serialize<S: serde::Serializer>(
        pairs: &[(char, char)],
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.collect_map(pairs.iter().copied())
    }

    pub fn deserialize<'a, D: serde::Deserializer<'a>>(
        deserializer: D,
    ) -> Result<Vec<(char, char)>, D::Error> {
        BTreeMap::deserialize(deserializer).map(Vec::from_iter)
    }
}
