//! Working out the layout of a CSV or TSV file from its first rows.

use std::collections::HashSet;

use flexia_core::base::{Error, Result};
use flexia_core::io::{
    CellKind, HeaderMatch, MAX_LINE, NO_SEPARATOR, SEPARATORS, TableHead, declared_separator,
};

use super::columns::{ColumnChoice, filled_width};
use super::header::{filled_cells, guess_header};
use super::pending_text::{PendingText, SAMPLE_LENGTH};

pub(super) const ROW_TOO_LONG: &str =
    "the row is longer than the limit of 16 MiB, or a quote opens a cell and is never closed";
const MAY_HAVE_ROW_NAMES: &str = "the header has one cell fewer than the rows, and its names are \
    applied from the first column. If that column holds row names, as in files from R, add a \
    separator at the start of the header";
const MAY_HAVE_COLUMNS: &str = "each line is read as one cell, because a space follows every \
    comma or semicolon. To split the lines into columns, add --separator";

/// What the flags and the file's name say about the separator of an input.
#[derive(Clone, Copy)]
pub(super) struct SeparatorHint {
    /// The separator to use without any detection.
    pub required: Option<u8>,
    /// A separator to try before the usual ones.
    pub preferred: Option<u8>,
    /// The separator to write before the lemmas if the input has only one column.
    pub default: u8,
}

pub(super) struct CsvHead {
    pub separator: u8,
    /// The column names. Empty if the table has no header.
    pub header: Vec<String>,
    /// The number of rows up to and including the header.
    pub head_rows: usize,
    pub width: usize,
    /// Whether the header lacks a cell for the first column, which holds row names.
    pub has_row_names: bool,
    pub warnings: Vec<Error>,
}

impl CsvHead {
    /// Consumes nothing but a `sep=` line. That line is not copied to the output, because Excel
    /// ignores the byte-order mark of a file that has one.
    pub fn read(
        text: &mut PendingText,
        columns: &ColumnChoice,
        hint: SeparatorHint,
    ) -> Result<Self> {
        let first_line = text.bytes().split_inclusive(|&byte| byte == b'\n').next();
        let first_line = first_line.unwrap_or_default();
        let declared = declared_separator(first_line);
        text.consume(declared.map_or(0, |_| first_line.len()));
        let separators = match hint.required.or(declared) {
            Some(separator) => vec![separator],
            None => [hint.preferred.as_slice(), &SEPARATORS, &[NO_SEPARATOR]].concat(),
        };
        let TableHead { separator, rows } = first_rows(text, &separators, columns)?;
        let mut head = Self {
            separator,
            header: Vec::new(),
            head_rows: 0,
            width: rows.iter().map(Vec::len).max().unwrap_or(0),
            has_row_names: false,
            warnings: Vec::new(),
        };
        let guess = guess_header(&rows, columns);
        if !columns.has_header {
            let is_divided = |cells: &Vec<String>| cells[0].contains([',', ';']);
            if separator == NO_SEPARATOR && rows.len() > 1 && rows.iter().all(is_divided) {
                head.warnings
                    .push(Error::input(text.name(), MAY_HAVE_COLUMNS));
            }
            return Ok(head);
        }
        let Some(guess) = guess else {
            return Ok(Self { width: 0, ..head });
        };
        let breaks = rows[..guess.row]
            .iter()
            .flatten()
            .flat_map(|cell| cell.matches('\n'));
        let lines_above = guess.row + breaks.count();
        let warning = |cause| Error::at(text.name(), text.line + lines_above as u64, cause);
        head.warnings.extend(guess.doubt.map(warning));
        head.header.clone_from(&rows[guess.row]);
        if is_one_cell_short(&rows[guess.row..]) {
            // R quotes the column names and the row names. Without quotes, the extra cells could
            // just as well be notes at the end of each row.
            let lines = text.bytes().split(|&byte| byte == b'\n');
            head.has_row_names = lines
                .skip(lines_above)
                .take(2)
                .all(|line| line.starts_with(b"\""));
            match head.has_row_names {
                true => head.header.insert(0, String::new()),
                false => head.warnings.push(warning(MAY_HAVE_ROW_NAMES)),
            }
        }
        (head.head_rows, head.width) = (guess.row + 1, head.header.len());
        Ok(head)
    }
}

/// Parses the first rows with the most likely of `separators`.
fn first_rows(
    text: &mut PendingText,
    separators: &[u8],
    columns: &ColumnChoice,
) -> Result<TableHead> {
    // A program that writes to a pipe may wait for the answer to each row. So if the first row has
    // the requested names and the second fits it, do not wait for a full sample.
    let is_named = |cells: &Vec<String>| filled_cells(cells) > 1 && columns.are_named_in(cells);
    for &separator in separators {
        loop {
            let (sample, ended) = text.sample(SAMPLE_LENGTH);
            let head = TableHead::parse(sample, ended, separator);
            let (length, is_complete) = (sample.len(), ended || sample.len() == SAMPLE_LENGTH);
            match &head.rows[..] {
                [first, ..] if !is_named(first) => break,
                [] => break,
                [_] if !is_complete => text.fill(length + 1)?,
                rows if !is_complete && is_one_cell_short(rows) => text.fill(SAMPLE_LENGTH)?,
                _ => return Ok(head),
            }
        }
    }
    let kind = CellKind::Text {
        has_header: columns.has_header,
        may_be_one_column: columns.max_number() <= 1,
    };
    let find_header = |rows: &[Vec<String>]| {
        guess_header(rows, columns).map(|guess| HeaderMatch {
            row: guess.row,
            has_names: guess.has_names,
        })
    };
    for length in [SAMPLE_LENGTH, MAX_LINE] {
        text.fill(length + 1)?;
        let (sample, ended) = text.sample(length);
        let head = TableHead::detect(sample, ended, separators, kind, find_header);
        if !head.rows.is_empty() || sample.is_empty() {
            return Ok(head);
        }
    }
    Err(Error::at(text.name(), text.line, ROW_TOO_LONG))
}

/// Whether every row below the first has exactly one more cell than it, and starts with a distinct
/// value. That is how R's `write.table` writes row names.
fn is_one_cell_short(rows: &[Vec<String>]) -> bool {
    let Some((header, later)) = rows.split_first() else {
        return false;
    };
    let (mut data, mut names) = (
        later
            .iter()
            .filter(|cells| cells.len() > 1 || filled_width(cells) > 0),
        HashSet::new(),
    );
    // A separator at the end of every row adds a cell too, but an empty one.
    data.clone().any(|cells| filled_width(cells) > header.len())
        && data.all(|cells| cells.len() == header.len() + 1 && names.insert(&cells[0]))
}
