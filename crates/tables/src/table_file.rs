//! The interface for writing a new table one cell at a time, as CSV, TSV or a workbook.

use flexia_core::base::Result;

use super::records::CsvDialect;

#[derive(Clone, Copy)]
pub(super) enum CellContent<'a> {
    /// A cell of the input.
    Copied(&'a str),
    /// Lemmas or the name of a new column.
    Added(&'a str),
    Count(u64),
}

pub(super) trait TableFile: Send {
    /// Announces an input, with its dialect if it is CSV or TSV. The first input determines the
    /// dialect of the output.
    fn start_input(&mut self, _dialect: Option<CsvDialect>) {}

    fn put(&mut self, cell: CellContent) -> Result<()>;

    /// Starts a row with the original bytes of its first cells. Returns false and writes nothing
    /// unless the output is text with the same separator.
    fn start_copy(&mut self, _cells: &str, _separator: u8, _uses_backslashes: bool) -> bool {
        false
    }

    /// Ends a row. For a copied row, `rest` is the bytes of its remaining cells and its line end.
    fn end_row(&mut self, rest: &str);

    /// Ends a batch of rows.
    fn flush(&mut self) -> Result<()>;

    fn close(&mut self) -> Result<()>;
}
