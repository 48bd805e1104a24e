//! Everything that inflection knows about a language.

use crate::base::{Error, Result};
use crate::dictionary::Dictionary;
use crate::dictionary::grammar::rules::GrammarRules;
use crate::dictionary::grammar::slots::SlotTables;
use crate::model::Model;
use crate::tagger::Options;

#[derive(Clone, Copy)]
pub(super) struct Language<'a> {
    pub model: &'a Model,
    pub dictionary: &'a Dictionary,
    pub rules: &'a GrammarRules,
    pub tables: &'a SlotTables,
    /// They hold the user's dictionary.
    pub options: &'a Options,
}

impl<'a> Language<'a> {
    pub fn new(model: &'a Model, options: &'a Options) -> Result<Self> {
        let dictionary = model.dictionary().filter(|own| own.is_mapped());
        let dictionary = dictionary
            .ok_or_else(|| Error::usage("inflection needs a dictionary with a mapping to UD"))?;
        Ok(Self {
            model,
            dictionary,
            rules: &dictionary.grammar().rules,
            tables: dictionary.slot_tables(),
            options,
        })
    }

    /// A word as it is looked up.
    pub fn lowered(&self, word: &str) -> String {
        let orthography = self.dictionary.orthography();
        match orthography.is_clean(word) {
            true => self.dictionary.lowered(word),
            false => orthography.normalized(word),
        }
    }

    /// Whether a word is a participle that stands for a person, and takes an object.
    pub fn takes_object(&self, lower: &str) -> bool {
        let stems = &self.rules.phrases.governing;
        stems.iter().any(|stem| lower.starts_with(stem))
    }

    /// Whether two words differ at most in capitals and marked letters.
    pub fn is_same_word(&self, word: &str, other: &str) -> bool {
        word == other || self.folded(word).eq(self.folded(other))
    }

    /// The number of letters with which two words begin alike, apart from capitals and marks.
    pub fn shared_letters(&self, word: &str, other: &str) -> usize {
        let pairs = self.folded(word).zip(self.folded(other));
        pairs.take_while(|(a, b)| a == b).count()
    }

    pub fn folded(&self, word: &str) -> impl Iterator<Item = char> {
        let orthography = self.dictionary.orthography();
        let letters = orthography.writing.lower_chars(word);
        letters.map(|letter| orthography.unmarked(letter))
    }
}
