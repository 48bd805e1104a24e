//! What a sheet of Excel can hold.

use crate::base::{Error, Result};

pub(super) const MOST_ROWS: u64 = 1 << 20;
pub(super) const MOST_COLUMNS: usize = 1 << 14;
/// In UTF-16 code units.
const LONGEST_CELL: usize = 32_767;

/// Checks a cell that is to be written to the workbook `name`. Rows and columns count from 0.
pub(in crate::cli::lemmatize) fn check_excel_limits(
    name: &str,
    row: u64,
    column: usize,
    text: &str,
) -> Result<()> {
    let cause = if row >= MOST_ROWS {
        "the table is longer than Excel's limit of 1,048,576 rows".into()
    } else if column >= MOST_COLUMNS {
        "the table is wider than Excel's limit of 16,384 columns".into()
    } else if text.len() > LONGEST_CELL && text.encode_utf16().count() > LONGEST_CELL {
        format!(
            "the cell in row {}, column {} is longer than Excel's limit of 32,767 characters",
            row + 1,
            column + 1
        )
    } else {
        return Ok(());
    };
    Err(Error::input(name, cause + ": write CSV instead"))
}
