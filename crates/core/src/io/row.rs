//! The lines of a sentence in columns, as spans of the text that holds them.

use std::ops::Range;

use super::column::{DEPREL, HEAD};
use crate::base::goeswith::PartFinder;
use crate::base::tag::EMPTY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowKind {
    Comment,
    Word,
    /// A token that stands for this many words after it.
    Multiword(u32),
    EmptyNode,
}

/// One line. Whatever the format, its cells lie in CoNLL-U's order. A comment is all in the first.
#[derive(Clone, Copy)]
pub struct Row {
    pub kind: RowKind,
    pub line: u64,
    pub(super) cells: [[u32; 2]; 10],
    /// Where the row lies, in CoNLL-U Plus.
    pub(super) whole: [u32; 2],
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

/// For each word, whether `goeswith` makes it a later part of the word before. A relation that
/// points to the right or over other words is against UD's rules, and counts for nothing.
pub fn later_parts<'a>(rows: &'a [Row], text: &'a str) -> impl Iterator<Item = bool> + 'a {
    let words = rows.iter().filter(|row| row.kind == RowKind::Word);
    let mut parts = PartFinder::default();
    words.map(move |row| {
        let head = || match row.cell(text, HEAD) {
            EMPTY => None,
            head => Some(number(head).unwrap_or(0) as usize),
        };
        parts.is_later_part(row.cell(text, DEPREL), head)
    })
}

/// A number as CoNLL-U spells it, with no sign or leading zero.
#[inline]
pub(super) fn number(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}
