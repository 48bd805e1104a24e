//! Cutting the rows of a table into cells: delimiters and quotes.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, Terminator};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::text::is_blank;

const TAB: u8 = b'\t';
/// A tie between them goes to the earlier.
pub(super) const DELIMITERS: [u8; 3] = *b"\t;,";

/// Whether a line is neither blank nor a comment.
pub(super) fn holds_data(line: &str) -> bool {
    !is_blank(line.as_bytes()) && !line.trim_start().starts_with('#')
}

/// The delimiter of most lines. Tags hold commas and semicolons far more often than forms do, so
/// the first one counts.
pub(super) fn likeliest_delimiter(head: &[String]) -> u8 {
    let of_line = |line: &String| {
        let after_form = line
            .strip_prefix('"')
            .and_then(|rest| rest.find('"'))
            .map_or(1, |quote| quote + 2);
        let first = || {
            line.bytes()
                .skip(after_form)
                .find(|byte| DELIMITERS.contains(byte))
        };
        if line.trim().contains('\t') {
            Some(TAB)
        } else {
            first()
        }
    };
    let votes: Vec<u8> = head
        .iter()
        .filter(|line| holds_data(line))
        .filter_map(of_line)
        .collect();
    let count = |delimiter: &u8| votes.iter().filter(|&vote| vote == delimiter).count();
    DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(count)
        .unwrap_or(TAB)
}

/// Cuts rows into cells.
pub(super) struct Splitter {
    pub delimiter: u8,
    csv: csv_core::Reader,
    buffer: Vec<u8>,
}

impl Splitter {
    pub fn new(delimiter: u8) -> Self {
        let csv = csv_core::ReaderBuilder::new()
            .delimiter(delimiter)
            .terminator(Terminator::Any(b'\n'))
            .build();
        Self {
            delimiter,
            csv,
            buffer: Vec::new(),
        }
    }

    /// The cells of a row, or `None` if it stops inside quotes.
    ///
    /// Programs write tabs with no quoting, and `"` is a word of their lists. So between tabs,
    /// quotes count only around a whole cell, and only a table with a header may have line breaks
    /// in them.
    pub fn split<'a>(&mut self, row: &'a str, has_header: bool) -> Option<Vec<Cow<'a, str>>> {
        let opens = |cell: &str| {
            cell.len() > 1 && cell.starts_with('"') && cell.matches('"').count() % 2 == 1
        };
        let is_broken = || row.contains('\n') || row.rsplit('\t').next().is_some_and(opens);
        let mut cells: Vec<_> = if self.delimiter != TAB || (has_header && is_broken()) {
            self.split_csv(row)?
        } else {
            let cells = row.trim_end().split('\t').map(str::trim);
            // Two quotes alone are a word too, unless the row has quotes around every cell.
            let quotes_all = row.starts_with('"')
                && cells
                    .clone()
                    .all(|cell| cell.starts_with('"') && cell.ends_with('"'));
            cells
                .map(|cell| {
                    if quotes_all && cell == "\"\"" {
                        "".into()
                    } else {
                        composed(unquoted(cell))
                    }
                })
                .collect()
        };
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        Some(cells)
    }

    fn split_csv(&mut self, row: &str) -> Option<Vec<Cow<'static, str>>> {
        let line = format!("{row}\n");
        self.csv.reset();
        self.buffer.resize(line.len(), 0);
        let (mut rest, mut cells) = (line.as_bytes(), Vec::new());
        loop {
            let (outcome, read, written) = self.csv.read_field(rest, &mut self.buffer);
            let ReadFieldResult::Field { record_end } = outcome else {
                return None;
            };
            let field = String::from_utf8_lossy(&self.buffer[..written]);
            // The parser takes a quote after a space for text.
            let cell = if rest.starts_with(b" ") {
                unquoted(field.trim())
            } else {
                field.trim().into()
            };
            cells.push(composed(cell).into_owned().into());
            if record_end {
                return Some(cells);
            }
            rest = &rest[read..];
        }
    }
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    match cell
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) if !inner.is_empty() => inner.replace("\"\"", "\"").into(),
        _ => cell.into(),
    }
}

fn composed(cell: Cow<'_, str>) -> Cow<'_, str> {
    if cell.is_ascii() || is_nfc(&cell) {
        cell
    } else {
        cell.nfc().collect::<String>().into()
    }
}
