//! The buffer that a batch is written to.

use std::ops::Range;

use crate::base::Error;

/// The start of an element of the vertical format that may span several batches.
pub(crate) enum RegionStart {
    Document {
        /// The number of the input.
        input: usize,
        /// Whether the input says that a document starts. If not, an open document continues.
        is_explicit: bool,
        tag: String,
    },
    Paragraph,
}

/// The output of one batch.
#[derive(Default)]
pub(crate) struct Rendered {
    pub bytes: Vec<u8>,
    /// The positions in `bytes` where sentence numbers are inserted later, since they depend on the
    /// preceding batches. Each has a flag that is false if the previous number is repeated.
    pub numbers: Vec<(usize, bool)>,
    /// The positions in `bytes` where tags are inserted later, for the same reason.
    pub regions: Vec<(usize, RegionStart)>,
    /// The number of an input, and the comment to write before its first sentence.
    pub heading: Option<(usize, String)>,
    pub words: u64,
    pub skipped: Vec<Error>,
    /// An error that ends the run once `bytes` is written.
    pub failure: Option<Error>,
}

impl Rendered {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.numbers.clear();
        self.regions.clear();
        self.skipped.clear();
        (self.heading, self.words, self.failure) = (None, 0, None);
    }

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, parts: [&str; N]) {
        for part in parts {
            self.bytes.extend_from_slice(part.as_bytes());
        }
    }

    /// Writes a span that is usually at most `N` bytes long. Copying exactly `N` bytes and
    /// truncating avoids unpredictable branches on the length.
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

    /// Writes a probability with three decimals.
    pub fn put_probability(&mut self, probability: f32) {
        let thousandths = (probability.clamp(0.0, 1.0) * 1000.0).round() as u32;
        let digit = |unit: u32| b'0' + (thousandths / unit % 10) as u8;
        self.bytes
            .extend([digit(1000), b'.', digit(100), digit(10), digit(1)]);
    }

    pub fn put_sentence_number(&mut self) {
        self.numbers.push((self.bytes.len(), true));
    }

    pub fn repeat_sentence_number(&mut self) {
        self.numbers.push((self.bytes.len(), false));
    }
}
