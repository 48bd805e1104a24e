//! The hash keys that identify a word in the segmenter's tables and features. The lengths here are
//! part of the file format.

use crate::base::orthography::lower;
use crate::store::Key;
use crate::store::format::segment_features::SegmenterWordKey;

/// Capitalization is counted by stem, and the stem is this many initial letters. A shorter stem
/// groups more inflected forms together, but also more unrelated words.
const STEM_LETTERS: usize = 6;
/// Only this many letters of a word are hashed, which limits the time spent on a very long word.
const WORD_LETTERS: usize = 32;

pub fn stem_key(form: &str) -> Key {
    lower_case_key(SegmenterWordKey::Stem, form.chars().take(STEM_LETTERS))
}

pub fn word_key(form: &str) -> Key {
    lower_case_key(SegmenterWordKey::Word, form.chars().take(WORD_LETTERS))
}

pub(super) fn suffix_key(form: &str, letters: usize) -> Key {
    lower_case_key(SegmenterWordKey::Suffix, form.chars().rev().take(letters))
}

pub fn truncation_key(start: &str) -> Key {
    lower_case_key(
        SegmenterWordKey::Truncation,
        start.chars().take(WORD_LETTERS),
    )
}

pub fn after_number_key(letters: &str) -> Key {
    lower_case_key(
        SegmenterWordKey::AfterNumber,
        letters.chars().take(WORD_LETTERS),
    )
}

pub fn compound_part_key(part: &str) -> Key {
    lower_case_key(
        SegmenterWordKey::CompoundPart,
        part.chars().take(WORD_LETTERS),
    )
}

/// The case-sensitive key under which [`RuleSet::First`](super::RuleSet::First) stores a multiword
/// token.
#[inline]
pub(super) fn multiword_key(token: &str) -> Key {
    SegmenterWordKey::Multiword.key().text(token)
}

/// Normalizes a character for matching multiword tokens: lower case, with `’` replaced by `'`. The
/// result is always one character, so a folded token stays aligned with the original.
#[inline]
pub(super) fn fold(character: char) -> char {
    if character == '’' {
        '\''
    } else {
        lower(character)
    }
}

pub fn folded(token: &str) -> String {
    token.chars().map(fold).collect()
}

#[inline]
pub fn folded_key(token: &str) -> Key {
    SegmenterWordKey::Folded
        .key()
        .letters(token.chars().map(fold))
}

#[inline]
fn lower_case_key(kind: SegmenterWordKey, characters: impl Iterator<Item = char>) -> Key {
    characters.fold(kind.key(), |key, character| {
        key.number(lower_case(character))
    })
}

/// The code point of a character in lower case. Basic Cyrillic and ASCII skip the Unicode table
/// lookup.
#[inline]
fn lower_case(character: char) -> u64 {
    match character {
        'А'..='Я' => character as u64 + ('а' as u64 - 'А' as u64),
        'а'..='я' => character as u64,
        '\0'..='\x7f' => character.to_ascii_lowercase() as u64,
        _ => character.to_lowercase().next().unwrap_or(character) as u64,
    }
}
