//! Reading the rows of one sheet.

use std::collections::VecDeque;
use std::io::Cursor;
use std::ops::Range;

use bytes::Bytes;
use calamine::{Cell, DataRef, XlsxCellReader};
use flexia_core::base::{Error, Result};
use flexia_core::io::MAX_LINE;
use indicatif::ProgressBar;

use super::cell_text::cell_text;
use super::package::damaged;
use crate::records::{BATCH_BYTES, RecordLayout, RecordReader, RecordRole, Records};

pub(super) type SheetCells<'a> = XlsxCellReader<'a, Cursor<Bytes>>;

/// What a first pass over a sheet has found.
pub(crate) struct SheetPlan {
    pub(super) layout: RecordLayout,
    /// From 0, as all rows and columns here.
    pub(super) header_row: Option<u32>,
    pub(super) positions: Vec<usize>,
    /// The formulas whose values the file lacks, with their rows and columns.
    pub(super) bare_formulas: VecDeque<((u32, u32), String)>,
    /// The sheet's share of the progress bar.
    pub(super) progress: Range<u64>,
}

pub(crate) struct SheetReader<'a> {
    cells: SheetCells<'a>,
    plan: SheetPlan,
    bar: ProgressBar,
    /// The next row to give.
    row: u32,
    /// The cell that is read and not yet given, with the number of its style.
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
            let formula = self.plan.bare_formulas.front();
            match &self.next {
                Some((cell, _))
                    if *cell.get_value() == DataRef::Empty
                        && formula.is_none_or(|(place, _)| *place != cell.get_position()) => {}
                _ => return Ok(()),
            }
        }
    }

    fn add_row(&mut self, records: &mut Records) -> Result<()> {
        let (row, line, start) = (self.row, u64::from(self.row) + 1, records.size());
        let mut filled = 0;
        while let Some((cell, style)) = self.next.take_if(|next| next.0.get_position().0 == row) {
            let column = cell.get_position().1;
            (filled..column).for_each(|_| records.add_cell(""));
            filled = column + 1;
            if *cell.get_value() == DataRef::Empty {
                let (_, formula) = self.plan.bare_formulas.pop_front().unwrap_or_default();
                records.add_cell(&format!("={formula}"));
                if self.plan.positions.contains(&(column as usize)) {
                    let cause = "the file lacks the value of a formula, so the formula itself is \
                                 lemmatized: open the workbook in a spreadsheet and save it";
                    let fault = Error::at(&self.plan.layout.name, line, cause);
                    records.faults.push(fault);
                }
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
            // The size of a batch then tells that of its output.
            (filled as usize..self.plan.layout.width).for_each(|_| records.add_cell(""));
            records.choose_cells(&self.plan.positions);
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
        let rows = self
            .plan
            .layout
            .sheet
            .as_ref()
            .map_or(0, |sheet| sheet.rows);
        let done = (end - start) * u64::from(self.row) / rows.max(1);
        self.bar.set_position(start + done);
        Ok(())
    }
}
