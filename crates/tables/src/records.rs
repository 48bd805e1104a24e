//! The data that readers pass to writers: batches of records, and the layout of their input. A
//! record is a line of text, a table row or a JSON object.

use std::ops::Range;

use flexia_core::base::{Error, Result};
use flexia_core::pipeline::LemmaLists;

use super::xlsx::SheetEdit;

/// The approximate maximum size of a batch.
pub(super) const BATCH_BYTES: usize = 64 << 10;

pub(super) trait RecordReader: Send {
    fn layout(&self) -> &RecordLayout;

    /// Adds the records that are available, and blocks only while there are none. Adds nothing at
    /// the end of the input. Records that were added before an error are valid.
    fn read(&mut self, records: &mut Records) -> Result<()>;
}

pub(super) trait RecordWriter: Send {
    /// Announces that the following records come from a new input or sheet.
    fn start(&mut self, layout: &RecordLayout) -> Result<()>;

    /// `lemmas` has a list for each of [`Records::texts`].
    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()>;

    fn finish(&mut self) -> Result<()>;
}

/// The properties that all records of one input or sheet share.
#[derive(Clone, Default)]
pub(super) struct RecordLayout {
    /// The name of the input in messages.
    pub name: String,
    /// The names of a table's columns, if it has a header.
    pub header: Vec<String>,
    /// The number of columns that precede the new ones.
    pub width: usize,
    /// The name of the new column or key for each text of a record.
    pub added: Vec<String>,
    /// The dialect, if the input is CSV or TSV.
    pub dialect: Option<CsvDialect>,
    /// Where the new columns go, if the input is a sheet of a workbook.
    pub sheet: Option<SheetEdit>,
    /// Warnings about the input as a whole, each with its file name.
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct CsvDialect {
    pub separator: u8,
    pub line_end: &'static str,
    pub has_byte_order_mark: bool,
}

/// Whether a cell holds one of Excel's error values, which is not text even in a CSV export.
pub(super) fn is_error_value(cell: &str) -> bool {
    const VALUES: [&str; 14] = [
        "N/A",
        "DIV/0!",
        "NAME?",
        "NULL!",
        "NUM!",
        "REF!",
        "VALUE!",
        "Н/Д",
        "ДЕЛ/0!",
        "ИМЯ?",
        "ПУСТО!",
        "ЧИСЛО!",
        "ССЫЛКА!",
        "ЗНАЧ!",
    ];
    cell.strip_prefix('#')
        .is_some_and(|rest| VALUES.contains(&rest))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RecordRole {
    /// A record with texts, whose lemmas are added to it.
    Data,
    /// The header row, to which the names of the new columns are added.
    Header,
    /// A title, an empty line or a malformed line, which is copied unchanged.
    Other,
}

pub(super) struct Record {
    /// The line on which it starts, or its row in a sheet.
    pub line: u64,
    pub role: RecordRole,
    /// Whether it is a CSV row that escapes quotes with backslashes.
    pub uses_backslashes: bool,
    /// Its original bytes, and the offset in them at which the lemmas are inserted.
    source: Option<(Range<usize>, usize)>,
    cells: Range<usize>,
    texts: Range<usize>,
}

#[derive(Default)]
pub(super) struct Records {
    /// All strings, concatenated. The ranges in the other fields refer to this.
    strings: String,
    records: Vec<Record>,
    cells: Vec<Range<usize>>,
    /// The texts to lemmatize. `None` is a missing value.
    texts: Vec<Option<Range<usize>>>,
    /// Warnings about malformed records, which are still written.
    pub faults: Vec<Error>,
}

impl Records {
    pub fn clear(&mut self) {
        self.strings.clear();
        self.records.clear();
        self.cells.clear();
        self.texts.clear();
        self.faults.clear();
    }

    /// The approximate size of the records as CSV, in bytes.
    pub fn size(&self) -> usize {
        self.strings.len() + self.cells.len() + self.records.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    fn store(&mut self, string: &str) -> Range<usize> {
        let start = self.strings.len();
        self.strings.push_str(string);
        start..self.strings.len()
    }

    /// Where the cells and the texts of the next record start.
    fn next_starts(&self) -> (usize, usize) {
        let last = self.records.last();
        last.map_or((0, 0), |last| (last.cells.end, last.texts.end))
    }

    /// Adds a cell to the next record.
    pub fn add_cell(&mut self, cell: &str) {
        let span = self.store(cell);
        self.cells.push(span);
    }

    /// Adds a text to the next record.
    pub fn add_text(&mut self, text: Option<&str>) {
        let span = text.map(|text| self.store(text));
        self.texts.push(span);
    }

    /// Makes the cells at `positions` the texts of the next record. A cell counts as missing if
    /// `is_text` rejects its position and content.
    pub fn choose_cells(&mut self, positions: &[usize], is_text: impl Fn(usize, &str) -> bool) {
        let cells = &self.cells[self.next_starts().0..];
        for &position in positions {
            let span = cells.get(position).cloned();
            self.texts
                .push(span.filter(|span| is_text(position, &self.strings[span.clone()])));
        }
    }

    /// Completes the next record. `source` is its original bytes and the offset for the lemmas.
    pub fn add_record(
        &mut self,
        line: u64,
        role: RecordRole,
        source: Option<(&str, usize)>,
    ) -> &mut Record {
        let (first_cell, first_text) = self.next_starts();
        let source = source.map(|(source, cut)| (self.store(source), cut));
        self.records.push(Record {
            line,
            role,
            uses_backslashes: false,
            source,
            cells: first_cell..self.cells.len(),
            texts: first_text..self.texts.len(),
        });
        let last = self.records.len() - 1;
        &mut self.records[last]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Record> {
        self.records.iter()
    }

    /// The texts of all records. A missing one is empty.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let texts = self.texts[..self.next_starts().1].iter();
        texts.map(|span| &self.strings[span.clone().unwrap_or_default()])
    }

    /// The number of a record's texts, present or not.
    pub fn text_count(&self, record: &Record) -> usize {
        record.texts.len()
    }

    /// For each text of a record, whether it is present.
    pub fn presence(&self, record: &Record) -> impl Iterator<Item = bool> {
        self.texts[record.texts.clone()].iter().map(Option::is_some)
    }

    pub fn cells(&self, record: &Record) -> impl ExactSizeIterator<Item = &str> {
        let cells = self.cells[record.cells.clone()].iter();
        cells.map(|span| &self.strings[span.clone()])
    }

    /// A record's original bytes, split where the lemmas are inserted, if they can be copied.
    pub fn source(&self, record: &Record) -> Option<(&str, &str)> {
        let (span, cut) = record.source.clone()?;
        Some(self.strings[span].split_at(cut))
    }
}
