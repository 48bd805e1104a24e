//! A new table, written a cell at a time: CSV, TSV or a workbook.

use std::io::Write;
use std::path::Path;

use flexia_core::base::{Error, Result};
use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use super::lines::TextOutput;
use super::records::CsvDialect;
use super::xlsx::check_excel_limits;

/// A spreadsheet takes a cell of CSV that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// A file's extension in lower case, under any `.gz` or `.zst`.
pub(super) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".zst");
    name.rsplit_once('.').map_or("", |parts| parts.1).into()
}

/// The separator that a file's name suggests.
pub(super) fn separator_of(path: &Path) -> Option<u8> {
    match extension(path).as_str() {
        "csv" => Some(b','),
        "tsv" | "tab" => Some(b'\t'),
        _ => None,
    }
}

pub(super) fn is_workbook_name(path: &Path) -> bool {
    matches!(extension(path).as_str(), "xlsx" | "xlsm")
}

#[derive(Clone, Copy)]
pub(super) enum CellContent<'a> {
    /// Text of the input, which stays as it is.
    Copied(&'a str),
    /// Text that must not pass for a formula.
    Made(&'a str),
    Count(u64),
}

pub(super) trait TableFile: Send {
    /// Starts the table, in the dialect of the input if it has one.
    fn open(&mut self, dialect: Option<CsvDialect>);

    fn put(&mut self, cell: CellContent) -> Result<()>;

    /// Starts a row with the bytes of its first cells, if they can be copied: this is text with the
    /// same separator.
    fn start_copy(&mut self, _cells: &str, _separator: u8) -> bool {
        false
    }

    /// Ends a row. If it is a copy, `rest` is the bytes of its other cells and of its line end.
    fn end_row(&mut self, rest: &str);

    /// Ends a batch of rows.
    fn flush(&mut self) -> Result<()>;

    fn close(&mut self) -> Result<()>;
}

pub(super) struct DelimitedFile<'a> {
    output: TextOutput<'a>,
    dialect: CsvDialect,
    forced_separator: Option<u8>,
    is_row_empty: bool,
}

impl<'a> DelimitedFile<'a> {
    /// `separator` serves where the input has none, or everywhere if it `is_forced`.
    pub fn new(output: TextOutput<'a>, separator: u8, is_forced: bool) -> Self {
        let dialect = CsvDialect {
            separator,
            line_end: "\n",
            has_byte_order_mark: true,
        };
        Self {
            output,
            dialect,
            forced_separator: is_forced.then_some(separator),
            is_row_empty: true,
        }
    }

    fn put_text(&mut self, mark: &str, text: &str) {
        let (separator, output) = (self.dialect.separator, &mut self.output);
        if !std::mem::take(&mut self.is_row_empty) {
            output.pending.push(separator);
        }
        let is_special = |byte| matches!(byte, b'"' | b'\n' | b'\r') | (byte == separator);
        let is_quoted = text.bytes().fold(false, |any, byte| any | is_special(byte));
        if is_quoted {
            output.put(&format!("\"{mark}{}\"", text.replace('"', "\"\"")));
        } else {
            output.put(mark);
            output.put(text);
        }
    }
}

impl TableFile for DelimitedFile<'_> {
    fn open(&mut self, dialect: Option<CsvDialect>) {
        self.dialect = dialect.unwrap_or(self.dialect);
        self.dialect.separator = self.forced_separator.unwrap_or(self.dialect.separator);
        if self.dialect.has_byte_order_mark {
            self.output.put("\u{feff}");
        }
    }

    fn put(&mut self, cell: CellContent) -> Result<()> {
        match cell {
            CellContent::Made(text) if text.starts_with(FORMULA_STARTS) => self.put_text("'", text),
            CellContent::Made(text) | CellContent::Copied(text) => self.put_text("", text),
            CellContent::Count(count) => self.put_text("", &count.to_string()),
        }
        Ok(())
    }

    fn start_copy(&mut self, cells: &str, separator: u8) -> bool {
        let is_same = separator == self.dialect.separator;
        if is_same {
            self.output.put(cells);
            self.is_row_empty = false;
        }
        is_same
    }

    fn end_row(&mut self, rest: &str) {
        if rest.ends_with('\n') {
            self.output.put(rest);
        } else {
            self.output.put(rest.trim_end_matches('\r'));
            self.output.put(self.dialect.line_end);
        }
        self.is_row_empty = true;
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }

    fn close(&mut self) -> Result<()> {
        self.output.flush()
    }
}

/// A workbook of one sheet. Its rows wait in a temporary file, and text stays text.
pub(super) struct WorkbookFile<'a> {
    stream: &'a mut (dyn Write + Send),
    name: &'a str,
    workbook: Workbook,
    /// The next cell's place, from 0.
    row: u64,
    column: usize,
}

impl<'a> WorkbookFile<'a> {
    pub fn new(stream: &'a mut (dyn Write + Send), name: &'a str) -> Result<Self> {
        let mut workbook = Workbook::new();
        let added = workbook.add_worksheet_with_constant_memory();
        added.map_err(|error| failure(name, error))?;
        Ok(Self {
            stream,
            name,
            workbook,
            row: 0,
            column: 0,
        })
    }
}

fn failure(name: &str, error: XlsxError) -> Error {
    match error {
        XlsxError::IoError(error) => Error::io(name, &error),
        error => Error::input(name, error),
    }
}

impl TableFile for WorkbookFile<'_> {
    fn open(&mut self, _: Option<CsvDialect>) {}

    fn put(&mut self, cell: CellContent) -> Result<()> {
        let (row, column) = (self.row, self.column);
        self.column += 1;
        let text = match cell {
            CellContent::Copied("") | CellContent::Made("") => return Ok(()),
            CellContent::Copied(text) | CellContent::Made(text) => text,
            CellContent::Count(_) => "",
        };
        check_excel_limits(self.name, row, column, text)?;
        let (row, column) = (row as u32, column as u16);
        let write = |sheet: &mut Worksheet| match cell {
            CellContent::Count(count) => sheet.write_number(row, column, count as f64).map(drop),
            _ => sheet.write_string(row, column, text).map(drop),
        };
        let written = self.workbook.worksheet_from_index(0).and_then(write);
        written.map_err(|error| failure(self.name, error))
    }

    fn end_row(&mut self, _: &str) {
        (self.row, self.column) = (self.row + 1, 0);
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let saved = self.workbook.save_to_writer(&mut *self.stream);
        saved.map_err(|error| failure(self.name, error))
    }
}
