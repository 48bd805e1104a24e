//! Detecting the separator of a CSV or TSV file. Word lists and the tables that `flexia lemmatize`
//! reads both use this detector.
//!
//! The start of the file is parsed once with each candidate separator. A separator that yields a
//! header with the expected column names wins. Otherwise the data rows decide, as [`CellKind`]
//! describes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::row_scanner::{NO_SEPARATOR, RowScanner};

/// The separators that are detected. A tie goes to the one that comes first here.
pub const SEPARATORS: [u8; 4] = *b"\t;,|";
/// The number of rows that are searched for the header.
pub const MAX_HEAD_ROWS: usize = 100;

/// What the cells of a table contain.
#[derive(Clone, Copy, PartialEq)]
pub enum CellKind {
    /// A word in the first cell, then lemmas and tags. Tags contain commas and semicolons far more
    /// often than words do, so the separator that comes first on most lines wins.
    Words,
    /// Any text. The separator that gives the most rows the same number of cells wins.
    Text {
        has_header: bool,
        /// Whether the caller asks for no column but the first, so that the file may be prose.
        may_be_one_column: bool,
    },
}

/// The row that the caller would take for the header.
#[derive(Clone, Copy)]
pub struct HeaderMatch {
    pub row: usize,
    /// Whether it has the column names that the caller expects. False if none are expected.
    pub has_names: bool,
}

/// The first rows of a table, parsed with one separator.
pub struct TableHead {
    pub separator: u8,
    pub rows: Vec<Vec<String>>,
}

impl TableHead {
    /// Parses the complete rows in `sample`. `ended` says that the sample is the whole file.
    pub fn parse(sample: &[u8], ended: bool, separator: u8) -> Self {
        let rows = RowScanner::new(separator).first_rows(sample, ended, MAX_HEAD_ROWS);
        Self { separator, rows }
    }

    /// Parses `sample` with the most likely of `separators`. If they include [`NO_SEPARATOR`], it
    /// wins when no other one divides the file into columns.
    pub fn detect(
        sample: &[u8],
        ended: bool,
        separators: &[u8],
        kind: CellKind,
        find_header: impl Fn(&[Vec<String>]) -> Option<HeaderMatch>,
    ) -> Self {
        let score = |head: &Self| {
            let header = find_header(&head.rows);
            let support = match (kind, header) {
                (CellKind::Words, Some(header)) => MAX_HEAD_ROWS - header.row,
                (CellKind::Words, None) => leading_count(sample, head.separator, separators),
                (_, None) => 0,
                _ if head.separator == NO_SEPARATOR => 1,
                (_, Some(header)) => 2 * head.regular_rows(header, kind),
            };
            Reverse((header.is_some_and(|header| header.has_names), support))
        };
        let heads = separators
            .iter()
            .map(|&separator| Self::parse(sample, ended, separator));
        let best = heads.min_by_key(score);
        best.unwrap_or_else(|| Self::parse(sample, ended, NO_SEPARATOR))
    }

    /// The number of rows that have the most common width, or 0 if the separator does not divide
    /// the file into columns.
    fn regular_rows(&self, header: HeaderMatch, kind: CellKind) -> usize {
        let is_filled = |cells: &&Vec<String>| cells.iter().any(|cell| !cell.trim().is_empty());
        let (titles, rows) = self.rows.split_at(header.row);
        let titles = titles.iter().filter(is_filled).count();
        let widths = Vec::from_iter(rows.iter().filter(is_filled).map(Vec::len));
        let usual = most_common(widths.iter().copied());
        let regular = widths.iter().filter(|&&width| width == usual).count();
        let divided = widths.iter().filter(|&&width| width > 1).count();
        // Prose has commas too, but rarely on four lines out of five. Where it does, spaces follow
        // them, and the first line does not have the same number as all the others.
        let is_prose = match kind {
            CellKind::Text {
                has_header,
                may_be_one_column: true,
            } if !header.has_names && self.separator != b'\t' => {
                let is_uniform = has_header && titles == 0 && regular == widths.len();
                !is_uniform && is_spaced(rows)
            }
            _ => false,
        };
        let is_table = 5 * divided >= 4 * widths.len() && titles <= widths.len() && !is_prose;
        let has_columns = widths.first().is_some_and(|&width| width > 1)
            && (is_table || header.has_names && titles == 0);
        if has_columns { regular } else { 0 }
    }
}

/// Whether at least four separators out of five are followed by a space, as in prose.
fn is_spaced(rows: &[Vec<String>]) -> bool {
    let later_cells = rows.iter().flat_map(|cells| cells.iter().skip(1));
    let filled = later_cells.filter(|cell| !cell.is_empty());
    let spaced = filled.clone().filter(|cell| cell.starts_with(' ')).count();
    spaced > 0 && 5 * spaced >= 4 * filled.count()
}

/// The number of lines on which `separator` is the first of `separators` after the word that starts
/// the line. A tab takes precedence wherever it is. Comment lines are not counted.
fn leading_count(sample: &[u8], separator: u8, separators: &[u8]) -> usize {
    let leading = |line: &[u8]| {
        if line.trim_ascii().contains(&b'\t') {
            return Some(b'\t');
        }
        // The word may itself be a separator, with or without quotes.
        let quoted = line.strip_prefix(b"\"");
        let closing = quoted.and_then(|rest| memchr::memchr(b'"', rest));
        let mut rest = line.iter().skip(closing.map_or(1, |quote| quote + 2));
        rest.find(|byte| separators.contains(byte)).copied()
    };
    let lines = sample.split(|&byte| byte == b'\n');
    let data = lines.filter(|line| !line.trim_ascii_start().starts_with(b"#"));
    data.filter(|line| leading(line) == Some(separator)).count()
}

/// Whether a character can be the separator of a table.
pub fn can_separate(byte: u8) -> bool {
    byte != b'"' && (byte.is_ascii_punctuation() || byte == b'\t' || byte == b' ')
}

/// The separator that a line such as `sep=;` declares. Excel reads this as a file's first line.
pub fn declared_separator(line: &[u8]) -> Option<u8> {
    let unquoted = line.strip_prefix(b"\"").unwrap_or(line);
    let (key, [separator, rest @ ..]) = unquoted.split_at_checked(4)? else {
        return None;
    };
    let is_padding = |byte: &u8| byte == separator || b"\" \r\n".contains(byte);
    let is_declaration = key.eq_ignore_ascii_case(b"sep=") && rest.iter().all(is_padding);
    (is_declaration && can_separate(*separator)).then_some(*separator)
}

/// The most common of the widths, the larger one in a tie, or 0 if there are none.
pub fn most_common(widths: impl Iterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::<usize, usize>::new();
    for width in widths {
        *counts.entry(width).or_default() += 1;
    }
    let most = counts.into_iter().max_by_key(|&(_, count)| count);
    most.map_or(0, |(width, _)| width)
}
