//! Choosing the sheets of a workbook to lemmatize, and planning how each is read.

use std::io::Cursor;

use bytes::Bytes;
use calamine::{Reader, Xlsx};
use flexia_console::warn;
use flexia_core::base::{Error, Result};
use flexia_core::io::MAX_HEAD_ROWS;
use indicatif::ProgressBar;

use super::cell_range::column_name;
use super::cell_text::cell_text;
use super::first_pass::{SheetCells, SheetUsage};
use super::limits::MAX_COLUMNS;
use super::package::{SheetPart, XlsxPackage, damaged};
use super::placement::SheetContent;
use super::repair::repaired;
use super::sheet::{SheetPlan, SheetReader};
use super::structure::{ExcelTable, SheetStructure};
use crate::columns::{ColumnChoice, describe_columns, folded_name, listed};
use crate::header::guess_header;
use crate::records::RecordLayout;

/// The maximum total length of the cells that are searched for a sheet's header.
const MAX_HEAD_LENGTH: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) struct SheetChoice<'a> {
    /// The value of `--sheet`.
    pub name: Option<&'a str>,
    /// Whether the output can hold the results of more than one sheet.
    pub allows_several: bool,
    /// Whether the output is a copy of this workbook.
    pub is_edited: bool,
}

/// What is known about a sheet after reading its first rows.
struct SheetHead {
    sheet: SheetPart,
    structure: SheetStructure,
    header_row: Option<u32>,
    header: Vec<String>,
    width: usize,
    warnings: Vec<String>,
}

pub(crate) struct WorkbookReader<'a> {
    package: &'a XlsxPackage,
    choice: SheetChoice<'a>,
    /// The sheets that `choice` allows, until [`Self::plan`] takes them.
    candidates: Vec<(SheetPart, SheetStructure)>,
    xlsx: Xlsx<Cursor<Bytes>>,
}

impl<'a> WorkbookReader<'a> {
    pub fn new(package: &'a XlsxPackage, choice: SheetChoice<'a>) -> Result<Self> {
        let (mut candidates, mut to_repair) = (Vec::new(), Vec::new());
        for sheet in named_sheets(package, choice.name)? {
            let structure = SheetStructure::read(package, sheet);
            let structure =
                structure.map_err(|error| damaged(&label(package, &sheet.name), error))?;
            to_repair.extend(structure.has_unprotected_spaces.then_some(sheet.part));
            candidates.push((sheet.clone(), structure));
        }
        let bytes = repaired(package, to_repair).map_err(|error| damaged(&package.name, error))?;
        let xlsx = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(&package.name, error))?;
        Ok(Self {
            package,
            choice,
            candidates,
            xlsx,
        })
    }

    /// Plans the sheets to lemmatize: the one named by `--sheet`, or all that have the columns.
    pub fn plan(&mut self, columns: &ColumnChoice, bar: &ProgressBar) -> Result<Vec<SheetPlan>> {
        let (name, size) = (&self.package.name, self.package.bytes.len() as u64);
        let mut heads = Vec::new();
        for (sheet, structure) in std::mem::take(&mut self.candidates) {
            heads.push(self.head(sheet, structure, columns)?);
        }
        if heads.iter().any(|head| head.width > 0) {
            heads.retain(|head| head.width > 0);
        }
        let is_alone = heads.len() == 1;
        let fits = |head: &SheetHead| is_alone || columns.is_met_by(&head.header, head.width);
        let (chosen, others): (Vec<_>, Vec<_>) = heads.into_iter().partition(fits);
        let names = |heads: &[SheetHead]| listed(heads.iter().map(|head| head.sheet.name.as_str()));
        if chosen.is_empty() {
            let wanted = listed(columns.wanted.iter().map(String::as_str));
            let mut cause = format!("no sheet has the columns {wanted}");
            for head in others {
                let columns = describe_columns(&head.header, head.width);
                cause += &format!("; in {:?}, {columns}", head.sheet.name);
            }
            return Err(Error::input(name, cause));
        }
        if !self.choice.allows_several && chosen.len() > 1 {
            let cause = format!(
                "the sheets {} each have the columns: choose one with --sheet, \
                 or write the whole workbook with -o NAME.xlsx",
                names(&chosen)
            );
            return Err(Error::input(name, cause));
        }
        if !self.choice.allows_several && !others.is_empty() {
            bar.suspend(|| {
                warn(format_args!(
                    "warning: {}: only the sheet {} is written, and not {}: \
                     -o NAME.xlsx keeps all sheets of one workbook",
                    name,
                    names(&chosen),
                    names(&others)
                ));
            });
        }
        // The whole file has already been read, so the bar is moved back and then tracks the rows.
        let start = bar.position().saturating_sub(size);
        let (mut plans, share) = (Vec::new(), size / chosen.len() as u64);
        for (index, head) in (0..).zip(chosen) {
            let mut plan = self.plan_sheet(head, columns)?;
            plan.progress = start + index * share..start + (index + 1) * share;
            plans.push(plan);
        }
        Ok(plans)
    }

    pub fn sheet(&mut self, plan: SheetPlan, bar: &ProgressBar) -> Result<SheetReader<'_>> {
        SheetReader::new(self.cells(&plan.sheet_name)?, plan, bar)
    }

    fn cells(&mut self, sheet: &str) -> Result<SheetCells<'_>> {
        let cells = self.xlsx.worksheet_cells_reader(sheet);
        cells.map_err(|error| damaged(&label(self.package, sheet), error))
    }

    fn head(
        &mut self,
        sheet: SheetPart,
        structure: SheetStructure,
        columns: &ColumnChoice,
    ) -> Result<SheetHead> {
        let label = label(self.package, &sheet.name);
        let (numbers, rows) = first_rows(self.cells(&sheet.name)?, &label)?;
        let guess = guess_header(&rows, columns).filter(|_| columns.has_header);
        // If no row was found by the names in it, an Excel table says where its header is.
        let has_column = |table: &&ExcelTable| {
            table.has_header
                && table
                    .range
                    .columns()
                    .any(|column| column as usize + 1 == columns.max_number())
        };
        let table = structure.tables.iter().find(has_column);
        let stated = table.and_then(|table| numbers.iter().position(|&row| row == table.range.top));
        let header = guess.map(|guess| match stated {
            Some(row) if !guess.has_names => (row, None),
            _ => (guess.row, guess.doubt),
        });
        let warning = header
            .and_then(|(row, doubt)| Some(Error::at(&label, u64::from(numbers[row]) + 1, doubt?)));
        Ok(SheetHead {
            sheet,
            structure,
            header_row: header.map(|(row, _)| numbers[row]),
            header: header.map_or(Vec::new(), |(row, _)| rows[row].clone()),
            width: rows.iter().map(Vec::len).max().unwrap_or(0),
            warnings: warning.iter().map(Error::to_string).collect(),
        })
    }

    /// Reads the whole sheet, because the new columns must not overwrite any value in it.
    fn plan_sheet(&mut self, head: SheetHead, columns: &ColumnChoice) -> Result<SheetPlan> {
        let (label, recalculates) = (
            label(self.package, &head.sheet.name),
            self.package.recalculates_on_load,
        );
        let choose = |width| columns.choose(&head.header, width);
        // The sheet's width is not known yet, so the columns are validated again below.
        let text_columns = choose(MAX_COLUMNS).unwrap_or_default().positions;
        let usage = SheetUsage::read(
            self.cells(&head.sheet.name)?,
            &label,
            recalculates,
            &text_columns,
        )?;
        let width = usage.last_rows.len();
        let chosen = choose(width).map_err(|cause| Error::input(&label, cause))?;
        let content = SheetContent {
            part: head.sheet.part,
            structure: &head.structure,
            header_row: head.header_row,
            last_rows: &usage.last_rows,
        };
        let (edit, not_extended) = content.place(&chosen.positions);
        let mut warnings = head.warnings;
        if self.choice.is_edited {
            warnings.extend(not_extended.iter().map(|cause| format!("{label}: {cause}")));
        }
        // In a copy of the workbook, formulas in the other columns keep working.
        let formulas = usage.uncomputed.iter().map(|formula| formula.position);
        let mut formulas = formulas.filter(|&(row, column)| {
            let is_text = chosen.positions.contains(&(column as usize));
            !self.choice.allows_several || is_text && !head.structure.is_total(row, column as usize)
        });
        if let Some((row, column)) = formulas.next() {
            let others = match formulas.count() {
                0 => String::new(),
                count => format!(" and of {count} more"),
            };
            let cause = format!(
                "the file does not contain the result of the formula in {}{}{others}, and such \
                 cells get no lemmas: recalculate the workbook in a spreadsheet and save it",
                column_name(column),
                row + 1
            );
            warnings.push(Error::at(&label, u64::from(row) + 1, cause).to_string());
        }
        Ok(SheetPlan {
            last_row: edit.last_cell.0,
            layout: RecordLayout {
                name: label,
                header: head.header,
                width,
                added: chosen.added,
                dialect: None,
                sheet: Some(edit),
                warnings,
            },
            header_row: head.header_row,
            positions: chosen.positions,
            sheet_name: head.sheet.name,
            structure: head.structure,
            uncomputed: usage.uncomputed,
            progress: 0..0,
        })
    }
}

/// The name of a sheet in messages.
fn label(package: &XlsxPackage, sheet: &str) -> String {
    format!("{}[{}]", package.name, sheet.escape_debug())
}

/// The worksheet with the name or number `wanted`, or all worksheets if that is `None`.
fn named_sheets<'a>(package: &'a XlsxPackage, wanted: Option<&str>) -> Result<Vec<&'a SheetPart>> {
    let sheets = Vec::from_iter(package.sheets.iter().filter(|sheet| sheet.is_worksheet));
    let Some(wanted) = wanted else {
        return Ok(sheets);
    };
    let is_named = |sheet: &&&SheetPart| folded_name(&sheet.name) == folded_name(wanted);
    let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let found = sheets.iter().find(is_named).or_else(numbered);
    found.map(|&sheet| vec![sheet]).ok_or_else(|| {
        let names = listed(sheets.iter().map(|sheet| sheet.name.as_str()));
        let cause = format!("there is no sheet {wanted:?}: the sheets are {names}");
        Error::input(&package.name, cause)
    })
}

/// The numbers and the cells of a sheet's first rows. A run of empty rows is returned as one row.
fn first_rows(mut cells: SheetCells, label: &str) -> Result<(Vec<u32>, Vec<Vec<String>>)> {
    let (mut numbers, mut rows, mut length) = (Vec::<u32>::new(), Vec::new(), 0);
    while length < MAX_HEAD_LENGTH
        && let Some(cell) = cells.next_cell().map_err(|error| damaged(label, error))?
    {
        let (text, (row, column)) = (cell_text(cell.get_value(), ""), cell.get_position());
        if text.is_empty() || column as usize >= MAX_COLUMNS {
            continue;
        }
        if numbers.last() != Some(&row) {
            if rows.len() >= MAX_HEAD_ROWS {
                break;
            }
            let next = numbers.last().map(|last| last.saturating_add(1));
            numbers.extend(next.filter(|&next| next < row));
            numbers.push(row);
            rows.resize(numbers.len(), Vec::new());
        }
        length += text.len();
        let last = &mut rows[numbers.len() - 1];
        last.resize(column as usize, String::new());
        last.push(text.into_owned());
    }
    Ok((numbers, rows))
}
