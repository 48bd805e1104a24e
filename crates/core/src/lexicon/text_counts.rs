//! Counts from plain text: how frequent the dictionary's lexemes are, and which other words exist.

use crate::dictionary::{Dictionary, Entries, Entry};
use crate::store::{Array, Index, Key, Strings, stored};

// These three are part of the model format.
/// The count that is assumed for a lexeme that does not occur in the text.
pub const UNSEEN_LEXEME: f32 = 0.3;
/// The probability that a name is written in lower case, or that another word is capitalized inside
/// a sentence.
pub const WRONG_CASE: f32 = 0.01;
/// The minimum share of an entry, which keeps the tags of a very rare entry among the candidates.
const MIN_ENTRY_SHARE: f32 = 0.04;

/// A lexeme's occurrences are shared among its forms in proportion to the weights of their tags.
#[derive(Clone)]
pub struct TextCounts {
    /// Maps a [`lexeme_key`] to its count, stored as the bits of an `f32`. Only lexemes that share
    /// a form with another lexeme are included.
    pub lexemes: Index,
    /// Indexed by dictionary tag.
    pub tag_weights: Array<f32>,
    /// The sum of the weights of each paradigm's tags.
    pub paradigm_weights: Array<f32>,
    /// The counts of the words that are not in the dictionary and occurred more than once.
    pub words: Index,
    /// Maps the key of the bare lemma of a noun that is almost never singular to a row of
    /// `plurals`.
    pub plural_nouns: Index,
    pub plurals: Strings,
}
stored!(TextCounts as text_counts {
    lexemes: LEXEMES,
    tag_weights: TAG_WEIGHTS,
    paradigm_weights: PARADIGM_WEIGHTS,
    words: WORDS,
    plural_nouns: PLURAL_NOUNS,
    plurals: PLURALS,
});

pub fn lexeme_key(stem: &str, paradigm: usize) -> Key {
    Key::new(paradigm as u64).text(stem)
}

impl TextCounts {
    pub fn word_count(&self, word: Key) -> u32 {
        self.words.get(word).unwrap_or(0)
    }

    /// The plural that serves as the lemma of a noun, if its singular is hardly in use.
    #[inline]
    pub fn plural_lemma(&self, lemma: Key) -> Option<&str> {
        let row = self.plural_nouns.get(lemma)?;
        Some(self.plurals.get(row as usize)).filter(|plural| !plural.is_empty())
    }

    /// Weights a word's entries by their frequency, if they have different lemmas. The tagger can
    /// then prefer a common lexeme to a rare one even if neither occurred in the corpus.
    #[inline]
    pub(super) fn weigh_entries(
        &self,
        dictionary: &Dictionary,
        entries: &mut Entries,
        may_be_name: bool,
    ) {
        if entries.unique_dictionary_lemma().is_some() {
            return;
        }
        let weight = |entries: &Entries, entry: &Entry| {
            let is_miscased = may_be_name && !dictionary.is_name(entries, entry);
            let expected = self.expected_count(dictionary, (entries, entry), |_| 1.0);
            if is_miscased {
                expected * WRONG_CASE
            } else {
                expected
            }
        };
        entries.set_shares(weight, |ratio| ratio.sqrt().max(MIN_ENTRY_SHARE));
    }

    /// The expected count in the text of a word as this entry. Each of the entry's dictionary tags
    /// is weighted by `share`.
    pub fn expected_count(
        &self,
        dictionary: &Dictionary,
        (entries, entry): (&Entries, &Entry),
        share: impl Fn(u32) -> f32,
    ) -> f32 {
        let weight = |weights: &[f32], at: usize| weights.get(at).copied().unwrap_or(1.0);
        let paradigm = dictionary.paradigm_number(entry.cell);
        let tags = dictionary.tags(entry.cell).iter();
        let own: f32 = tags
            .map(|&tag| weight(&self.tag_weights, tag as usize) * share(tag))
            .sum();
        let count = self.lexeme_count(dictionary, (entries, entry));
        count * own / weight(&self.paradigm_weights, paradigm)
    }

    /// The count in the text of all the forms of an entry's lexeme, if it has a homograph.
    pub fn lexeme_count(
        &self,
        dictionary: &Dictionary,
        (entries, entry): (&Entries, &Entry),
    ) -> f32 {
        let key = lexeme_key(entries.stem(entry), dictionary.paradigm_number(entry.cell));
        self.lexemes.get(key).map_or(0.0, f32::from_bits) + UNSEEN_LEXEME
    }
}
