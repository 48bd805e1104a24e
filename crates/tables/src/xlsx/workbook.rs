//! Choosing the sheets of a workbook, and finding their headers and sizes.

use std::collections::VecDeque;
use std::io::Cursor;

use bytes::Bytes;
use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxFormulaMetadata};
use flexia_console::warn;
use flexia_core::base::{Error, Result};
use indicatif::ProgressBar;

use super::cell_text::cell_text;
use super::limits::{MAX_COLUMNS, MAX_ROWS};
use super::package::{XlsxPackage, damaged};
use super::sheet::{SheetCells, SheetPlan, SheetReader};
use crate::columns::{ColumnChoice, HEAD_ROWS, describe_columns, folded_name, listed};
use crate::records::{RecordLayout, SheetExtent};

/// The most bytes of cells in which a sheet's header is looked for.
const HEAD_BYTES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) struct SheetChoice<'a> {
    /// The value of `--sheet`.
    pub name: Option<&'a str>,
    /// Whether the output has room for more than one sheet.
    pub takes_several: bool,
}

/// What the first rows of a sheet show.
struct SheetHead {
    sheet: String,
    header_row: Option<u32>,
    header: Vec<String>,
    width: usize,
}

pub(crate) struct WorkbookReader {
    name: String,
    size: u64,
    xlsx: Xlsx<Cursor<Bytes>>,
}

impl WorkbookReader {
    pub fn new(package: &XlsxPackage) -> Result<Self> {
        let xlsx = Xlsx::new(Cursor::new(package.bytes.clone()));
        Ok(Self {
            name: package.name.clone(),
            size: package.bytes.len() as u64,
            xlsx: xlsx.map_err(|error| damaged(&package.name, error))?,
        })
    }

    /// The sheets to lemmatize: the one that is named, or else those that have the columns.
    pub fn plan(
        &mut self,
        choice: SheetChoice,
        columns: &ColumnChoice,
        bar: &ProgressBar,
    ) -> Result<Vec<SheetPlan>> {
        let mut heads = Vec::new();
        for sheet in self.sheet_names(choice.name)? {
            heads.push(self.head(sheet, columns)?);
        }
        if heads.iter().any(|head| head.width > 0) {
            heads.retain(|head| head.width > 0);
        }
        let is_alone = heads.len() == 1;
        let fits = |head: &SheetHead| is_alone || columns.is_met_by(&head.header, head.width);
        let (chosen, others): (Vec<_>, Vec<_>) = heads.into_iter().partition(fits);
        let names = |heads: &[SheetHead]| listed(heads.iter().map(|head| head.sheet.as_str()));
        if chosen.is_empty() {
            let wanted = listed(columns.wanted.iter().map(String::as_str));
            let mut cause = format!("no sheet has the columns {wanted}");
            for head in others {
                let columns = describe_columns(&head.header, head.width);
                cause += &format!("; in {:?}, {columns}", head.sheet);
            }
            return Err(Error::input(&self.name, cause));
        }
        if !choice.takes_several && chosen.len() > 1 {
            let cause = format!(
                "the sheets {} each have the columns: choose one with --sheet, \
                 or write this workbook whole with -o NAME.xlsx",
                names(&chosen)
            );
            return Err(Error::input(&self.name, cause));
        }
        if !choice.takes_several && !others.is_empty() {
            bar.suspend(|| {
                warn(format_args!(
                    "warning: {}: only the sheet {} is written, and not {}: \
                     -o NAME.xlsx keeps all sheets of one workbook",
                    self.name,
                    names(&chosen),
                    names(&others)
                ));
            });
        }
        // The file is read already, so the bar goes back, and follows the rows instead.
        let start = bar.position().saturating_sub(self.size);
        let (mut plans, share) = (Vec::new(), self.size / chosen.len() as u64);
        for (index, head) in (0..).zip(chosen) {
            let mut plan = self.measure(head, columns)?;
            plan.progress = start + index * share..start + (index + 1) * share;
            plans.push(plan);
        }
        Ok(plans)
    }

    pub fn sheet(&mut self, plan: SheetPlan, bar: &ProgressBar) -> Result<SheetReader<'_>> {
        let name = plan.layout.sheet.as_ref().map_or("", |sheet| &sheet.name);
        SheetReader::new(self.cells(name)?, plan, bar)
    }

    /// What messages call a sheet.
    fn label(&self, sheet: &str) -> String {
        format!("{}[{}]", self.name, sheet.escape_debug())
    }

    fn cells(&mut self, sheet: &str) -> Result<SheetCells<'_>> {
        let label = self.label(sheet);
        let cells = self.xlsx.worksheet_cells_reader(sheet);
        cells.map_err(|error| damaged(&label, error))
    }

    fn sheet_names(&self, wanted: Option<&str>) -> Result<Vec<String>> {
        let sheets = self.xlsx.sheets_metadata().iter();
        let sheets = sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let names = Vec::from_iter(sheets.map(|sheet| sheet.name.clone()));
        let Some(wanted) = wanted else {
            return Ok(names);
        };
        let is_named = |name: &&String| folded_name(name) == folded_name(wanted);
        let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = names.iter().find(is_named).or_else(numbered);
        found.map(|name| vec![name.clone()]).ok_or_else(|| {
            let names = listed(names.iter().map(String::as_str));
            let cause = format!("there is no sheet {wanted:?}: the sheets are {names}");
            Error::input(&self.name, cause)
        })
    }

    fn head(&mut self, sheet: String, columns: &ColumnChoice) -> Result<SheetHead> {
        let label = self.label(&sheet);
        let mut cells = self.cells(&sheet)?;
        let (mut numbers, mut rows, mut size) = (Vec::new(), Vec::<Vec<String>>::new(), 0);
        while size < HEAD_BYTES
            && let Some(cell) = cells.next_cell().map_err(|error| damaged(&label, error))?
        {
            let (text, (row, column)) = (cell_text(cell.get_value(), ""), cell.get_position());
            if text.is_empty() || column as usize >= MAX_COLUMNS {
                continue;
            }
            if numbers.last() != Some(&row) {
                if rows.len() == HEAD_ROWS {
                    break;
                }
                numbers.push(row);
                rows.push(Vec::new());
            }
            size += text.len();
            let last = rows.len() - 1;
            rows[last].resize(column as usize, String::new());
            rows[last].push(text.into_owned());
        }
        let guess = columns.guess_header(&rows).filter(|_| columns.has_header);
        Ok(SheetHead {
            sheet,
            header_row: guess.map(|guess| numbers[guess.row]),
            header: guess.map_or(Vec::new(), |guess| rows[guess.row].clone()),
            width: rows.iter().map(Vec::len).max().unwrap_or(0),
        })
    }

    /// Reads a whole sheet, since the new columns go to the right of every value in it.
    fn measure(&mut self, head: SheetHead, columns: &ColumnChoice) -> Result<SheetPlan> {
        let label = self.label(&head.sheet);
        let choose = |width| {
            let chosen = columns.choose(&head.header, width);
            chosen.map_err(|cause| Error::input(&label, cause))
        };
        let mut cells = self.cells(&head.sheet)?;
        let (mut last, mut width, mut bare_formulas) = (None, 0, VecDeque::new());
        while let Some(cell) = cells
            .next_cell_with_formula_metadata()
            .map_err(|error| damaged(&label, error))?
        {
            match (cell.value, cell.formula) {
                (DataRef::Empty, Some(XlsxFormulaMetadata::Normal { formula }))
                | (DataRef::Empty, Some(XlsxFormulaMetadata::Shared { formula, .. })) => {
                    bare_formulas.push_back((cell.pos, formula));
                }
                (DataRef::Empty, None) => continue,
                _ => {}
            }
            let (row, column) = (u64::from(cell.pos.0), cell.pos.1 as usize);
            if last.replace(cell.pos) >= Some(cell.pos) || row >= MAX_ROWS || column >= MAX_COLUMNS
            {
                let cause = format!("a cell of row {} is out of its place", row + 1);
                return Err(damaged(&label, cause));
            }
            width = width.max(column + 1);
        }
        let chosen = choose(width)?;
        let extent = SheetExtent {
            name: head.sheet,
            rows: last.map_or(0, |(row, _)| u64::from(row) + 1),
        };
        Ok(SheetPlan {
            layout: RecordLayout {
                name: label,
                header: head.header,
                width,
                added: chosen.added,
                dialect: None,
                sheet: Some(extent),
            },
            header_row: head.header_row,
            positions: chosen.positions,
            bare_formulas,
            progress: 0..0,
        })
    }
}
