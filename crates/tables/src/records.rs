//! What readers give to writers: a batch of lines, rows or objects, and the layout that they share.

use std::ops::Range;

use flexia_core::base::{Error, Result};
use flexia_core::pipeline::LemmaLists;

/// A reader that has more at hand ends a batch at about this many bytes.
pub(super) const BATCH_BYTES: usize = 64 << 10;

pub(super) trait RecordReader: Send {
    fn layout(&self) -> &RecordLayout;

    /// Adds the records that have arrived, and waits only while there are none. Adds none at the
    /// end. The records before an error are sound.
    fn read(&mut self, records: &mut Records) -> Result<()>;
}

pub(super) trait RecordWriter: Send {
    /// The records that follow come from another input or sheet.
    fn start(&mut self, layout: &RecordLayout) -> Result<()>;

    /// `lemmas` has a list for each of [`Records::texts`].
    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()>;

    fn finish(&mut self) -> Result<()>;
}

/// What the records of one input or sheet share.
#[derive(Clone, Default)]
pub(super) struct RecordLayout {
    /// What messages call the input.
    pub name: String,
    /// The names of a table's columns, if it has a header.
    pub header: Vec<String>,
    /// The cells of a row that the new ones follow.
    pub width: usize,
    /// The name of the new column or key for each text of a record.
    pub added: Vec<String>,
    /// How a table in text is written.
    pub dialect: Option<CsvDialect>,
    pub sheet: Option<SheetExtent>,
}

#[derive(Clone, Copy)]
pub(super) struct CsvDialect {
    pub separator: u8,
    pub line_end: &'static str,
    pub has_byte_order_mark: bool,
}

#[derive(Clone)]
pub(super) struct SheetExtent {
    pub name: String,
    /// The number of the last row with a value.
    pub rows: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RecordRole {
    /// It has texts, and gets their lemmas.
    Data,
    /// It gets the names of the new columns.
    Header,
    /// A title, an empty line or a broken one: it gets nothing.
    Other,
}

pub(super) struct Record {
    /// The line on which it starts, or its row in a sheet.
    pub line: u64,
    pub role: RecordRole,
    /// Its bytes in the input, and how many of them precede the place for the lemmas.
    source: Option<(Range<usize>, usize)>,
    cells: Range<usize>,
    texts: Range<usize>,
}

#[derive(Default)]
pub(super) struct Records {
    /// All strings, end to end.
    strings: String,
    records: Vec<Record>,
    cells: Vec<Range<usize>>,
    /// What is to be lemmatized. `None` is a missing value.
    texts: Vec<Option<Range<usize>>>,
    /// What is wrong with records that are passed on nonetheless.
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

    /// About the bytes that the records would take in CSV.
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

    /// Makes some cells of the next record its texts.
    pub fn choose_cells(&mut self, positions: &[usize]) {
        let cells = &self.cells[self.next_starts().0..];
        let chosen = positions.iter().map(|&position| cells.get(position));
        self.texts.extend(chosen.map(Option::<&_>::cloned));
    }

    /// Ends a record. `source` is its bytes, and how many of them precede the place for the lemmas.
    pub fn add_record(&mut self, line: u64, role: RecordRole, source: Option<(&str, usize)>) {
        let (first_cell, first_text) = self.next_starts();
        let source = source.map(|(source, cut)| (self.store(source), cut));
        self.records.push(Record {
            line,
            role,
            source,
            cells: first_cell..self.cells.len(),
            texts: first_text..self.texts.len(),
        });
    }

    pub fn iter(&self) -> impl Iterator<Item = &Record> {
        self.records.iter()
    }

    /// The texts of all records. A missing one is empty.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let texts = self.texts[..self.next_starts().1].iter();
        texts.map(|span| &self.strings[span.clone().unwrap_or_default()])
    }

    /// Whether each text of a record is there.
    pub fn presence(&self, record: &Record) -> impl Iterator<Item = bool> {
        self.texts[record.texts.clone()].iter().map(Option::is_some)
    }

    pub fn cells(&self, record: &Record) -> impl ExactSizeIterator<Item = &str> {
        let cells = self.cells[record.cells.clone()].iter();
        cells.map(|span| &self.strings[span.clone()])
    }

    /// A record's bytes before and after the place for the lemmas, if they can be copied.
    pub fn source(&self, record: &Record) -> Option<(&str, &str)> {
        let (span, cut) = record.source.clone()?;
        Some(self.strings[span].split_at(cut))
    }
}
