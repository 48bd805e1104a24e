//! The keys under which the segmenter knows a word. The lengths here are part of the file format.

use crate::store::Key;
use crate::store::format::segment_features::SegmenterWordKey;

/// The letters that stand for a word when its capitals are counted. Fewer pool more of its
/// inflected forms, and more keep unrelated words apart.
const STEM_LETTERS: usize = 6;
/// Longer words are known by their start, which bounds the time spent on one.
const WORD_LETTERS: usize = 32;

pub(crate) fn stem_key(form: &str) -> Key {
    lower_case_key(SegmenterWordKey::Stem, form.chars().take(STEM_LETTERS))
}

pub(crate) fn word_key(form: &str) -> Key {
    lower_case_key(SegmenterWordKey::Word, form.chars().take(WORD_LETTERS))
}

pub(super) fn suffix_key(form: &str, letters: usize) -> Key {
    lower_case_key(SegmenterWordKey::Suffix, form.chars().rev().take(letters))
}

#[inline]
pub(crate) fn multiword_key(token: &str) -> Key {
    SegmenterWordKey::Multiword.key().text(token)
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
        _ => character.to_lowercase().next().unwrap_or(character) as u64,
    }
}
