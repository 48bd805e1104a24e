//! The hash function that identifies words and features in files. It is part of the file format,
//! and must never change.

/// A 64-bit name for a sequence of strings and numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub u64);

impl Key {
    /// The initial key for a table that holds only one kind of key.
    pub const PLAIN: Self = Self::new(0);

    /// The key of a string in such a table.
    #[inline]
    pub fn of(text: &str) -> Self {
        Self::PLAIN.text(text)
    }

    /// Starts a key. Different kinds of key in one table take different `kind`s.
    #[inline]
    pub const fn new(kind: u64) -> Self {
        Self(0x243f_6a88_85a3_08d3).number(kind)
    }

    #[inline]
    pub const fn number(self, number: u64) -> Self {
        let product = (self.0 ^ number) as u128 * 0x9e37_79b9_7f4a_7c15;
        Self((product as u64 ^ (product >> 64) as u64).wrapping_add(0x1319_8a2e_0370_7344))
    }

    /// Adds letters one by one.
    #[inline]
    pub fn letters(self, letters: impl Iterator<Item = char>) -> Self {
        letters.fold(self, |key, letter| key.number(letter.into()))
    }

    /// The keys that result from adding the first letter, the first two letters, and so on.
    #[inline]
    pub fn prefixes(self, letters: impl Iterator<Item = char>) -> impl Iterator<Item = Self> {
        letters.scan(self, |key, letter| {
            *key = key.number(letter.into());
            Some(*key)
        })
    }

    #[inline]
    pub fn text(self, text: &str) -> Self {
        let bytes = text.as_bytes();
        let length = bytes.len();
        let mut key = self.number(length as u64);
        // The last read overlaps the one before it, which avoids a loop over single bytes.
        let tail = if let Some(last) = bytes.last_chunk::<8>() {
            for chunk in bytes[..length - 1].as_chunks::<8>().0 {
                key = key.number(u64::from_le_bytes(*chunk));
            }
            u64::from_le_bytes(*last)
        } else if let (Some(first), Some(last)) =
            (bytes.first_chunk::<4>(), bytes.last_chunk::<4>())
        {
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
        } else if length > 0 {
            u64::from(bytes[0]) << 16
                | u64::from(bytes[length / 2]) << 8
                | u64::from(bytes[length - 1])
        } else {
            0
        };
        key.number(tail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_counts() {
        for length in 1..40 {
            let text = "a".repeat(length);
            for at in 0..length {
                let mut other = text.clone();
                other.replace_range(at..=at, "b");
                assert_ne!(Key::of(&text), Key::of(&other));
            }
        }
        assert_ne!(Key::of("ab").text("c"), Key::of("a").text("bc"));
    }
}
