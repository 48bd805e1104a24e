//! Splitting a row of a word list into trimmed, normalized cells.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::row_scanner::{QuoteFlaw, RowScanner};

pub(super) struct CellSplitter {
    is_tab_separated: bool,
    scanner: RowScanner,
}

impl CellSplitter {
    pub fn new(separator: u8) -> Self {
        Self {
            is_tab_separated: separator == b'\t',
            scanner: RowScanner::new(separator),
        }
    }

    /// The cells of a row without trailing empty ones, or `None` if a quoted cell is still open at
    /// the end of the row.
    ///
    /// Programs write tab-separated word lists without quoting, and `"` is one of the words in
    /// them. So in such a list, quotes are removed only if they enclose a whole cell, and a quoted
    /// cell may contain line breaks only if the list has a header.
    pub fn split<'a>(&mut self, row: &'a str, has_header: bool) -> Option<Vec<Cow<'a, str>>> {
        let is_open = |cell: &str| {
            cell.len() > 1 && cell.starts_with('"') && cell.matches('"').count() % 2 == 1
        };
        let is_multiline = || row.contains('\n') || row.rsplit('\t').next().is_some_and(is_open);
        let mut cells = match !self.is_tab_separated || has_header && is_multiline() {
            true => self.split_csv(row)?,
            false => split_at_tabs(row),
        };
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        Some(cells)
    }

    fn split_csv(&mut self, row: &str) -> Option<Vec<Cow<'static, str>>> {
        let line = format!("{row}\n");
        let length = self.scanner.scan(line.as_bytes(), false)?;
        let is_closed = length == line.len() && self.scanner.flaw != Some(QuoteFlaw::Unclosed);
        let cells = self.scanner.cells().map(String::from_utf8_lossy);
        let cells = cells.map(|cell| normalized(cell.trim().to_owned().into()));
        is_closed.then(|| cells.collect())
    }
}

fn split_at_tabs(row: &str) -> Vec<Cow<'_, str>> {
    let cells = row.trim_end().split('\t').map(str::trim);
    let is_quoted = |cell: &str| cell.starts_with('"') && cell.ends_with('"');
    // `""` is a word too, unless every cell of the row is quoted.
    let are_all_quoted = row.starts_with('"') && cells.clone().all(is_quoted);
    let unquoted = cells.map(|cell| {
        let inner = cell
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        match inner.filter(|inner| are_all_quoted || !inner.is_empty()) {
            Some(inner) => inner.replace("\"\"", "\"").into(),
            None => cell.into(),
        }
    });
    unquoted.map(normalized).collect()
}

/// The cell in Unicode normalization form C.
pub(super) fn normalized(cell: Cow<'_, str>) -> Cow<'_, str> {
    if cell.is_ascii() || is_nfc(&cell) {
        cell
    } else {
        cell.nfc().collect::<String>().into()
    }
}
