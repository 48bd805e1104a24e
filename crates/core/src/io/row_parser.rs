//! Parsing sentences in columns into rows, without copying their text.

use std::ops::Range;

use super::column::{FEATS, FORM, ID, LEMMA, NAMES, UPOS, XPOS};
use super::format::Format;
use super::ids::IdSequence;
use super::layout::{ColumnLayout, LayoutColumn, header};
use super::limits::{MAX_TOKEN, check_word_length};
use super::row::{Row, RowKind};
use super::separators::Separators;
use super::structure::StructureLine;
use super::text::{excerpt, is_blank, trim_line};
use crate::base::tag::EMPTY;

/// What is wrong with a sentence.
pub struct RowFault {
    pub line: u64,
    pub cause: String,
}

struct SplitLine {
    span: Range<usize>,
    /// The number of its cells.
    width: usize,
    has_empty_cell: bool,
}

/// Reads the sentences of a chunk that ends in a line break.
pub struct RowParser<'a> {
    text: &'a str,
    format: Format,
    layout: &'a ColumnLayout,
    /// Whether it is CoNLL-U with the usual ten columns.
    is_plain_conllu: bool,
    separators: Separators<'a>,
    at: usize,
    line: u64,
    /// The span of the last sentence read, including its final line break.
    pub span: Range<usize>,
}

impl<'a> RowParser<'a> {
    pub fn new(text: &'a str, format: Format, layout: &'a ColumnLayout, line: u64) -> Self {
        let separators = Separators::new(text.as_bytes());
        Self {
            text,
            format,
            layout,
            is_plain_conllu: format == Format::Conllu && layout.is_standard(),
            separators,
            at: 0,
            line,
            span: 0..0,
        }
    }

    /// Parses the next sentence into `rows`. It may consist only of comments. After an error,
    /// parsing continues with the following sentence.
    pub fn next(&mut self, rows: &mut Vec<Row>) -> Option<Result<(), RowFault>> {
        rows.clear();
        self.append_next(rows)
    }

    /// Like [`Self::next`], but appends to `rows`.
    pub fn append_next(&mut self, rows: &mut Vec<Row>) -> Option<Result<(), RowFault>> {
        if self.format == Format::Vertical {
            return self.append_vertical(rows);
        }
        let first = rows.len();
        let mut ids = IdSequence::default();
        let mut fault = None;
        while let Some(line) = self.split_line(rows) {
            let last = rows.len() - 1;
            if is_blank(&self.text.as_bytes()[line.span.clone()]) {
                rows.truncate(last);
                if last == first {
                    continue;
                }
                break;
            }
            if last == first {
                self.span.start = line.span.start;
            }
            self.span.end = self.at;
            if fault.is_some() {
                rows.truncate(last);
            } else if let Err(cause) = self.check(&mut rows[last], line, &mut ids) {
                let line = rows[last].line;
                fault = Some(RowFault { line, cause });
            }
        }
        let (words, (last, line)) = (ids.words, ids.covered);
        if fault.is_none() && last > words {
            let cause =
                format!("the multiword range ends at word {last}, but the sentence has {words}");
            fault = Some(RowFault { line, cause });
        }
        (rows.len() > first).then(|| fault.map_or(Ok(()), Err))
    }

    /// A sentence of the vertical format ends at a blank line, after the end tag of a region, or
    /// before the start tag of another. It may consist only of structure lines.
    fn append_vertical(&mut self, rows: &mut Vec<Row>) -> Option<Result<(), RowFault>> {
        let (first, mut has_word, mut fault) = (rows.len(), false, None);
        loop {
            let before = (self.separators.clone(), self.at, self.line);
            let Some(SplitLine { span, .. }) = self.split_line(rows) else {
                break;
            };
            let (last, line) = (rows.len() - 1, trim_line(&self.text[span.clone()]));
            let tag = StructureLine::parse(line);
            let starts_next = has_word && tag.is_some_and(|tag| tag.starts_region());
            if starts_next {
                (self.separators, self.at, self.line) = before;
            }
            if starts_next || is_blank(line.as_bytes()) {
                rows.truncate(last);
                match has_word {
                    true => break,
                    false => continue,
                }
            }
            self.span = if last == first {
                span.start
            } else {
                self.span.start
            }..self.at;
            let row = &mut rows[last];
            if let Some(tag) = tag {
                (row.kind, row.cells) = (RowKind::Comment, [[0; 2]; 10]);
                row.cells[ID] = self.cell_of(line.trim());
                if tag.ends_region() {
                    break;
                }
            } else {
                has_word = true;
                let (checked, line) = (self.vertical_row(row, line), row.line);
                fault = fault.or(checked.err().map(|cause| RowFault { line, cause }));
            }
        }
        (rows.len() > first).then(|| fault.map_or(Ok(()), Err))
    }

    /// Adds a row with the next line's first ten cells.
    #[inline(always)]
    fn split_line(&mut self, rows: &mut Vec<Row>) -> Option<SplitLine> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        rows.push(Row {
            kind: RowKind::Word,
            line: self.line,
            cells: [[0; 2]; 10],
            whole: [0; 2],
        });
        let cells = &mut rows.last_mut()?.cells;
        let (mut separators, mut at, mut width) = (self.separators.clone(), start, 0);
        let mut has_empty_cell = false;
        while let Some(end) = separators.next() {
            has_empty_cell |= at == end;
            if let Some(cell) = cells.get_mut(width) {
                *cell = [at as u32, end as u32];
            }
            (at, width) = (end + 1, width + 1);
            if bytes[end] == b'\n' {
                (self.separators, self.at, self.line) = (separators, at, self.line + 1);
                return Some(SplitLine {
                    span: start..end,
                    width,
                    has_empty_cell,
                });
            }
        }
        rows.pop();
        None
    }

    /// The span of `part`, which must be a slice of the text.
    fn cell_of(&self, part: &str) -> [u32; 2] {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        [start as u32, (start + part.len()) as u32]
    }

    #[inline(always)]
    fn check(&self, row: &mut Row, line: SplitLine, ids: &mut IdSequence) -> Result<(), String> {
        let bytes = self.text.as_bytes();
        let is_plain_word = self.is_plain_conllu
            && line.width == 10
            && !line.has_empty_cell
            && bytes[line.span.end - 1] > b' '
            && row.span(FORM, FORM).len() <= MAX_TOKEN
            && ids.take_word(&bytes[row.span(ID, ID)]);
        if is_plain_word {
            return Ok(());
        }
        self.check_fully(row, line.width, line.span, ids)
    }

    #[inline(never)]
    fn check_fully(
        &self,
        row: &mut Row,
        mut width: usize,
        line: Range<usize>,
        ids: &mut IdSequence,
    ) -> Result<(), String> {
        let bytes = &self.text.as_bytes()[line.clone()];
        let is_well_formed =
            width == 10 && bytes[0].is_ascii_digit() && bytes[bytes.len() - 1] > b' ';
        if !is_well_formed || !self.is_plain_conllu {
            let line = trim_line(&self.text[line]);
            if self.format == Format::Columns {
                return self.word_and_tag(row, line);
            } else if self.is_comment(line) {
                row.kind = RowKind::Comment;
                row.cells[ID] = self.cell_of(line.trim_end_matches('\t'));
                return Ok(());
            } else if !self.layout.is_standard() {
                return self.plus_row(row, line, ids);
            }
            // Editors and spreadsheets leave white space around a line. Trailing tabs are kept in
            // MorphoRuEval, whose last cells may be empty.
            let line = line.trim_matches(' ');
            let line = if width > 5 {
                line.trim_end_matches([' ', '\t'])
            } else {
                line
            };
            width = line.split('\t').count();
            row.cells = [[0; 2]; 10];
            for (cell, text) in row.cells.iter_mut().zip(line.split('\t')) {
                *cell = self.cell_of(text);
            }
            if self.format == Format::MorphoRuEval {
                self.morphorueval_row(row, width, ids)?;
            } else if width != 10 {
                let hint = if width == 1 && line.split(' ').count() >= 10 {
                    " (spaces do not separate columns)"
                } else {
                    ""
                };
                return Err(format!(
                    "expected 10 tab-separated columns, found {width}{hint}: {}",
                    excerpt(line)
                ));
            }
        }
        let required = if self.format == Format::Conllu {
            &row.cells[..]
        } else {
            &row.cells[..=FORM]
        };
        if let Some(column) = required.iter().position(|cell| cell[0] == cell[1]) {
            return Err(empty_cell(NAMES[column]));
        }
        check_word_length(row.span(FORM, FORM).len())?;
        ids.advance(row, row.cell(self.text, ID))
    }

    /// Where ID is not the first column, `#` may also start a word.
    fn is_comment(&self, line: &str) -> bool {
        let columns = self.layout.columns();
        let is_row = || match line.trim_end() {
            line if line.starts_with("# ") || header(line).is_some() => false,
            line if columns.len() == 1 => !line.contains([' ', '=']),
            line => line.split('\t').count() == columns.len(),
        };
        line.starts_with('#') && (columns[0] == LayoutColumn::Standard(ID) || !is_row())
    }

    /// Moves the cells of a CoNLL-U Plus row into CoNLL-U order. Without an ID column, every row is
    /// a word.
    fn plus_row(&self, row: &mut Row, line: &str, ids: &mut IdSequence) -> Result<(), String> {
        let line = line.trim_start_matches(' ').trim_end_matches([' ', '\t']);
        let columns = self.layout.columns();
        let (expected, found) = (columns.len(), line.split('\t').count());
        if found != expected {
            let line = excerpt(line);
            return Err(format!(
                "expected the {expected} tab-separated columns of global.columns, found {found}: {line}"
            ));
        }
        (row.cells, row.whole) = ([[0; 2]; 10], self.cell_of(line));
        for (column, cell) in columns.iter().zip(line.split('\t')) {
            if cell.is_empty() {
                return Err(empty_cell(column.name()));
            } else if let LayoutColumn::Standard(column) = column {
                row.cells[*column] = self.cell_of(cell);
            }
        }
        check_word_length(row.span(FORM, FORM).len())?;
        if self.layout.has(ID) {
            ids.advance(row, row.cell(self.text, ID))
        } else {
            Ok(())
        }
    }

    fn vertical_row(&self, row: &mut Row, line: &str) -> Result<(), String> {
        let first_cell = line.trim_start().split('\t').next();
        let form = first_cell.unwrap_or(line).trim_end();
        if form.contains(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')) {
            return Err(format!(
                "the token contains a line break or a control character: {}",
                excerpt(form)
            ));
        }
        row.cells = [[0; 2]; 10];
        row.cells[FORM] = self.cell_of(form);
        check_word_length(form.len())
    }

    /// Moves the cells of a MorphoRuEval row into CoNLL-U order.
    fn morphorueval_row(
        &self,
        row: &mut Row,
        width: usize,
        ids: &mut IdSequence,
    ) -> Result<(), String> {
        if ![2, 4, 5].contains(&width) {
            return Err(format!(
                "expected the 10 tab-separated columns of CoNLL-U, or the 5, 4 or 2 of MorphoRuEval, found {width}"
            ));
        } else if ids.width != 0 && ids.width != width {
            return Err(format!(
                "expected {} tab-separated columns as above, found {width}",
                ids.width
            ));
        }
        ids.width = width;
        if width > 2 {
            let found = row.cells;
            row.cells[LEMMA] = if width == 5 { found[2] } else { [0; 2] };
            (row.cells[UPOS], row.cells[XPOS], row.cells[FEATS]) =
                (found[width - 2], [0; 2], found[width - 1]);
        }
        match row.cell(self.text, FEATS) {
            feats if feats == EMPTY || feats.contains('=') => Ok(()),
            feats => Err(format!(
                "expected 10 columns of CoNLL-U, or MorphoRuEval's features in the last of {width}, found {}",
                excerpt(feats)
            )),
        }
    }

    fn word_and_tag(&self, row: &mut Row, line: &str) -> Result<(), String> {
        let separator = if line.trim().contains('\t') {
            '\t'
        } else {
            ' '
        };
        let mut cells = line
            .split(separator)
            .map(str::trim)
            .filter(|cell| !cell.is_empty());
        let (Some(form), Some(tag)) = (cells.next(), cells.next()) else {
            return Err(format!(
                "expected a word and its tag, found {}",
                excerpt(line)
            ));
        };
        if cells.nth(3).is_some() && separator == ' ' {
            return Err(format!(
                "expected CoNLL-U, or a word and its tag on each line, found {}",
                excerpt(line)
            ));
        }
        row.cells = [[0; 2]; 10];
        (row.cells[FORM], row.cells[UPOS]) = (self.cell_of(form), self.cell_of(tag));
        check_word_length(form.len())
    }
}

fn empty_cell(column: &str) -> String {
    format!("the {column} column is empty: write _ where there is no value")
}
