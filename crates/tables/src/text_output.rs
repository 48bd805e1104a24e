//! Buffered output of text.

use std::io::Write;

use flexia_core::base::{Error, Result};

/// A text output that is buffered and flushed once for each batch.
pub(super) struct TextOutput<'a> {
    pub name: &'a str,
    pub pending: Vec<u8>,
    stream: &'a mut (dyn Write + Send),
}

impl<'a> TextOutput<'a> {
    pub fn new(stream: &'a mut (dyn Write + Send), name: &'a str) -> Self {
        Self {
            name,
            pending: Vec::new(),
            stream,
        }
    }

    #[inline]
    pub fn put(&mut self, text: &str) {
        self.pending.extend_from_slice(text.as_bytes());
    }

    pub fn flush(&mut self) -> Result<()> {
        let written = self.stream.write_all(&self.pending);
        self.pending.clear();
        let flushed = written.and_then(|()| self.stream.flush());
        flushed.map_err(|error| Error::io(self.name, &error))
    }
}
