//! How the corpus writes a word: with a capital or without, with a dot of its own or not.

use std::ops::{Add, Sub};

use crate::store::Key;

/// Letters of a word that stand for it when its capitals are counted, so that its inflected forms count together.
const STEM: usize = 6;

/// Three counts. For a [`stem`] they are: in small letters, capitalized inside a sentence, and first in one.
/// For a [`word`]: without a dot, with a dot of its own, and with that dot last in a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Usage(pub [u32; 3]);

impl Usage {
    /// Ten bits for each count. Large ones keep their proportions.
    pub fn pack(self) -> u32 {
        let scale = self.0.into_iter().max().unwrap_or(0) / 1024 + 1;
        self.0.iter().fold(0, |bits, count| {
            bits << 10 | count.div_ceil(scale).min(1023)
        })
    }

    pub fn unpack(bits: u32) -> Self {
        Self([20, 10, 0].map(|shift| bits >> shift & 1023))
    }

    pub fn capital(self) -> Capital {
        match self.0 {
            [0, 0, 0] => Capital::Unseen,
            [0, 0, _] => Capital::OnlyFirst,
            [small, inside, first] if first > 3 * inside + 2 && small > inside => Capital::Opener,
            [small, inside, _] if small > 8 * inside => Capital::Rare,
            [small, inside, _] if small > inside => Capital::Mixed,
            [0, ..] => Capital::Always,
            _ => Capital::Usual,
        }
    }

    /// Whether the corpus shows this abbreviation at the end of sentences.
    pub fn may_end_sentence(self) -> bool {
        self.0[2] * 8 > self.0[1]
    }

    pub fn mostly_ends_sentence(self) -> bool {
        self.0[2] * 3 >= self.0[1]
    }

    pub fn dot(self) -> Dot {
        match self.0 {
            [_, 0, _] => Dot::Never,
            [bare, dotted, _] if bare > dotted => Dot::Sometimes,
            _ => Dot::Usually,
        }
    }
}

impl Add for Usage {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|count| self.0[count] + other.0[count]))
    }
}

impl Sub for Usage {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1, 2].map(|count| self.0[count] - other.0[count]))
    }
}

/// How common a capital is on a word inside a sentence. The numbers name features in model files.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Capital {
    /// Its capital nearly always marks the start of a sentence.
    Opener = 0,
    Rare = 1,
    Mixed = 2,
    OnlyFirst = 3,
    Unseen = 4,
    Usual = 5,
    Always = 6,
}

/// How often a word is an abbreviation with a dot. The numbers name features in model files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dot {
    Never = 0,
    Sometimes = 1,
    Usually = 2,
}

/// Names the characters in small letters.
#[inline]
pub(super) fn folded(kind: u64, characters: impl Iterator<Item = char>) -> Key {
    characters.fold(Key::new(kind), |key, character| {
        key.number(match character {
            'А'..='Я' => character as u64 + 32,
            'а'..='я' => character as u64,
            _ => character.to_lowercase().next().unwrap_or(character) as u64,
        })
    })
}

pub(super) fn stem(form: &str) -> Key {
    folded(1, form.chars().take(STEM))
}

pub(super) fn word(form: &str) -> Key {
    folded(2, form.chars().take(32))
}

/// Names the last letters of a form.
pub(super) fn ending(form: &str, letters: usize) -> Key {
    folded(3, form.chars().rev().take(letters))
}
