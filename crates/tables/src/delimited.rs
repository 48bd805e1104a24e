//! Reading CSV and TSV.

use flexia_core::base::{Error, Result};
use flexia_core::io::{
    Chunks, MAX_LINE, NO_SEPARATOR, QuoteFlaw, RowScanner, SEPARATORS, commonest, count_lines,
    is_blank, utf8,
};

use super::columns::{ColumnChoice, HEAD_ROWS};
use super::records::{BATCH_BYTES, CsvDialect, RecordLayout, RecordReader, RecordRole, Records};

/// The bytes in which the separator and the header are looked for, unless they hold no whole row.
const SAMPLE: usize = 256 << 10;
/// A row longer than this is scanned again only when twice as much has arrived.
const LONG_ROW: usize = 1 << 20;

const TOO_LONG: &str =
    "the row is longer than the limit of 16 MiB, or a quote opens a cell and is never closed";

/// The text of an input that is not yet taken.
struct PendingText {
    chunks: Chunks<'static>,
    /// The bytes of `chunks.pending()` that are taken.
    taken: usize,
    ended: bool,
    /// The line on which the rest starts.
    line: u64,
}

impl PendingText {
    fn bytes(&self) -> &[u8] {
        &self.chunks.pending()[self.taken..]
    }

    fn take(&mut self, length: usize) {
        self.line += count_lines(&self.bytes()[..length]);
        self.taken += length;
    }

    /// Reads until there are `length` bytes, or no more.
    fn fill(&mut self, length: usize) -> Result<()> {
        if self.taken > 0 {
            self.chunks
                .take(std::mem::take(&mut self.taken), &mut Vec::new());
        }
        while !self.ended && self.bytes().len() < length {
            self.ended = !self.chunks.read()?;
        }
        Ok(())
    }

    /// Reads on while the text is short of what `is_enough` wants, up to the longest row.
    fn fill_until(&mut self, is_enough: impl Fn(&Self, &[u8]) -> bool) -> Result<()> {
        let mut seen = 0;
        while !self.ended && seen <= MAX_LINE && !is_enough(self, &self.bytes()[seen..]) {
            seen = self.bytes().len();
            self.fill(seen + 1)?;
        }
        Ok(())
    }

    fn first_rows(&self, separator: u8, sample: usize, most: usize) -> Vec<Vec<String>> {
        let bytes = self.bytes();
        let is_all = self.ended && bytes.len() <= sample;
        RowScanner::new(separator).first_rows(&bytes[..bytes.len().min(sample)], is_all, most)
    }

    /// Takes Excel's note of the separator. It is not written again, since Excel ignores the
    /// byte-order mark of a file that has one.
    fn take_separator_line(&mut self) -> Option<u8> {
        let line = self.bytes().split_inclusive(|&byte| byte == b'\n').next()?;
        let unquoted = line.strip_prefix(b"\"").unwrap_or(line);
        let (key, [separator, rest @ ..]) = unquoted.split_at_checked(4)? else {
            return None;
        };
        let is_filler = |byte: &u8| byte == separator || b"\" \r\n".contains(byte);
        let (separator, length) = (*separator, line.len());
        let is_note = key.eq_ignore_ascii_case(b"sep=") && rest.iter().all(is_filler);
        (is_note && can_separate(separator)).then(|| {
            self.take(length);
            separator
        })
    }
}

pub fn can_separate(byte: u8) -> bool {
    byte != b'"' && (byte.is_ascii_punctuation() || byte == b'\t' || byte == b' ')
}

/// The first rows of a table, as one separator cuts them.
struct TableHead {
    separator: u8,
    rows: Vec<Vec<String>>,
}

impl TableHead {
    fn read(text: &mut PendingText, separators: &[u8], columns: &ColumnChoice) -> Result<Self> {
        let heads = |text: &PendingText, sample, most| {
            Vec::from_iter(separators.iter().map(|&separator| Self {
                separator,
                rows: text.first_rows(separator, sample, most),
            }))
        };
        // Whoever writes to a pipe may be waiting for an answer.
        let is_plain = |head: &Self| head.rows.iter().any(|row| columns.is_plainly_header(row));
        if let Some(head) = heads(text, SAMPLE, 1).into_iter().find(is_plain) {
            return Ok(head);
        }
        for sample in [SAMPLE, MAX_LINE] {
            text.fill(sample + 1)?;
            // Of equals, `max_by_key` takes the last.
            let heads = heads(text, sample, HEAD_ROWS).into_iter().rev();
            let best = heads.max_by_key(|head| head.merit(columns));
            if let Some(head) = best.filter(|head| !head.rows.is_empty() || text.bytes().is_empty())
            {
                return Ok(head);
            }
        }
        Err(Error::at(text.chunks.name(), text.line, TOO_LONG))
    }

    /// Orders the separators. Where no separator gives columns, [`NO_SEPARATOR`] wins.
    fn merit(&self, columns: &ColumnChoice) -> (bool, bool, usize) {
        let Some(guess) = columns.guess_header(&self.rows) else {
            return (false, false, 0);
        };
        let is_empty = |cells: &&Vec<String>| cells.iter().all(|cell| cell.trim().is_empty());
        let rows = self.rows[guess.row..].iter().filter(|row| !is_empty(row));
        let widths = Vec::from_iter(rows.map(Vec::len));
        let usual = commonest(widths.iter().copied());
        let count =
            |fits: &dyn Fn(usize) -> bool| widths.iter().filter(|&&width| fits(width)).count();
        // Prose has commas too, but not on nearly every line, and not around a column's name.
        let titles = self.rows[..guess.row]
            .iter()
            .filter(|row| !is_empty(row))
            .count();
        let is_regular =
            5 * count(&|width| width > 1) >= 4 * widths.len() && titles <= widths.len();
        let has_columns = widths[0] > 1
            && (is_regular
                || guess.has_names
                    && columns.is_plainly_header(&self.rows[guess.row])
                    && titles == 0);
        match self.separator {
            NO_SEPARATOR => (guess.has_names, false, 1),
            _ if has_columns => (guess.has_names, true, count(&|width| width == usual)),
            _ => (guess.has_names, false, 0),
        }
    }
}

pub(super) struct DelimitedReader {
    text: PendingText,
    scanner: RowScanner,
    layout: RecordLayout,
    positions: Vec<usize>,
    /// The rows up to and with the header that are still to be read.
    head_rows: usize,
    /// The table has one column, so its cells may hold the output's separator without quotes.
    is_one_column: bool,
}

impl DelimitedReader {
    /// `usual` is the separator to add to a table that has none.
    pub fn new(
        chunks: Chunks<'static>,
        columns: &ColumnChoice,
        (stated, usual): (Option<u8>, u8),
    ) -> Result<Self> {
        let name = chunks.name().to_owned();
        let mut text = PendingText {
            chunks,
            taken: 0,
            ended: false,
            line: 1,
        };
        text.fill_until(|_, fresh| fresh.contains(&b'\n'))?;
        // The output starts with a byte-order mark or none, so the encoding has to be known.
        text.fill_until(|text, _| text.chunks.is_plain_utf8().is_some())?;
        let stated = stated.or(text.take_separator_line());
        let separators = match stated {
            Some(separator) => vec![separator],
            None => [&SEPARATORS[..], &[NO_SEPARATOR]].concat(),
        };
        let TableHead { separator, rows } = TableHead::read(&mut text, &separators, columns)?;

        let guess = columns.guess_header(&rows).filter(|_| columns.has_header);
        let header = guess.map_or(Vec::new(), |guess| rows[guess.row].clone());
        let width = match guess {
            Some(_) => header.len(),
            None if columns.has_header => 0,
            None => rows.iter().map(Vec::len).max().unwrap_or(0),
        };
        let chosen = columns.choose(&header, width);
        let chosen = chosen.map_err(|cause| Error::input(&name, cause))?;

        let is_one_column = separator == NO_SEPARATOR;
        let first_line = text.bytes().split(|&byte| byte == b'\n').next();
        let is_crlf = first_line.is_some_and(|line| line.ends_with(b"\r"));
        let dialect = CsvDialect {
            separator: if is_one_column { usual } else { separator },
            line_end: if is_crlf { "\r\n" } else { "\n" },
            has_byte_order_mark: text.chunks.is_plain_utf8() == Some(false),
        };
        Ok(Self {
            text,
            scanner: RowScanner::new(separator),
            layout: RecordLayout {
                name,
                header,
                width,
                added: chosen.added,
                dialect: Some(dialect),
                sheet: None,
            },
            positions: chosen.positions,
            head_rows: guess.map_or(0, |guess| guess.row + 1),
            is_one_column,
        })
    }

    /// Adds the row that the scanner holds.
    fn add_row(&mut self, length: usize, records: &mut Records) -> Result<()> {
        let (name, line, scanner) = (&self.layout.name, self.text.line, &self.scanner);
        let source = utf8(&self.text.bytes()[..length], name, line)?;
        for cell in scanner.cells() {
            records.add_cell(utf8(cell, name, line)?);
        }
        let role = match self.head_rows {
            0 if scanner.cells().len() > 1 || !is_blank(source.as_bytes()) => RecordRole::Data,
            1 => RecordRole::Header,
            _ => RecordRole::Other,
        };
        if role == RecordRole::Data {
            records.choose_cells(&self.positions);
            let fault = self.fault().map(|cause| Error::at(name, line, cause));
            records.faults.extend(fault);
        }
        // Other programs would misread a copy of these.
        let is_rewritten = self.is_one_column || scanner.flaw == Some(QuoteFlaw::Unclosed);
        let source = (source, scanner.length_of(self.layout.width));
        records.add_record(line, role, Some(source).filter(|_| !is_rewritten));
        self.head_rows = self.head_rows.saturating_sub(1);
        self.text.take(length);
        Ok(())
    }

    fn fault(&self) -> Option<String> {
        let (width, cells) = (self.layout.width, self.scanner.cells().len());
        match self.scanner.flaw {
            Some(QuoteFlaw::Unclosed) => {
                Some("a quote opens a cell and is never closed: it is taken for text".into())
            }
            Some(QuoteFlaw::TextAfterQuote) if !self.is_one_column => Some(
                "text follows the quote that closes a cell: its quotes are taken for text".into(),
            ),
            _ => {
                let mut extra = self.scanner.cells().skip(width);
                extra.any(|cell| !is_blank(cell)).then(|| {
                    format!(
                        "the row has {cells} cells, and the table {width} columns: \
                         the extra cells follow the lemmas"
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
        // A row is held twice: as it came, and as cells.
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
                    let wanted = if length < LONG_ROW {
                        length + 1
                    } else {
                        2 * length
                    };
                    self.text.fill(wanted.min(2 * MAX_LINE))?;
                }
                _ => return Err(Error::at(&self.layout.name, self.text.line, TOO_LONG)),
            }
        }
        Ok(())
    }
}
