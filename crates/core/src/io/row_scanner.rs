//! Finding the rows and cells of CSV and TSV. `csv_core` reads the quoted cells. A whole CSV reader
//! would hide what a faithful copy needs: empty lines, the bytes of a cell, and broken quotes.

use std::collections::BTreeMap;

use csv_core::{ReadFieldResult, Terminator};
use memchr::{memchr, memchr_iter, memchr2};

use super::limits::MAX_LINE;

const TAB: u8 = b'\t';
/// The separators that are detected. A tie between them goes to the earlier.
pub const SEPARATORS: [u8; 4] = *b"\t;,|";
/// Makes each row one cell.
pub const NO_SEPARATOR: u8 = b'\n';

/// How a row breaks the rules of CSV. TSV is often written with no quoting, so it breaks none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteFlaw {
    /// The quote counts as text, so that the rows after it are not taken into its cell.
    Unclosed,
    /// The cell's quotes count as text.
    TextAfterQuote,
}

/// Reads one row at a time, and holds the last.
pub struct RowScanner {
    separator: u8,
    /// The cells that a row should have, or 0 if that is not known.
    pub width: usize,
    pub flaw: Option<QuoteFlaw>,
    csv: csv_core::Reader,
    /// The cells without their quoting, end to end.
    text: Vec<u8>,
    /// Where each cell ends in `text`, and in the row.
    ends: Vec<(usize, usize)>,
}

/// What a cell that starts with a quote proves to be.
enum QuotedCell {
    /// Its text is read, and it takes this many bytes.
    Sound(usize),
    /// This many bytes are its text.
    Verbatim(usize),
    /// It ends as any cell without quotes does.
    Unquoted,
}

impl RowScanner {
    pub fn new(separator: u8) -> Self {
        let csv = csv_core::ReaderBuilder::new()
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'))
            .build();
        Self {
            separator,
            width: 0,
            flaw: None,
            csv,
            text: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Reads the row that starts `bytes`, and returns its length with the line end. `None` asks
    /// for more bytes, unless they have `ended`.
    pub fn scan(&mut self, bytes: &[u8], ended: bool) -> Option<usize> {
        self.text.clear();
        self.ends.clear();
        self.flaw = None;
        if bytes.is_empty() {
            return None;
        }
        let mut start = 0;
        loop {
            let end = start + self.cell(bytes, start, ended)?;
            if bytes.get(end).is_none_or(|&next| next == b'\n') {
                self.ends
                    .push((self.text.len(), without_returns(&bytes[..end]).len()));
                return Some(bytes.len().min(end + 1));
            }
            self.ends.push((self.text.len(), end));
            start = end + 1;
        }
    }

    /// The text of each cell.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let mut start = 0;
        let ends = self.ends.iter();
        ends.map(move |&(end, _)| &self.text[std::mem::replace(&mut start, end)..end])
    }

    /// The bytes of the row that its first cells take, or all cells if there are fewer.
    pub fn length_of(&self, cells: usize) -> usize {
        let ends = &self.ends[..cells.min(self.ends.len())];
        ends.last().map_or(0, |end| end.1)
    }

    /// The cells of the whole rows that start `bytes`, up to `most`.
    pub fn first_rows(mut self, mut bytes: &[u8], ended: bool, most: usize) -> Vec<Vec<String>> {
        let next = || {
            bytes = &bytes[self.scan(bytes, ended)?..];
            let cells = self.cells().map(String::from_utf8_lossy);
            Some(cells.map(String::from).collect())
        };
        std::iter::from_fn(next).take(most).collect()
    }

    /// Adds the text of the cell at `start`, and returns its length.
    fn cell(&mut self, row: &[u8], start: usize, ended: bool) -> Option<usize> {
        let (rest, first) = (&row[start..], self.text.len());
        let spaces = rest.iter().take_while(|&&byte| byte == b' ').count();
        let quoted = match rest.get(spaces) {
            Some(b'"') => self.quoted_cell(row, start + spaces, spaces > 0, ended)?,
            _ => QuotedCell::Unquoted,
        };
        let length = match quoted {
            QuotedCell::Sound(length) => return Some(spaces + length),
            QuotedCell::Verbatim(length) => length,
            QuotedCell::Unquoted => {
                memchr2(self.separator, b'\n', rest).or(ended.then_some(rest.len()))?
            }
        };
        self.text.truncate(first);
        let is_last = rest.get(length).is_none_or(|&next| next == b'\n');
        self.text.extend_from_slice(match is_last {
            true => without_returns(&rest[..length]),
            false => &rest[..length],
        });
        Some(length)
    }

    fn quoted_cell(
        &mut self,
        row: &[u8],
        start: usize,
        is_indented: bool,
        ended: bool,
    ) -> Option<QuotedCell> {
        let may_be_text = is_indented || self.separator == TAB;
        let (first, rest) = (self.text.len(), &row[start..]);
        let rest = &rest[..rest.len().min(MAX_LINE)];
        let length = match self.read_field(rest) {
            Some(length) => length,
            None if rest.len() == MAX_LINE => return may_be_text.then_some(QuotedCell::Unquoted),
            None if ended => rest.len(),
            None => return None,
        };
        let source = rest[..length].trim_ascii_end();
        let text_length = self.text.len().saturating_sub(length - source.len());
        self.text.truncate(text_length.max(first));
        // A sound cell is its text in two quotes, with each quote of the text doubled.
        let text = &self.text[first..];
        let is_sound = source.ends_with(b"\"")
            && source.len() == text.len() + 2 + memchr_iter(b'"', text).count();
        let has_lines = memchr(b'\n', source).is_some();
        if is_sound && !(has_lines && self.is_whole_rows(row, start, start + length)) {
            return Some(QuotedCell::Sound(length));
        }
        if may_be_text {
            return Some(QuotedCell::Unquoted);
        }
        if has_lines || source.iter().filter(|&&byte| byte == b'"').count() == 1 {
            self.flaw = Some(QuoteFlaw::Unclosed);
            return Some(QuotedCell::Unquoted);
        }
        self.flaw.get_or_insert(QuoteFlaw::TextAfterQuote);
        Some(QuotedCell::Verbatim(length))
    }

    /// Adds the text of a field, and returns its length if its end is in sight.
    fn read_field(&mut self, bytes: &[u8]) -> Option<usize> {
        self.csv.reset();
        let (mut piece, mut length) = ([0; 256], 0);
        while length < bytes.len() {
            let (outcome, read, written) = self.csv.read_field(&bytes[length..], &mut piece);
            self.text.extend_from_slice(&piece[..written]);
            length += read;
            if let ReadFieldResult::Field { .. } = outcome {
                return Some(length - 1);
            }
        }
        None
    }

    /// Whether the quotes around some lines of TSV pair up only by chance: the first line is a
    /// whole row, and so are those inside, and the last has tabs too or is followed by them.
    fn is_whole_rows(&self, row: &[u8], start: usize, end: usize) -> bool {
        let tabs = |line: &[u8]| memchr_iter(TAB, line).count();
        let mut lines = row[start..end].split(|&byte| byte == b'\n');
        let (Some(first), Some(last)) = (lines.next(), lines.next_back()) else {
            return false;
        };
        self.separator == TAB
            && self.width > 1
            && self.ends.len() + tabs(first) + 1 == self.width
            && lines.all(|line| tabs(line) + 1 == self.width)
            && tabs(last) + tabs(first) > 0
    }
}

fn without_returns(mut line: &[u8]) -> &[u8] {
    while let [rest @ .., b'\r'] = line {
        line = rest;
    }
    line
}

/// The width that most rows have, the greater of two that tie, or 0 if there are no rows.
pub fn commonest(widths: impl Iterator<Item = usize>) -> usize {
    let mut counts = BTreeMap::<usize, usize>::new();
    for width in widths {
        *counts.entry(width).or_default() += 1;
    }
    let most = counts.into_iter().max_by_key(|&(_, count)| count);
    most.map_or(0, |(width, _)| width)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Cells apart by `/`.
    fn rows(separator: u8, width: usize, text: &str) -> Vec<String> {
        let mut scanner = RowScanner::new(separator);
        scanner.width = width;
        let rows = scanner.first_rows(text.as_bytes(), true, usize::MAX);
        rows.iter().map(|cells| cells.join("/")).collect()
    }

    #[test]
    fn a_stray_quote_takes_no_other_row() {
        assert_eq!(rows(b',', 2, "1,\"a\n2,b\n"), ["1/\"a", "2/b"]);
        assert_eq!(rows(b',', 2, "1,\"a\n2,\"b\"\n"), ["1/\"a", "2/b"]);
        assert_eq!(rows(b',', 2, "\"a, b\" c,1"), ["\"a, b\" c/1"]);
        assert_eq!(rows(TAB, 2, "1\t\"a\n2\tb\"\n"), ["1/\"a", "2/b\""]);
        assert_eq!(rows(TAB, 2, "1\t\"a\nb\"\n"), ["1/a\nb"]);
    }

    #[test]
    fn spaces_may_stand_around_quotes() {
        assert_eq!(rows(b',', 0, "1, \"a, b\" ,\"\" \r\n"), ["1/a, b/"]);
    }

    proptest! {
        #[test]
        fn what_the_csv_crate_writes_is_read_back(
            table in prop::collection::vec(prop::collection::vec("[aя \",;\n\r]{0,5}", 1..4), 0..5),
        ) {
            let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
            for row in &table {
                writer.write_record(row).unwrap();
            }
            let bytes = writer.into_inner().unwrap();
            prop_assert_eq!(RowScanner::new(b',').first_rows(&bytes, true, usize::MAX), table);
        }

        #[test]
        fn a_row_does_not_depend_on_how_much_has_arrived(
            text in "[a \",\t\n\r]{1,20}",
            separator in prop::sample::select(vec![b',', TAB, NO_SEPARATOR]),
        ) {
            let scan = |bytes: &[u8], ended| {
                let mut scanner = RowScanner::new(separator);
                scanner.width = 2;
                let length = scanner.scan(bytes, ended)?;
                Some((length, scanner.flaw, Vec::from_iter(scanner.cells().map(<[u8]>::to_vec))))
            };
            let whole = scan(text.as_bytes(), true);
            prop_assert!(whole.is_some());
            for arrived in 0..text.len() {
                let early = scan(&text.as_bytes()[..arrived], false);
                prop_assert!(early.is_none() || early == whole);
            }
        }
    }
}
