//! One byte for each common letter, which halves the transducer's walk for Cyrillic.

use crate::store::{Array, stored};

/// Stands before the UTF-8 of a letter without a byte of its own.
const ESCAPE: u8 = 0;

#[derive(Clone)]
pub(super) struct Alphabet {
    /// By code point.
    codes: Array<u8>,
}
stored!(Alphabet as alphabet { codes: CODES });

impl Alphabet {
    /// Letters from the commonest down.
    pub fn new(letters: impl Iterator<Item = char>) -> Self {
        let cheap = super::transducer::PACKED_INPUTS;
        let bytes = cheap
            .iter()
            .copied()
            .chain((1..=u8::MAX).filter(|byte| !cheap.contains(byte)));
        let mut codes = Vec::new();
        for (letter, code) in letters.filter(|&letter| letter < '\u{3000}').zip(bytes) {
            codes.resize(codes.len().max(letter as usize + 1), ESCAPE);
            codes[letter as usize] = code;
        }
        Self {
            codes: codes.into(),
        }
    }

    /// The byte of a letter that has one.
    #[inline]
    pub fn code(&self, letter: char) -> Option<u8> {
        self.codes()(letter)
    }

    /// [`Self::code`], for many letters in a row.
    #[inline]
    pub fn codes(&self) -> impl Fn(char) -> Option<u8> {
        let codes = &*self.codes;
        |letter| {
            codes
                .get(letter as usize)
                .copied()
                .filter(|&code| code != ESCAPE)
        }
    }

    /// The letters that have a byte.
    pub fn letters(&self) -> impl Iterator<Item = char> {
        ('\0'..)
            .take(self.codes.len())
            .filter(|&letter| self.code(letter).is_some())
    }

    pub fn encode<'a>(&self, letter: char, buffer: &'a mut [u8; 5]) -> &'a [u8] {
        buffer[0] = self.code(letter).unwrap_or(ESCAPE);
        let length = if buffer[0] == ESCAPE {
            1 + letter.encode_utf8(&mut buffer[1..]).len()
        } else {
            1
        };
        &buffer[..length]
    }
}
