//! Sentences in columns, as spans of the text that holds them.

use std::ops::Range;

use super::chunks::is_blank;
use super::layout::{Column, Layout, NAMES, header};
use super::separators::Separators;
use super::{Format, MAX_TOKEN, excerpt, trim_line};
use crate::base::tag::EMPTY;

pub(crate) const ID: usize = 0;
pub(crate) const FORM: usize = 1;
pub(crate) const LEMMA: usize = 2;
pub(crate) const UPOS: usize = 3;
pub(crate) const XPOS: usize = 4;
pub(crate) const FEATS: usize = 5;
pub(crate) const HEAD: usize = 6;
pub(crate) const DEPREL: usize = 7;
pub(crate) const MISC: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Comment,
    Word,
    /// A token that stands for this many words after it.
    Multiword(u32),
    EmptyNode,
}

/// One line. Whatever the format, its cells lie in CoNLL-U's order. A comment is all in the first.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub kind: Kind,
    pub line: u64,
    cells: [[u32; 2]; 10],
    /// Where the row lies, in CoNLL-U Plus.
    whole: [u32; 2],
}

impl Row {
    /// A cell's text, `_` if the format lacks it.
    #[inline]
    pub fn cell<'a>(&self, text: &'a str, column: usize) -> &'a str {
        let span = self.span(column, column);
        if span.is_empty() { EMPTY } else { &text[span] }
    }

    /// Where the cells `first` to `last` lie, with the tabs between them.
    #[inline]
    pub fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.cells[first][0] as usize..self.cells[last][1] as usize
    }

    /// All cells of a row of CoNLL-U Plus, in the file's order.
    pub fn plus_cells<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        text[self.whole[0] as usize..self.whole[1] as usize].split('\t')
    }
}

/// For each word, whether `goeswith` makes it a later part of the word before. A relation that points to the right or
/// over other words is against UD's rules, and counts for nothing.
pub(crate) fn later_parts<'a>(rows: &'a [Row], text: &'a str) -> impl Iterator<Item = bool> + 'a {
    let mut first = 1;
    (1..)
        .zip(rows.iter().filter(|row| row.kind == Kind::Word))
        .map(move |(id, row)| {
            let subtype = row.cell(text, DEPREL).strip_prefix("goeswith");
            let is_later = subtype
                .is_some_and(|subtype| subtype.is_empty() || subtype.starts_with(':'))
                && match row.cell(text, HEAD) {
                    EMPTY => id > 1,
                    head => number(head).is_some_and(|head| (first..id).contains(&head)),
                };
            first = if is_later { first } else { id };
            is_later
        })
}

/// What is wrong with a sentence.
pub(crate) struct Fault {
    pub line: u64,
    pub cause: String,
}

/// Reads the sentences of a chunk that ends in a line break.
pub(crate) struct Parser<'a> {
    text: &'a str,
    format: Format,
    layout: &'a Layout,
    separators: Separators<'a>,
    at: usize,
    line: u64,
    /// Where the sentence last read lies, with its last line break.
    pub span: Range<usize>,
}

/// How far the numbering of a sentence has come.
#[derive(Default)]
struct Numbering {
    words: u32,
    /// The last word and the line of the latest multiword token.
    covered: (u32, u64),
    /// Columns of the first MorphoRuEval row.
    width: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, format: Format, layout: &'a Layout, line: u64) -> Self {
        let separators = Separators::new(text.as_bytes());
        Self {
            text,
            format,
            layout,
            separators,
            at: 0,
            line,
            span: 0..0,
        }
    }

    /// Puts the next sentence in `rows`. It may be comments alone. After a fault, reading goes on with the next one.
    pub fn next(&mut self, rows: &mut Vec<Row>) -> Option<Result<(), Fault>> {
        rows.clear();
        let mut numbering = Numbering::default();
        let mut fault = None;
        while let Some((mut row, width, line)) = self.split_line() {
            if is_blank(&self.text.as_bytes()[line.clone()]) {
                if rows.is_empty() {
                    continue;
                }
                break;
            }
            self.span = if rows.is_empty() {
                line.start
            } else {
                self.span.start
            }..self.at;
            if fault.is_none() {
                let checked = self.check(&mut row, width, line, &mut numbering);
                fault = checked.err().map(|cause| Fault {
                    line: row.line,
                    cause,
                });
                rows.push(row);
            }
        }
        let Numbering {
            words,
            covered: (last, line),
            ..
        } = numbering;
        if fault.is_none() && last > words {
            let cause =
                format!("the multiword range ends at word {last}, but the sentence has {words}");
            fault = Some(Fault { line, cause });
        }
        (!rows.is_empty()).then(|| fault.map_or(Ok(()), Err))
    }

    /// The next line's first ten cells, how many it has, and where it lies.
    #[inline]
    fn split_line(&mut self) -> Option<(Row, usize, Range<usize>)> {
        let mut row = Row {
            kind: Kind::Word,
            line: self.line,
            cells: [[0; 2]; 10],
            whole: [0; 2],
        };
        let (start, mut width) = (self.at, 0);
        loop {
            let end = self.separators.next()?;
            if let Some(cell) = row.cells.get_mut(width) {
                *cell = [self.at as u32, end as u32];
            }
            width += 1;
            self.at = end + 1;
            if self.text.as_bytes()[end] == b'\n' {
                self.line += 1;
                return Some((row, width, start..end));
            }
        }
    }

    /// A part of the text as a cell.
    fn cell_of(&self, part: &str) -> [u32; 2] {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        [start as u32, (start + part.len()) as u32]
    }

    #[inline]
    fn check(
        &self,
        row: &mut Row,
        mut width: usize,
        line: Range<usize>,
        numbering: &mut Numbering,
    ) -> Result<(), String> {
        let bytes = &self.text.as_bytes()[line.clone()];
        let is_tidy = width == 10 && bytes[0].is_ascii_digit() && bytes[bytes.len() - 1] > b' ';
        if !is_tidy || self.format != Format::Conllu || !self.layout.is_standard() {
            let line = trim_line(&self.text[line]);
            if self.format == Format::Columns {
                return self.word_and_tag(row, line);
            } else if self.format == Format::Vertical {
                return self.word_alone(row, line);
            } else if self.is_comment(line) {
                row.kind = Kind::Comment;
                row.cells[ID] = self.cell_of(line.trim_end_matches('\t'));
                return Ok(());
            } else if !self.layout.is_standard() {
                return self.plus_row(row, line, numbering);
            }
            // Editors and spreadsheets leave blanks around a line.
            let line = line.trim_matches(' ');
            let line = if width > 5 {
                line.trim_end_matches([' ', '\t'])
            } else {
                line
            };
            width = line.split('\t').count();
            row.cells = [[0; 2]; 10];
            row.cells
                .iter_mut()
                .zip(line.split('\t'))
                .for_each(|(cell, text)| *cell = self.cell_of(text));
            if self.format == Format::MorphoRuEval {
                self.spread(row, width, numbering)?;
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
        check_length(row.span(FORM, FORM).len())?;
        numbering.advance(row, row.cell(self.text, ID))
    }

    /// Where ID is not the first column, `#` may also start a word.
    fn is_comment(&self, line: &str) -> bool {
        let columns = self.layout.columns();
        let is_row = || match line.trim_end() {
            line if line.starts_with("# ") || header(line).is_some() => false,
            line if columns.len() == 1 => !line.contains([' ', '=']),
            line => line.split('\t').count() == columns.len(),
        };
        line.starts_with('#') && (columns[0] == Column::Standard(ID) || !is_row())
    }

    /// Moves the cells of CoNLL-U Plus to their places. Without IDs, every row is a word.
    fn plus_row(&self, row: &mut Row, line: &str, numbering: &mut Numbering) -> Result<(), String> {
        let (line, columns) = (
            line.trim_start_matches(' ').trim_end_matches([' ', '\t']),
            self.layout.columns(),
        );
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
            } else if let Column::Standard(column) = column {
                row.cells[*column] = self.cell_of(cell);
            }
        }
        check_length(row.span(FORM, FORM).len())?;
        if self.layout.has(ID) {
            numbering.advance(row, row.cell(self.text, ID))
        } else {
            Ok(())
        }
    }

    fn word_alone(&self, row: &mut Row, line: &str) -> Result<(), String> {
        let form = line
            .trim_start()
            .split('\t')
            .next()
            .unwrap_or(line)
            .trim_end();
        if form.contains(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')) {
            return Err(format!(
                "the token holds a line break or a control character: {}",
                excerpt(form)
            ));
        }
        row.cells = [[0; 2]; 10];
        row.cells[FORM] = self.cell_of(form);
        check_length(form.len())
    }

    /// Moves MorphoRuEval's cells to their places.
    fn spread(&self, row: &mut Row, width: usize, numbering: &mut Numbering) -> Result<(), String> {
        if ![2, 4, 5].contains(&width) {
            return Err(format!(
                "expected the 10 tab-separated columns of CoNLL-U, or the 5, 4 or 2 of MorphoRuEval, found {width}"
            ));
        } else if numbering.width != 0 && numbering.width != width {
            return Err(format!(
                "expected {} tab-separated columns as above, found {width}",
                numbering.width
            ));
        }
        numbering.width = width;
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
        check_length(form.len())
    }
}

fn empty_cell(column: &str) -> String {
    format!("the {column} column is empty: write _ where there is no value")
}

#[inline]
pub(crate) fn check_length(word: usize) -> Result<(), String> {
    if word > MAX_TOKEN {
        Err("a word is longer than the limit of 64 KiB".into())
    } else {
        Ok(())
    }
}

/// A number as CoNLL-U spells it, with no sign or leading zero.
#[inline]
fn number(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}

impl Numbering {
    /// Checks a row's ID and sets its kind.
    #[inline]
    fn advance(&mut self, row: &mut Row, id: &str) -> Result<(), String> {
        let next = self.words + 1;
        if let Some(found) = number(id) {
            if found != next {
                let hint = match (next, found) {
                    (_, 1) => ": is the blank line between two sentences missing?",
                    (1, _) => ": is there a blank line inside the sentence?",
                    _ => "",
                };
                return Err(format!("expected word ID {next}, found {found}{hint}"));
            }
            self.words = next;
            return Ok(());
        }
        let pair = |mark| {
            id.split_once(mark)
                .and_then(|(a, b)| Some((number(a)?, number(b)?)))
        };
        if let Some((first, last)) = pair('-') {
            if last < first {
                return Err(format!("the multiword range {id} ends before it starts"));
            } else if first != next {
                return Err(format!(
                    "the multiword range {id} must start with the next word, {next}"
                ));
            } else if first <= self.covered.0 {
                return Err(format!(
                    "the multiword range {id} overlaps the one before it"
                ));
            }
            self.covered = (last, row.line);
            row.kind = Kind::Multiword(last - first + 1);
        } else if pair('.').is_some_and(|(_, node)| node > 0) {
            row.kind = Kind::EmptyNode;
        } else {
            return Err(format!(
                "expected an ID such as {next}, {next}-{} or {next}.1, found {}",
                next + 1,
                excerpt(id)
            ));
        }
        Ok(())
    }
}

/// The value of a comment such as `# text = ...`.
pub(crate) fn comment_value<'a>(comment: &'a str, key: &str) -> Option<&'a str> {
    Some(
        comment
            .strip_prefix('#')?
            .trim_start()
            .strip_prefix(key)?
            .trim_start()
            .strip_prefix('=')?
            .trim(),
    )
}
