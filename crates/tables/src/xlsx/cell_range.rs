//! References to cells and ranges in A1 notation. Rows and columns are counted from 0.

use std::fmt::{self, Display};
use std::ops::Range;

use super::limits::{MAX_COLUMNS, MAX_ROWS};

/// A rectangle of cells. All four bounds are inclusive.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct CellRange {
    pub top: u32,
    pub left: u32,
    pub bottom: u32,
    pub right: u32,
}

impl CellRange {
    /// Parses `B2:D9`, `$B$2:$D$9`, `B:D` or `B2`.
    pub fn parse(reference: &str) -> Option<Self> {
        let reference = reference.replace('$', "");
        let (first, last) = reference
            .split_once(':')
            .unwrap_or((&reference, &reference));
        let row_of = |cell: &str, default| match cell.trim_start_matches(char::is_alphabetic) {
            "" => Some(default),
            digits => digits.parse::<u32>().ok()?.checked_sub(1),
        };
        let range = Self {
            top: row_of(first, 0)?,
            left: column_of(first)?,
            bottom: row_of(last, MAX_ROWS as u32 - 1)?,
            right: column_of(last)?,
        };
        let is_in_sheet = u64::from(range.bottom) < MAX_ROWS && range.right < MAX_COLUMNS as u32;
        (is_in_sheet && range.top <= range.bottom && range.left <= range.right).then_some(range)
    }

    pub fn columns(self) -> Range<u32> {
        self.left..self.right + 1
    }

    pub fn has_column(self, column: usize) -> bool {
        self.columns().contains(&(column as u32))
    }

    /// The range with `$` signs, as it appears in a defined name.
    pub fn absolute(self) -> String {
        let (left, right) = (column_name(self.left), column_name(self.right));
        format!("${left}${}:${right}${}", self.top + 1, self.bottom + 1)
    }
}

impl Display for CellRange {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.absolute().replace('$', ""))
    }
}

/// The letters of a column, such as `AB`.
pub(super) fn column_name(column: u32) -> String {
    let mut name = (column / 26)
        .checked_sub(1)
        .map_or(String::new(), column_name);
    name.push(char::from(b'A' + (column % 26) as u8));
    name
}

/// The column of a reference such as `AB12`.
pub(super) fn column_of(reference: &str) -> Option<u32> {
    let mut letters = reference.bytes().take_while(u8::is_ascii_alphabetic);
    let number = letters.try_fold(0_u32, |number, letter| {
        let digit = u32::from(letter.to_ascii_uppercase() - b'A') + 1;
        number.checked_mul(26)?.checked_add(digit)
    });
    number?.checked_sub(1)
}
