//! Finding the header among the first rows of a table, which may start with a title.

use flexia_core::io::most_common;

use super::columns::{ColumnChoice, filled_width};

/// The row that is most likely the header.
#[derive(Clone, Copy)]
pub(super) struct HeaderGuess {
    pub row: usize,
    /// Whether columns were asked for by name, and the row has all those names.
    pub has_names: bool,
    /// A warning for the user, if the guess may well be wrong.
    pub doubt: Option<&'static str>,
}

const MAY_BE_DATA: &str = "this row is used as the header, but it looks like data. \
                           If the table has no header, add --no-header";
const MAY_BE_ABOVE: &str = "this row is used as the header, and the text above it as a title. \
                            If that is wrong, give --column a name instead of a number";

#[derive(Clone, Copy, PartialEq)]
enum HeadRowKind {
    Title,
    /// Too short for a header, with no other evidence either way.
    LikelyTitle,
    PartOfTable,
}

/// Takes the first row that is not a title, and prefers a row that has the requested names. Returns
/// `None` if all rows are empty.
pub(super) fn guess_header(rows: &[Vec<String>], columns: &ColumnChoice) -> Option<HeaderGuess> {
    let widths = Vec::from_iter(rows.iter().map(|cells| filled_width(cells)));
    let filled = || (0..rows.len()).filter(|&row| widths[row] > 0);
    let kind = |row: usize| row_kind(rows, &widths, row, columns.max_number());
    let is_in_table = |&row: &usize| kind(row) == HeadRowKind::PartOfTable;

    let mut named = filled().filter(|&row| columns.are_named_in(&rows[row]));
    let is_header = |row: &usize| *row == 0 && filled_cells(&rows[0]) > 1 || is_in_table(row);
    if let Some(row) = named.clone().find(is_header).or_else(|| named.next()) {
        return Some(HeaderGuess {
            row,
            has_names: true,
            doubt: None,
        });
    }
    let row = filled().find(is_in_table)?;
    let doubt = if looks_like_header(&rows[row..]) == Some(false) {
        Some(MAY_BE_DATA)
    } else {
        (row > 0 && kind(row - 1) == HeadRowKind::LikelyTitle).then_some(MAY_BE_ABOVE)
    };
    Some(HeaderGuess {
        row,
        has_names: false,
        doubt,
    })
}

/// A title is narrower than the table below it. But so is a header above an unnamed column of
/// notes, so the row that follows is examined too.
fn row_kind(rows: &[Vec<String>], widths: &[usize], row: usize, max_number: usize) -> HeadRowKind {
    let (width, filled) = (widths[row], filled_cells(&rows[row]));
    let usual = most_common(widths[row..].iter().copied().filter(|&width| width > 0));
    let is_widest = widths[row..].iter().all(|&other| other <= width);
    if is_widest || filled > 1 && width >= usual {
        return HeadRowKind::PartOfTable;
    }
    let (next_width, has_columns) = (widths[row + 1], max_number <= width);
    if width == 0 || next_width == 0 || filled == 1 && !has_columns {
        return HeadRowKind::Title;
    }
    match looks_like_header(&rows[row + 1..]) {
        Some(true) => HeadRowKind::Title,
        Some(false) => HeadRowKind::PartOfTable,
        None if width >= usual && next_width <= width => HeadRowKind::PartOfTable,
        None if filled > 1 && 2 * filled > usual && has_columns => HeadRowKind::PartOfTable,
        None => HeadRowKind::LikelyTitle,
    }
}

/// Judges the first of `rows` by the columns that have only numbers below it. A header has text in
/// such a column, and a data row has a number. `None` means that there is no such column.
fn looks_like_header(rows: &[Vec<String>]) -> Option<bool> {
    let (first, later) = rows.split_first()?;
    let is_filled = |cell: &&String| !cell.trim().is_empty();
    let mut verdict = None;
    for (column, cell) in first.iter().enumerate().filter(|(_, cell)| is_filled(cell)) {
        let below = later.iter().filter_map(|cells| cells.get(column));
        let mut below = below.filter(is_filled).peekable();
        let has_values = below.peek().is_some();
        match (below.all(|cell| is_numeric(cell)), is_numeric(cell)) {
            (true, false) if has_values => return Some(true),
            (true, true) => verdict = Some(false),
            _ => {}
        }
    }
    verdict
}

/// Whether a cell is a number, a date or a time.
fn is_numeric(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit()) && !cell.contains(char::is_alphabetic)
}

pub(super) fn filled_cells(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.trim().is_empty()).count()
}
