//! A one-byte encoding of the dictionary's most frequent letters. For Cyrillic it halves the number
//! of transducer steps, compared with UTF-8.

use crate::store::{Array, stored};

/// A letter that has no one-byte code is encoded as this byte followed by its UTF-8.
const ESCAPE: u8 = 0;

#[derive(Clone)]
pub(super) struct Alphabet {
    /// The code of each letter, indexed by code point.
    codes: Array<u8>,
}
stored!(Alphabet as alphabet { codes: CODES });

impl Alphabet {
    /// `letters` must be sorted with the most frequent first. The first ones get the bytes that the
    /// transducer stores most compactly.
    pub fn new(letters: impl Iterator<Item = char>) -> Self {
        let compact = super::transducer::COMMON_INPUTS;
        let bytes = compact
            .iter()
            .copied()
            .chain((1..=u8::MAX).filter(|byte| !compact.contains(byte)));
        let mut codes = Vec::new();
        for (letter, code) in letters.filter(|&letter| letter < '\u{3000}').zip(bytes) {
            codes.resize(codes.len().max(letter as usize + 1), ESCAPE);
            codes[letter as usize] = code;
        }
        Self {
            codes: codes.into(),
        }
    }

    /// The one-byte code of a letter, if it has one.
    #[inline]
    pub fn code(&self, letter: char) -> Option<u8> {
        self.codes()(letter)
    }

    /// [`Self::code`] as a closure, which is faster for many letters in a row.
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

    /// The letters that have a one-byte code.
    pub fn letters(&self) -> impl Iterator<Item = char> {
        ('\0'..)
            .take(self.codes.len())
            .filter(|&letter| self.code(letter).is_some())
    }

    /// A function that reverses [`Self::encode`] for a whole word.
    pub fn decoder(&self) -> impl Fn(&[u8]) -> String {
        let mut letters = [char::REPLACEMENT_CHARACTER; 256];
        for letter in self.letters() {
            letters[usize::from(self.codes[letter as usize])] = letter;
        }
        move |mut key| {
            let mut word = String::new();
            while let Some((&code, rest)) = key.split_first() {
                let escaped =
                    (code == ESCAPE).then(|| rest.utf8_chunks().next()?.valid().chars().next());
                let escaped = escaped.flatten();
                word.push(escaped.unwrap_or(letters[usize::from(code)]));
                key = &rest[escaped.map_or(0, char::len_utf8)..];
            }
            word
        }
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
