//! Writing the rows of one or more input tables, with their lemmas, into one new table.

use flexia_core::base::{Error, Result};
use flexia_core::pipeline::LemmaLists;

use super::columns::{filled_width, folded_name};
use super::records::{Record, RecordLayout, RecordRole, RecordWriter, Records};
use super::table_file::{CellContent, TableFile};

pub(super) struct TableWriter<'a> {
    file: Box<dyn TableFile + 'a>,
    /// The layout of the first input. Later inputs must have the same columns.
    first: Option<RecordLayout>,
    /// The separator of the current input.
    separator: Option<u8>,
    has_written_header: bool,
}

impl<'a> TableWriter<'a> {
    pub fn new(file: Box<dyn TableFile + 'a>) -> Self {
        Self {
            file,
            first: None,
            separator: None,
            has_written_header: false,
        }
    }
}

/// Writes a row with the `added` cells inserted after its first `width` cells. A shorter row is
/// padded with empty cells.
fn write_row<'a>(
    file: &mut dyn TableFile,
    (records, record, separator): (&Records, &Record, Option<u8>),
    width: usize,
    added: impl Iterator<Item = &'a str>,
) -> Result<()> {
    let mut cells = records.cells(record);
    let padding = width.saturating_sub(cells.len());
    let source = records.source(record).zip(separator);
    let copy = source.filter(|&((before, _), separator)| {
        file.start_copy(before, separator, record.uses_backslashes)
    });
    if copy.is_none() {
        for cell in cells.by_ref().take(width) {
            file.put(CellContent::Copied(cell))?;
        }
    }
    if record.role != RecordRole::Other {
        for cell in std::iter::repeat_n("", padding).chain(added) {
            file.put(CellContent::Added(cell))?;
        }
    }
    if copy.is_none() {
        cells.try_for_each(|cell| file.put(CellContent::Copied(cell)))?;
    }
    file.end_row(copy.map_or("", |((_, after), _)| after));
    Ok(())
}

impl RecordWriter for TableWriter<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        self.separator = layout.dialect.map(|dialect| dialect.separator);
        self.file.start_input(layout.dialect);
        let Some(first) = &self.first else {
            self.first = Some(layout.clone());
            return Ok(());
        };
        let names = |layout: &RecordLayout| {
            let header = &layout.header[..filled_width(&layout.header)];
            Vec::from_iter(header.iter().map(|name| folded_name(name)))
        };
        if names(first) != names(layout) || first.width != layout.width {
            let cause = format!(
                "its columns differ from those of {}: lemmatize each into a file of its own",
                first.name
            );
            return Err(Error::input(&layout.name, cause));
        }
        Ok(())
    }

    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()> {
        let Some(RecordLayout { width, added, .. }) = &self.first else {
            return Ok(());
        };
        let (file, mut lists) = (&mut *self.file, lemmas.iter());
        for record in records.iter() {
            let row = (records, record, self.separator);
            match record.role {
                RecordRole::Header if std::mem::replace(&mut self.has_written_header, true) => {}
                RecordRole::Header | RecordRole::Other => {
                    write_row(file, row, *width, added.iter().map(String::as_str))?;
                }
                RecordRole::Data => {
                    let own = lists.by_ref().take(added.len());
                    write_row(file, row, *width, own.map(|list| list.joined()))?;
                }
            }
        }
        file.flush()
    }

    fn finish(&mut self) -> Result<()> {
        self.file.close()
    }
}
