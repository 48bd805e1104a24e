//! Reading and writing plain text, with one record for each line.

use flexia_core::base::Result;
use flexia_core::io::{BYTE_ORDER_MARK, Chunks, Unit, trim_line, utf8};
use flexia_core::pipeline::LemmaLists;

use super::csv_file::put_cell;
use super::records::{RecordLayout, RecordReader, RecordRole, RecordWriter, Records};
use super::text_output::TextOutput;

/// Calls `each` with the number and the text of each line in a chunk, including the line end. Stops
/// with an error at a line that is not valid UTF-8.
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
            records.choose_cells(&[0], |_, _| true);
            records.add_record(number, RecordRole::Data, None);
            Ok(())
        })
    }
}

/// Writes the lemmas of each line on a line of their own.
pub(super) struct LineWriter<'a> {
    output: TextOutput<'a>,
    separator: Option<u8>,
}

impl<'a> LineWriter<'a> {
    /// With a `separator`, the lines are written as a table of one column.
    pub fn new(mut output: TextOutput<'a>, separator: Option<u8>) -> Self {
        if separator.is_some_and(|separator| separator != b'\t') {
            output.put(BYTE_ORDER_MARK);
        }
        Self { output, separator }
    }
}

impl RecordWriter for LineWriter<'_> {
    fn start(&mut self, _: &RecordLayout) -> Result<()> {
        Ok(())
    }

    fn write(&mut self, _: &Records, lemmas: &LemmaLists) -> Result<()> {
        let output = &mut self.output;
        for list in lemmas.iter() {
            match (self.separator, list.joined()) {
                (None, text) => output.put(text),
                (Some(b'\t'), text) => put_cell(output, text, true, [b'\t']),
                // CSV readers skip empty lines, which would shift the rows below.
                (Some(_), "") => output.put("\"\""),
                // Excel splits at commas or at semicolons, depending on the locale.
                (Some(separator), text) => put_cell(output, text, true, [separator, b',', b';']),
            }
            output.put("\n");
        }
        output.flush()
    }

    fn finish(&mut self) -> Result<()> {
        self.output.flush()
    }
}
