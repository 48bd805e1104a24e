//! Parsing CSV and TSV one row at a time. `csv_core` parses the quoted cells. A complete CSV reader
//! would hide what an exact copy of a row needs: empty lines, the original bytes of each cell, and
//! malformed quotes.

use csv_core::{ReadFieldResult, Terminator};
use memchr::{memchr, memchr_iter, memchr2, memmem};

use super::limits::MAX_LINE;

const TAB: u8 = b'\t';
/// With this as the separator, every row is a single cell.
pub const NO_SEPARATOR: u8 = b'\n';

/// How a row violates the quoting rules of CSV. TSV is often written without any quoting, so a
/// stray quote in TSV is ordinary text and not a flaw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuoteFlaw {
    /// A quote is never closed. It is read as text, so that its cell does not swallow later rows.
    Unclosed,
    /// Text follows the closing quote. The cell's quotes are read as text.
    TextAfterQuote,
}

/// Parses one row at a time, and holds the cells of the most recent row.
pub struct RowScanner {
    separator: u8,
    /// The expected number of cells in a row, or 0 if that is not known.
    pub width: usize,
    pub flaw: Option<QuoteFlaw>,
    /// Whether the row escapes quotes as `\"`, as Spark and R do, instead of doubling them.
    pub uses_backslashes: bool,
    /// Whether a quoted cell of the row contains `\"`.
    has_backslash_quote: bool,
    /// Whether a cell of the row starts with a quote that had to be read as text.
    has_stray_quote: bool,
    csv: csv_core::Reader,
    /// The unquoted text of all cells, concatenated.
    text: Vec<u8>,
    /// Where each cell ends in `text`, and in the row.
    ends: Vec<(usize, usize)>,
}

/// The ways to read a cell that starts with a quote.
enum QuotedCell {
    /// It is quoted correctly and is this many bytes long. Its text has been stored.
    Valid(usize),
    /// It is this many bytes long, and all of them are text, including the quotes.
    Verbatim(usize),
    /// The quote is text, and the cell ends at the next separator or line break.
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
            uses_backslashes: false,
            has_backslash_quote: false,
            has_stray_quote: false,
            csv,
            text: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Parses the row at the start of `bytes`, and returns its length including the line end.
    /// `None` means that more bytes are needed or, if the input has `ended`, that there is no row.
    ///
    /// Backslashes are treated as escapes only in a row that is malformed without them and well
    /// formed with them. That is decided for each row, because the first escaped quote may come
    /// anywhere in a file, and because `"C:\"` is valid standard CSV.
    pub fn scan(&mut self, bytes: &[u8], ended: bool) -> Option<usize> {
        let may_grow = !ended && bytes.len() < MAX_LINE;
        let standard = self.scan_row(bytes, ended, false);
        let is_too_wide = self.width > 0 && self.ends.len() > self.width;
        let is_malformed = standard.map_or(!may_grow, |_| self.has_stray_quote || is_too_wide);
        if !(is_malformed && self.has_backslash_quote) {
            return standard;
        }
        let escaped = self.scan_row(bytes, ended, true);
        let has_width = self.width == 0 || self.ends.len() == self.width;
        match escaped {
            Some(_) if has_width && !self.has_stray_quote => escaped,
            None if may_grow => None,
            _ => self.scan_row(bytes, ended, false),
        }
    }

    fn scan_row(&mut self, bytes: &[u8], ended: bool, uses_backslashes: bool) -> Option<usize> {
        self.uses_backslashes = uses_backslashes;
        (self.has_backslash_quote, self.has_stray_quote) = (false, false);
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

    /// The length in bytes of the row's first `cells` cells, or of all if it has fewer.
    pub fn length_of(&self, cells: usize) -> usize {
        let ends = &self.ends[..cells.min(self.ends.len())];
        ends.last().map_or(0, |end| end.1)
    }

    /// The cells of the complete rows at the start of `bytes`, for up to `limit` rows.
    pub fn first_rows(mut self, mut bytes: &[u8], ended: bool, limit: usize) -> Vec<Vec<String>> {
        let next = || {
            bytes = &bytes[self.scan(bytes, ended)?..];
            let cells = self.cells().map(String::from_utf8_lossy);
            Some(cells.map(String::from).collect())
        };
        std::iter::from_fn(next).take(limit).collect()
    }

    /// Stores the text of the cell at `start`, and returns the cell's length in the row.
    fn cell(&mut self, row: &[u8], start: usize, ended: bool) -> Option<usize> {
        let (rest, first) = (&row[start..], self.text.len());
        let spaces = rest.iter().take_while(|&&byte| byte == b' ').count();
        let quoted = match rest.get(spaces) {
            Some(b'"') => {
                let quoted = match self.uses_backslashes {
                    true => self.backslashed_cell(&rest[spaces..], ended)?,
                    false => self.quoted_cell(row, start + spaces, spaces > 0, ended)?,
                };
                self.has_stray_quote |= !matches!(quoted, QuotedCell::Valid(_));
                quoted
            }
            _ => QuotedCell::Unquoted,
        };
        let length = match quoted {
            QuotedCell::Valid(length) => return Some(spaces + length),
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
        let length = self.read_field(rest);
        let field = &rest[..length.unwrap_or(rest.len())];
        self.has_backslash_quote |=
            self.text[first..].contains(&b'\\') && memmem::find(field, b"\\\"").is_some();
        let length = match length {
            Some(length) => length,
            None if rest.len() == MAX_LINE => return may_be_text.then_some(QuotedCell::Unquoted),
            None if ended => rest.len(),
            None => return None,
        };
        let source = rest[..length].trim_ascii_end();
        let text_length = self.text.len().saturating_sub(length - source.len());
        self.text.truncate(text_length.max(first));
        // A valid cell is its text between two quotes, with each quote in the text doubled.
        let text = &self.text[first..];
        let is_valid = source.ends_with(b"\"")
            && source.len() == text.len() + 2 + memchr_iter(b'"', text).count();
        let has_lines = memchr(b'\n', source).is_some();
        if is_valid && !(has_lines && self.spans_complete_rows(row, start, start + length)) {
            return Some(QuotedCell::Valid(length));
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

    /// Parses a quoted cell in which `\"` stands for a quote and `\\` for a backslash.
    fn backslashed_cell(&mut self, cell: &[u8], ended: bool) -> Option<QuotedCell> {
        let mut rest = &cell[1..];
        loop {
            let Some(at) = memchr2(b'"', b'\\', rest) else {
                return ended.then_some(QuotedCell::Unquoted);
            };
            self.text.extend_from_slice(&rest[..at]);
            let (byte, length) = match rest[at..] {
                [b'\\', escaped @ (b'"' | b'\\'), ..] => (escaped, 2),
                [b'\\', ..] => (b'\\', 1),
                _ => {
                    rest = &rest[at + 1..];
                    break;
                }
            };
            self.text.push(byte);
            rest = &rest[at + length..];
        }
        let returns = rest.iter().take_while(|&&byte| byte == b'\r').count();
        let next = rest.get(returns).copied().or(ended.then_some(b'\n'))?;
        Some(match next == b'\n' || next == self.separator {
            true => QuotedCell::Valid(cell.len() - rest.len() + returns),
            false => QuotedCell::Unquoted,
        })
    }

    /// Stores the text of a field, and returns the field's length if it ends within `bytes`.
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

    /// Whether two quotes on different lines of TSV form a pair only by chance. They do if the first
    /// line and all lines in between are complete rows, and the quoted text contains a tab.
    fn spans_complete_rows(&self, row: &[u8], start: usize, end: usize) -> bool {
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Each row, with its cells separated by `/`.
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

    #[test]
    fn backslashes_escape_only_where_the_standard_reading_fails() {
        for (text, expected) in [
            (r#"1,"a \"b\", c""#, r#"1/a "b", c"#),
            (r#"1,"5\", a\\b""#, r#"1/5", a\b"#),
            (r#"1,"5\"""#, r#"1/5""#),
            (r#""C:\","b""#, r"C:\/b"),
            (r#"1,"a\""b""#, r#"1/a\"b"#),
        ] {
            assert_eq!(rows(b',', 2, &format!("{text}\r\n2,x")), [expected, "2/x"]);
        }
        assert_eq!(rows(TAB, 2, "1\t\"a \\\"b\\\"\"\n"), ["1/a \"b\""]);
    }

    proptest! {
        #[test]
        fn what_the_csv_crate_writes_is_read_back(
            table in prop::collection::vec(prop::collection::vec("[aя \",;\n\r\\\\]{0,5}", 1..4), 0..5),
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
            text in "[a \",\t\n\r\\\\]{1,20}",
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
