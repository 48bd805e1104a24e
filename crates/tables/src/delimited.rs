//! Reading the rows of CSV and TSV.

use flexia_core::base::{Error, Result};
use flexia_core::io::{Chunks, MAX_LINE, NO_SEPARATOR, QuoteFlaw, RowScanner, is_blank, utf8};

use super::columns::ColumnChoice;
use super::csv_head::{CsvHead, ROW_TOO_LONG, SeparatorHint};
use super::pending_text::PendingText;
use super::records::{
    BATCH_BYTES, CsvDialect, RecordLayout, RecordReader, RecordRole, Records, is_error_value,
};

/// An incomplete row longer than this is scanned again only when its length has doubled, which
/// keeps the total time linear.
const LONG_ROW_LENGTH: usize = 1 << 20;

pub(super) struct DelimitedReader {
    text: PendingText,
    scanner: RowScanner,
    layout: RecordLayout,
    positions: Vec<usize>,
    /// The number of rows still to be read, up to and including the header.
    head_rows: usize,
    has_row_names: bool,
    /// In a table of one column, cells may contain the output's separator without being quoted.
    is_one_column: bool,
}

impl DelimitedReader {
    pub fn new(
        chunks: Chunks<'static>,
        columns: &ColumnChoice,
        hint: SeparatorHint,
    ) -> Result<Self> {
        let name = chunks.name().to_owned();
        let mut text = PendingText::new(chunks)?;
        let head = CsvHead::read(&mut text, columns, hint)?;
        let chosen = columns.choose(&head.header, head.width);
        let chosen = chosen.map_err(|cause| Error::input(&name, cause))?;

        let separator = head.separator;
        let is_one_column = separator == NO_SEPARATOR;
        let first_line = text.bytes().split(|&byte| byte == b'\n').next();
        let is_crlf = first_line.is_some_and(|line| line.ends_with(b"\r"));
        let dialect = CsvDialect {
            separator: if is_one_column {
                hint.default
            } else {
                separator
            },
            line_end: if is_crlf { "\r\n" } else { "\n" },
            has_byte_order_mark: text.needs_byte_order_mark(),
        };
        Ok(Self {
            text,
            scanner: RowScanner::new(separator),
            layout: RecordLayout {
                name,
                header: head.header,
                width: head.width,
                warnings: head.warnings.iter().map(Error::to_string).collect(),
                added: chosen.added,
                dialect: Some(dialect),
                sheet: None,
            },
            positions: chosen.positions,
            head_rows: head.head_rows,
            has_row_names: head.has_row_names,
            is_one_column,
        })
    }

    /// Adds the row that the scanner holds.
    fn add_row(&mut self, length: usize, records: &mut Records) -> Result<()> {
        let (name, line, scanner) = (&self.layout.name, self.text.line, &self.scanner);
        let source = utf8(&self.text.bytes()[..length], name, line)?;
        if self.has_row_names && self.head_rows == 1 {
            records.add_cell("");
        }
        for cell in scanner.cells() {
            records.add_cell(utf8(cell, name, line)?);
        }
        let role = match self.head_rows {
            0 if scanner.cells().len() > 1 || !is_blank(source.as_bytes()) => RecordRole::Data,
            1 => RecordRole::Header,
            _ => RecordRole::Other,
        };
        if role == RecordRole::Data {
            records.choose_cells(&self.positions, |_, cell| !is_error_value(cell));
            let fault = self.fault().map(|cause| Error::at(name, line, cause));
            records.faults.extend(fault);
        }
        // Other programs would misread an exact copy of such a row, so its cells are quoted anew.
        let is_rewritten = self.is_one_column || scanner.flaw == Some(QuoteFlaw::Unclosed);
        let source = (source, scanner.length_of(self.layout.width));
        let record = records.add_record(line, role, Some(source).filter(|_| !is_rewritten));
        record.uses_backslashes = scanner.uses_backslashes;
        self.head_rows = self.head_rows.saturating_sub(1);
        self.text.consume(length);
        Ok(())
    }

    fn fault(&self) -> Option<String> {
        let (width, cells) = (self.layout.width, self.scanner.cells().len());
        match self.scanner.flaw {
            Some(QuoteFlaw::Unclosed) => {
                Some("a quote opens a cell and is never closed: it is read as text".into())
            }
            Some(QuoteFlaw::TextAfterQuote) if !self.is_one_column => Some(
                "text follows the quote that closes a cell: its quotes are read as text".into(),
            ),
            _ => {
                let mut extra = self.scanner.cells().skip(width);
                extra.any(|cell| !is_blank(cell)).then(|| {
                    format!(
                        "the row has {cells} cells, but the table has {width} columns: \
                         the extra cells are written after the lemmas"
                    )
                })
            }
        }
    }
}

impl RecordReader for DelimitedReader {
    fn layout(&self) -> &RecordLayout {
        &self.layout
    }

    fn read(&mut self, records: &mut Records) -> Result<()> {
        // Each row is stored twice, as its original bytes and as cells.
        while records.size() < 2 * BATCH_BYTES {
            if self.head_rows == 0 {
                self.scanner.width = self.layout.width;
            }
            let (bytes, ended) = (self.text.bytes(), self.text.ended);
            match (self.scanner.scan(bytes, ended), bytes.len()) {
                (Some(length), _) if length <= MAX_LINE => self.add_row(length, records)?,
                (None, 0) if ended => break,
                (None, _) if !records.is_empty() => break,
                (None, length) if !ended && length < 2 * MAX_LINE => {
                    let wanted = if length < LONG_ROW_LENGTH {
                        length + 1
                    } else {
                        2 * length
                    };
                    self.text.fill(wanted.min(2 * MAX_LINE))?;
                }
                _ => return Err(Error::at(&self.layout.name, self.text.line, ROW_TOO_LONG)),
            }
        }
        Ok(())
    }
}
