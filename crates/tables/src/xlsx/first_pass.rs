//! The first pass over all cells of a sheet. It finds the columns that are in use, and the formulas
//! whose results are not saved in the file.

use std::collections::VecDeque;
use std::io::Cursor;

use bytes::Bytes;
use calamine::{DataRef, XlsxCellReader, XlsxFormulaMetadata};
use flexia_core::base::Result;

use super::limits::{MAX_COLUMNS, MAX_ROWS};
use super::package::damaged;

pub(super) type SheetCells<'a> = XlsxCellReader<'a, Cursor<Bytes>>;

pub(super) struct UncomputedFormula {
    /// The row and the column, counted from 0.
    pub position: (u32, u32),
    /// The formula with its `=`. Empty if the cell only refers to the formula of another cell.
    pub text: String,
}

#[derive(Default)]
pub(super) struct SheetUsage {
    /// For each column up to the last one in use, the last row that has a value or a formula.
    pub last_rows: Vec<Option<u32>>,
    pub uncomputed: VecDeque<UncomputedFormula>,
}

impl SheetUsage {
    /// Libraries that write workbooks do not evaluate formulas. openpyxl saves no result, while
    /// XlsxWriter saves 0 and marks the workbook as one that `recalculates_on_load`. In such a
    /// workbook, 0 is treated as a placeholder in the `text_columns`, and also in the other columns
    /// unless some formula of the sheet has a different result.
    pub fn read(
        mut cells: SheetCells,
        name: &str,
        recalculates_on_load: bool,
        text_columns: &[usize],
    ) -> Result<Self> {
        let (mut usage, mut last) = (Self::default(), None);
        let (mut zeros, mut has_results) = (Vec::new(), false);
        while let Some(cell) = cells
            .next_cell_with_formula_metadata()
            .map_err(|error| damaged(name, error))?
        {
            let is_empty = cell.value == DataRef::Empty;
            if is_empty && cell.formula.is_none() {
                continue;
            }
            let (row, column) = (cell.pos.0, cell.pos.1 as usize);
            if last.replace(cell.pos) >= Some(cell.pos)
                || u64::from(row) >= MAX_ROWS
                || column >= MAX_COLUMNS
            {
                let cause = format!("a cell of row {} is out of order", u64::from(row) + 1);
                return Err(damaged(name, cause));
            }
            if usage.last_rows.len() <= column {
                usage.last_rows.resize(column + 1, None);
            }
            usage.last_rows[column] = Some(row);
            let Some(formula) = cell.formula else {
                continue;
            };
            let is_zero = match &cell.value {
                DataRef::DateTime(time) => time.as_f64() == 0.0,
                value => matches!(value, DataRef::Float(0.0) | DataRef::Int(0)),
            };
            has_results |= !is_empty && !is_zero;
            let text = || match formula {
                XlsxFormulaMetadata::Normal { formula }
                | XlsxFormulaMetadata::Shared { formula, .. } => format!("={formula}"),
                _ => String::new(),
            };
            let position = cell.pos;
            if is_empty {
                usage.uncomputed.push_back(UncomputedFormula {
                    position,
                    text: text(),
                });
            } else if is_zero && recalculates_on_load {
                zeros.push(UncomputedFormula {
                    position,
                    text: text(),
                });
            }
        }
        zeros.retain(|zero| !has_results || text_columns.contains(&(zero.position.1 as usize)));
        usage.uncomputed.extend(zeros);
        usage
            .uncomputed
            .make_contiguous()
            .sort_by_key(|formula| formula.position);
        Ok(usage)
    }
}
