//! The keys under which the segmenter knows a word. The lengths here are part of the file format.

use crate::base::orthography::lower;
use crate::store::Key;
use crate::store::format::segment_features::SegmenterWordKey;

/// The letters that stand for a word when its capitals are counted. Fewer pool more of its
/// inflected forms, and more keep unrelated words apart.
const STEM_LETTERS: usize = 6;
/// Longer words are known by their start, which bounds the time spent on one.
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

pub fn compound_part_key(part: &str) -> Key {
    lower_case_key(
        SegmenterWordKey::CompoundPart,
        part.chars().take(WORD_LETTERS),
    )
}

/// How the first rule set knows a multiword token.
#[inline]
pub(super) fn multiword_key(token: &str) -> Key {
    SegmenterWordKey::Multiword.key().text(token)
}

/// One character for one, in the spelling under which multiword tokens are learned.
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

/// The code of a character's small letter. Basic Cyrillic is spared the search in Unicode's tables.
#[inline]
fn lower_case(character: char) -> u64 {
    match character {
        'А'..='Я' => character as u64 + ('а' as u64 - 'А' as u64),
        'а'..='я' => character as u64,
        '\0'..='\x7f' => character.to_ascii_lowercase() as u64,
        _ => character.to_lowercase().next().unwrap_or(character) as u64,
    }
}
