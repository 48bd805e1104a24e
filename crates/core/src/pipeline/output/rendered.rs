//! The buffer that a batch is written to.

use std::ops::Range;

use crate::base::Error;

/// The output of one batch.
#[derive(Default)]
pub(crate) struct Rendered {
    pub bytes: Vec<u8>,
    /// Places in `bytes` for sentence numbers, which depend on the batches before.
    pub numbers: Vec<usize>,
    /// An input's number, and what precedes its first sentence.
    pub heading: Option<(usize, String)>,
    pub words: u64,
    pub skipped: Vec<Error>,
    /// What ends the run after `bytes`.
    pub failure: Option<Error>,
}

impl Rendered {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.numbers.clear();
        self.skipped.clear();
        (self.heading, self.words, self.failure) = (None, 0, None);
    }

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, parts: [&str; N]) {
        for part in parts {
            self.bytes.extend_from_slice(part.as_bytes());
        }
    }

    /// Writes a part of a text that is mostly no longer than `N` bytes. Copying `N` and dropping the
    /// rest spares the branches on the length, which cannot be predicted.
    #[inline(always)]
    pub fn put_span<const N: usize>(&mut self, text: &str, span: Range<usize>) {
        let (rest, length) = (&text.as_bytes()[span.start..], span.end - span.start);
        match rest.first_chunk::<N>() {
            Some(chunk) if length <= N => {
                let end = self.bytes.len() + length;
                self.bytes.extend_from_slice(chunk);
                self.bytes.truncate(end);
            }
            _ => self.bytes.extend_from_slice(&rest[..length]),
        }
    }

    #[inline]
    pub fn put_number(&mut self, number: u64) {
        if number >= 10 {
            self.put_number(number / 10);
        }
        self.bytes.push(b'0' + (number % 10) as u8);
    }

    /// Three decimals.
    pub fn put_probability(&mut self, probability: f32) {
        let thousandths = (probability.clamp(0.0, 1.0) * 1000.0).round() as u32;
        let digit = |unit: u32| b'0' + (thousandths / unit % 10) as u8;
        self.bytes
            .extend([digit(1000), b'.', digit(100), digit(10), digit(1)]);
    }

    pub fn put_sentence_number(&mut self) {
        self.numbers.push(self.bytes.len());
    }
}
