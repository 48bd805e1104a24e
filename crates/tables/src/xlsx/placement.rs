//! Choosing where the new columns go in a sheet, and which table or filter is extended over them.
//! Sorting a table or a filtered range moves only the cells inside it, so lemmas outside it would
//! be separated from their rows.

use std::ops::Range;

use super::cell_range::CellRange;
use super::limits::MAX_COLUMNS;
use super::structure::SheetStructure;

/// The changes to make to one sheet. Rows and columns are counted from 0.
#[derive(Clone)]
pub(crate) struct SheetEdit {
    /// The index of the sheet's part in the archive.
    pub(super) part: usize,
    /// The last row and the last column that have a value.
    pub(super) last_cell: (u32, u32),
    pub(super) new_columns: Range<u32>,
    /// The part of the Excel table to extend.
    pub(super) table: Option<usize>,
    /// The range of the sheet's filter, if it is to be extended.
    pub(super) filter: Option<CellRange>,
}

/// What a pass over all cells of a sheet has found.
pub(super) struct SheetContent<'a> {
    pub part: usize,
    pub structure: &'a SheetStructure,
    pub header_row: Option<u32>,
    /// For each column up to the last one in use, the last row that has a value.
    pub last_rows: &'a [Option<u32>],
}

impl SheetContent<'_> {
    /// Places one new column for each column in `positions`. Also returns a warning for each table
    /// or filter that cannot be extended.
    pub fn place(&self, positions: &[usize]) -> (SheetEdit, Vec<String>) {
        let (count, width) = (positions.len() as u32, self.last_rows.len() as u32);
        let first_row = self.header_row.unwrap_or(0);
        let last_row = self.last_rows.iter().flatten().copied().max().unwrap_or(0);
        let has_rows = |range: &CellRange| range.bottom >= first_row && range.top <= last_row;
        let has_texts = |range: &CellRange| {
            has_rows(range) && positions.iter().any(|&column| range.has_column(column))
        };
        let tables = self.structure.tables.iter();
        let table_ranges = tables.clone().map(|table| table.range).filter(has_rows);

        let has_values =
            |column: u32| self.last_rows.get(column as usize) >= Some(&Some(first_row));
        let mut is_used = Vec::from_iter((0..MAX_COLUMNS as u32).map(has_values));
        // No column is to the right of cells that are merged up to the edge of the sheet.
        let merged = self.structure.merged.iter().copied().filter(has_rows);
        let merged = merged.filter(|range| range.columns().end < MAX_COLUMNS as u32);
        for range in merged.chain(table_ranges.clone()) {
            is_used[range.left as usize..=range.right as usize].fill(true);
        }
        let is_free = |column: u32| is_used.get(column as usize) != Some(&true);
        let free_from = |mut start: u32| {
            while !(start..start + count).all(is_free) {
                start += 1;
            }
            start
        };

        let mut edit = SheetEdit {
            part: self.part,
            last_cell: (last_row, width.saturating_sub(1)),
            new_columns: 0..0,
            table: None,
            filter: None,
        };
        let (mut start, mut not_extended) = (None, Vec::new());
        for table in tables.filter(|table| has_texts(&table.range)) {
            // Excel requires the names of a table's columns to be in its header row.
            let has_names = !table.has_header || self.header_row == Some(table.range.top);
            let next = table.range.right + 1;
            if start.is_none() && has_names && !table.is_external && free_from(next) == next {
                (start, edit.table) = (Some(next), Some(table.part));
            } else {
                not_extended.push(format!("the table {:?}", table.name));
            }
        }
        if let Some(filter) = self.structure.filter.filter(has_texts) {
            // The filter may grow over adjacent columns, but not into a table or a separate block.
            let next = free_from(filter.right + 1);
            let is_between = |range: CellRange| range.right > filter.right && range.left < next;
            let is_adjacent = !(filter.right + 1..next).any(is_free);
            if start.is_none() && is_adjacent && !table_ranges.clone().any(is_between) {
                (start, edit.filter) = (Some(next), Some(filter));
            } else {
                not_extended.push(format!("the filter on {filter}"));
            }
        }
        let start = start.unwrap_or_else(|| free_from(width));
        edit.new_columns = start..start + count;
        let warning = |what| {
            format!(
                "{what} cannot be extended to the new column, so sorting it would separate the lemmas from their rows"
            )
        };
        (edit, not_extended.into_iter().map(warning).collect())
    }
}
