//! Reading the rows of one sheet.

use std::collections::VecDeque;
use std::ops::Range;

use calamine::{Cell, DataRef};
use flexia_core::base::{Error, Result};
use flexia_core::io::MAX_LINE;
use indicatif::ProgressBar;

use super::cell_text::cell_text;
use super::first_pass::{SheetCells, UncomputedFormula};
use super::package::damaged;
use super::structure::SheetStructure;
use crate::records::{
    BATCH_BYTES, RecordLayout, RecordReader, RecordRole, Records, is_error_value,
};

/// What is known about a sheet before its rows are read.
pub(crate) struct SheetPlan {
    pub(super) layout: RecordLayout,
    /// Counted from 0, like all rows and columns here.
    pub(super) header_row: Option<u32>,
    pub(super) last_row: u32,
    /// The columns to lemmatize.
    pub(super) positions: Vec<usize>,
    pub(super) sheet_name: String,
    pub(super) structure: SheetStructure,
    pub(super) uncomputed: VecDeque<UncomputedFormula>,
    /// The sheet's share of the progress bar.
    pub(super) progress: Range<u64>,
}

pub(crate) struct SheetReader<'a> {
    cells: SheetCells<'a>,
    plan: SheetPlan,
    bar: ProgressBar,
    /// The next row to return.
    row: u32,
    /// The cell that has been read ahead, and the index of its style.
    next: Option<(Cell<DataRef<'a>>, usize)>,
}

impl<'a> SheetReader<'a> {
    pub(super) fn new(cells: SheetCells<'a>, plan: SheetPlan, bar: &ProgressBar) -> Result<Self> {
        let mut reader = Self {
            cells,
            plan,
            bar: bar.clone(),
            row: 0,
            next: None,
        };
        reader.advance()?;
        Ok(reader)
    }

    /// Reads up to the next cell with a value or a formula.
    fn advance(&mut self) -> Result<()> {
        loop {
            let next = self.cells.next_cell_with_style_id();
            self.next = next.map_err(|error| damaged(&self.plan.layout.name, error))?;
            let formula = self.plan.uncomputed.front();
            match &self.next {
                Some((cell, _))
                    if *cell.get_value() == DataRef::Empty
                        && formula
                            .is_none_or(|formula| formula.position != cell.get_position()) => {}
                _ => return Ok(()),
            }
        }
    }

    fn add_row(&mut self, records: &mut Records) -> Result<()> {
        let (row, line, start) = (self.row, u64::from(self.row) + 1, records.size());
        let (mut filled, mut non_text) = (0, Vec::new());
        while let Some((cell, style)) = self.next.take_if(|next| next.0.get_position().0 == row) {
            let column = cell.get_position().1;
            (filled..column).for_each(|_| records.add_cell(""));
            filled = column + 1;
            let is_here = |formula: &UncomputedFormula| formula.position == (row, column);
            let is_uncomputed = self.plan.uncomputed.front().is_some_and(is_here);
            if is_uncomputed || matches!(cell.get_value(), DataRef::Error(_) | DataRef::Bool(_)) {
                non_text.push(column as usize);
            }
            if is_uncomputed && let Some(formula) = self.plan.uncomputed.pop_front() {
                records.add_cell(&formula.text);
            } else {
                let style = self.cells.styles().get(style);
                let format = style.and_then(|style| style.number_format.as_ref());
                let format = format.map_or("", |format| &format.format_code);
                records.add_cell(&cell_text(cell.get_value(), format));
            }
            if records.size() - start > MAX_LINE {
                let cause = "the row is longer than the limit of 16 MiB";
                return Err(Error::at(&self.plan.layout.name, line, cause));
            }
            self.advance()?;
        }
        let role = match self.plan.header_row {
            Some(header) if row == header => RecordRole::Header,
            Some(header) if row < header => RecordRole::Other,
            _ if filled == 0 => RecordRole::Other,
            _ => RecordRole::Data,
        };
        if role == RecordRole::Data {
            // Padding the row here keeps the size of a batch close to the size of its output.
            (filled as usize..self.plan.layout.width).for_each(|_| records.add_cell(""));
            records.choose_cells(&self.plan.positions, |column, cell| {
                !(non_text.contains(&column)
                    || is_error_value(cell)
                    || self.plan.structure.is_total(row, column))
            });
        }
        records.add_record(line, role, None);
        self.row += 1;
        Ok(())
    }
}

impl RecordReader for SheetReader<'_> {
    fn layout(&self) -> &RecordLayout {
        &self.plan.layout
    }

    fn read(&mut self, records: &mut Records) -> Result<()> {
        while self.next.is_some() && records.size() < BATCH_BYTES {
            self.add_row(records)?;
        }
        let Range { start, end } = self.plan.progress;
        let done = (end - start) * u64::from(self.row) / (u64::from(self.plan.last_row) + 1);
        self.bar.set_position(start + done);
        Ok(())
    }
}
