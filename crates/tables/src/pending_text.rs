//! The read buffer of the CSV reader.

use flexia_core::base::Result;
use flexia_core::io::{Chunks, MAX_LINE, count_lines};

/// The separator and the header are detected from this many bytes, unless the first row is longer.
pub(super) const SAMPLE_LENGTH: usize = 256 << 10;

/// The decoded text of an input that has been read but not yet consumed.
pub(super) struct PendingText {
    chunks: Chunks<'static>,
    buffer: Vec<u8>,
    /// How many bytes of `buffer` have been consumed.
    consumed: usize,
    /// Whether rows end in a carriage return alone, which is then replaced by a line feed.
    converts_returns: bool,
    pub ended: bool,
    /// The number of the line on which the pending text starts.
    pub line: u64,
}

impl PendingText {
    /// Reads at least the first line, and far enough to know the encoding and the line ends.
    pub fn new(chunks: Chunks<'static>) -> Result<Self> {
        let mut text = Self {
            chunks,
            buffer: Vec::new(),
            consumed: 0,
            converts_returns: false,
            ended: false,
            line: 1,
        };
        text.fill_until(|_, fresh| fresh.contains(&b'\n'))?;
        // The encoding decides whether the output starts with a byte-order mark.
        text.fill_until(|text, _| text.chunks.is_plain_utf8().is_some())?;
        // `Chunks` converts the line ends of classic Mac OS, but not in a file that also has line
        // feeds. Excel for Mac writes those inside quoted cells.
        if unquoted_line_ends(text.bytes()).next() == Some(b'\r') {
            text.fill(SAMPLE_LENGTH)?;
            let balance = |end| if end == b'\r' { 1_i64 } else { -1 };
            text.converts_returns = unquoted_line_ends(text.bytes()).map(balance).sum::<i64>() > 0;
            text.convert_returns(0);
        }
        Ok(text)
    }

    pub fn name(&self) -> &str {
        self.chunks.name()
    }

    /// Whether the input has a byte-order mark or an encoding other than UTF-8.
    pub fn needs_byte_order_mark(&self) -> bool {
        self.chunks.is_plain_utf8() == Some(false)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// At most `length` bytes, and whether they are all that is left of the input.
    pub fn sample(&self, length: usize) -> (&[u8], bool) {
        let bytes = self.bytes();
        (
            &bytes[..bytes.len().min(length)],
            self.ended && bytes.len() <= length,
        )
    }

    pub fn consume(&mut self, length: usize) {
        self.line += count_lines(&self.bytes()[..length]);
        self.consumed += length;
    }

    /// Reads until `length` bytes are pending or the input ends.
    pub fn fill(&mut self, length: usize) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.consumed));
        let (start, mut chunk) = (self.buffer.len(), Vec::new());
        while !self.ended && self.buffer.len() < length {
            self.ended = self.chunks.pending().is_empty() && !self.chunks.read()?;
            self.chunks.take(self.chunks.pending().len(), &mut chunk);
            self.buffer.extend_from_slice(&chunk);
        }
        self.convert_returns(start);
        Ok(())
    }

    /// Reads until `is_enough` accepts the newly read bytes, or the row length limit is reached.
    fn fill_until(&mut self, is_enough: impl Fn(&Self, &[u8]) -> bool) -> Result<()> {
        let mut seen = 0;
        while !self.ended && seen <= MAX_LINE && !is_enough(self, &self.bytes()[seen..]) {
            seen = self.bytes().len();
            self.fill(seen + 1)?;
        }
        Ok(())
    }

    fn convert_returns(&mut self, start: usize) {
        if self.converts_returns {
            for at in start..self.buffer.len() {
                if self.buffer[at] == b'\r' && self.buffer.get(at + 1) != Some(&b'\n') {
                    self.buffer[at] = b'\n';
                }
            }
        }
    }
}

/// The last byte of each line end outside quotes: a line feed, or a carriage return that has none.
fn unquoted_line_ends(text: &[u8]) -> impl Iterator<Item = u8> {
    let mut is_quoted = false;
    memchr::memchr3_iter(b'"', b'\r', b'\n', text).filter_map(move |at| {
        is_quoted ^= text[at] == b'"';
        match text[at..] {
            [b'"', ..] | [b'\r', b'\r' | b'\n', ..] => None,
            _ => (!is_quoted).then_some(text[at]),
        }
    })
}
