//! Spelling normalization: from a word as it was typed to the string that is looked up.

mod clean;
mod respelling;
mod shape;
mod writing_system;

use std::collections::BTreeMap;

pub use clean::without_look_alikes;
use respelling::Rewrite;
pub(crate) use respelling::{corrections, modernized, unstretched};
use serde::{Deserialize, Serialize};
pub use shape::{Capitals, Shape, TokenKind};
pub(crate) use shape::{is_letter, is_shouted};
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
    pub slips: Vec<Rewrite>,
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
        slips: Vec::new(),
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

/// Whether a text consists only of the letters а to я. Most words in Cyrillic text do, and can then
/// skip the slower character-by-character processing.
#[inline]
pub(crate) fn is_small_cyrillic(text: &str) -> bool {
    const FIRST: u16 = 0xd0b0;
    const LAST: u16 = 0xd18f;
    /// A 1 in each of four 16-bit lanes.
    const LANES: u64 = u64::MAX / 0xffff;
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk::<8>() else {
        let (pairs, rest) = bytes.as_chunks::<2>();
        let is_small = |&pair| (FIRST..=LAST).contains(&u16::from_be_bytes(pair));
        return rest.is_empty() && pairs.iter().all(is_small);
    };
    // Checks four letters at once. The top bit of a lane is set if its letter is out of range.
    let outside = |four: &[u8; 8]| {
        let low_bits = u64::from_be_bytes(*four) ^ (LANES * 0x8000);
        let reaches = |letter: u16| low_bits.wrapping_add(LANES * u64::from(letter.wrapping_neg()));
        low_bits | !reaches(FIRST) | reaches(LAST + 1)
    };
    let fours = bytes.as_chunks::<8>().0.iter();
    let found = fours.fold(outside(last), |found, four| found | outside(four));
    bytes.len().is_multiple_of(2) && found & (LANES * 0x8000) == 0
}

fn push_lower(text: &str, out: &mut String) {
    let mut letters = text.chars();
    out.extend(letters.next().map(lower));
    if is_small_cyrillic(letters.as_str()) {
        out.push_str(letters.as_str())
    } else {
        out.extend(letters.map(lower))
    }
}

/// Lower-cases a letter. The result is always one character, so positions in a word do not shift.
#[inline]
pub fn lower(letter: char) -> char {
    match letter {
        'а'..='џ' => letter,
        'А'..='Я' => char::from_u32(letter as u32 + 32).unwrap_or(letter),
        '\0'..='\x7f' => letter.to_ascii_lowercase(),
        _ => letter.to_lowercase().next().unwrap_or(letter),
    }
}

/// Upper-cases a letter, unless the result would be several characters.
pub(crate) fn upper(letter: char) -> char {
    let mut capitals = letter.to_uppercase();
    if capitals.len() == 1 {
        capitals.next().unwrap_or(letter)
    } else {
        letter
    }
}

/// Lower-cases a text by the default [`WritingSystem`], whatever its language.
pub fn lowered(text: &str) -> String {
    let mut lowered = String::with_capacity(text.len());
    push_lower(text, &mut lowered);
    lowered
}

#[inline]
pub(crate) fn is_capital(letter: char) -> bool {
    lower(letter) != letter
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(flexia_testing::seeded(2000))]

        #[test]
        fn small_cyrillic_is_told_from_its_neighbours(text in "[а-я]{0,9}[ЯаяѐёZ.€]{0,2}[а-я]{0,9}") {
            let expected = text.chars().all(|letter| ('а'..='я').contains(&letter));
            prop_assert_eq!(super::is_small_cyrillic(&text), expected);
        }
    }
}
