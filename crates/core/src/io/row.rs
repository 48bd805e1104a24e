//! The rows of a sentence in a column format, stored as spans of the input text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::column::{DEPREL, HEAD};
use crate::base::goeswith::PartFinder;
use crate::base::tag::EMPTY;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowKind {
    /// A comment, or a structure line of the vertical format.
    Comment,
    Word,
    /// A token that stands for this many words after it.
    Multiword(u32),
    EmptyNode,
}

/// One line of input. In every format, the cells are stored in CoNLL-U order. A comment is stored
/// entirely in the first cell.
#[derive(Clone, Copy)]
pub struct Row {
    pub kind: RowKind,
    pub line: u64,
    pub(super) cells: [[u32; 2]; 10],
    /// The span of the whole row. It is set only for CoNLL-U Plus.
    pub(super) whole: [u32; 2],
}

impl Row {
    /// A cell's text, `_` if the format lacks it.
    #[inline]
    pub fn cell<'a>(&self, text: &'a str, column: usize) -> &'a str {
        let span = self.span(column, column);
        if span.is_empty() { EMPTY } else { &text[span] }
    }

    /// The span of the cells from `first` to `last`, including the tabs between them.
    #[inline]
    pub fn span(&self, first: usize, last: usize) -> Range<usize> {
        self.cells[first][0] as usize..self.cells[last][1] as usize
    }

    /// All cells of a row of CoNLL-U Plus, in the file's order.
    pub fn plus_cells<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        text[self.whole[0] as usize..self.whole[1] as usize].split('\t')
    }
}

/// For each word, whether `goeswith` makes it a continuation of the previous word. A relation that
/// points to the right or skips words violates UD's rules and is ignored.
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

/// The indices of the words that are the head of a `fixed` relation.
pub fn fixed_heads(rows: &[Row], text: &str) -> FxHashSet<usize> {
    let is_fixed = |row: &&Row| {
        let subtype = text.as_bytes()[row.span(DEPREL, DEPREL)].strip_prefix(b"fixed");
        matches!(subtype, Some([] | [b':', ..])) && row.kind == RowKind::Word
    };
    let head = |row: &Row| (number(row.cell(text, HEAD))? as usize).checked_sub(1);
    rows.iter().filter(is_fixed).filter_map(head).collect()
}

/// Parses a number as CoNLL-U writes it, without a sign or leading zeros.
#[inline]
pub(super) fn number(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'0'] => Some(0),
        [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}
