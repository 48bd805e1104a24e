//! Excel's limits on the size of a sheet and of a cell.

use flexia_core::base::{Error, Result};

pub(super) const MAX_ROWS: u64 = 1 << 20;
pub(super) const MAX_COLUMNS: usize = 1 << 14;
/// In UTF-16 code units.
const MAX_CELL_LENGTH: usize = 32_767;

/// Checks a cell that is about to be written to the workbook `name`. Rows and columns count from 0.
pub(super) fn check_excel_limits(name: &str, row: u64, column: usize, text: &str) -> Result<()> {
    let cause = if row >= MAX_ROWS {
        "the table is longer than Excel's limit of 1,048,576 rows".into()
    } else if column >= MAX_COLUMNS {
        "the table is wider than Excel's limit of 16,384 columns".into()
    } else if text.len() > MAX_CELL_LENGTH && text.encode_utf16().count() > MAX_CELL_LENGTH {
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
