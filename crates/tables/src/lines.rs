//! Plain text, line for line.

use std::io::Write;

use flexia_core::base::{Error, Result};
use flexia_core::io::{Chunks, Unit, trim_line, utf8};
use flexia_core::pipeline::LemmaLists;

use super::records::{RecordLayout, RecordReader, RecordRole, RecordWriter, Records};

/// Calls `each` with the number and the text of each line of a chunk, up to one that is not UTF-8.
/// The text has its line end.
pub(super) fn for_each_line(
    chunk: &[u8],
    name: &str,
    first: u64,
    mut each: impl FnMut(u64, &str) -> Result<()>,
) -> Result<()> {
    let mut start = 0;
    for (number, end) in (first..).zip(memchr::memchr_iter(b'\n', chunk)) {
        let line = &chunk[std::mem::replace(&mut start, end + 1)..=end];
        each(number, utf8(line, name, number)?)?;
    }
    Ok(())
}

/// An output in text, which is passed on a batch at a time.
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

/// Reads text as a table of one column with no header.
pub(super) struct LineReader {
    chunks: Chunks<'static>,
    chunk: Vec<u8>,
    layout: RecordLayout,
}

impl LineReader {
    pub fn new(chunks: Chunks<'static>) -> Self {
        let layout = RecordLayout {
            name: chunks.name().into(),
            width: 1,
            added: vec![String::new()],
            ..RecordLayout::default()
        };
        Self {
            chunks,
            chunk: Vec::new(),
            layout,
        }
    }
}

impl RecordReader for LineReader {
    fn layout(&self) -> &RecordLayout {
        &self.layout
    }

    fn read(&mut self, records: &mut Records) -> Result<()> {
        let Some(first) = self.chunks.next(Unit::Line, &mut self.chunk)? else {
            return Ok(());
        };
        for_each_line(&self.chunk, &self.layout.name, first, |number, line| {
            records.add_cell(trim_line(&line[..line.len() - 1]));
            records.choose_cells(&[0]);
            records.add_record(number, RecordRole::Data, None);
            Ok(())
        })
    }
}

pub(super) struct LineWriter<'a>(pub TextOutput<'a>);

impl RecordWriter for LineWriter<'_> {
    fn start(&mut self, _: &RecordLayout) -> Result<()> {
        Ok(())
    }

    fn write(&mut self, _: &Records, lemmas: &LemmaLists) -> Result<()> {
        for list in lemmas.iter() {
            self.0.put(list.joined());
            self.0.put("\n");
        }
        self.0.flush()
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}
