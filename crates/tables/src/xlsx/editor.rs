//! Writing a copy of a workbook with new columns. Everything else is copied unchanged, including
//! formats, formulas, charts and other sheets.

use std::io::{self, BufWriter, Write};

use flexia_core::base::Result;
use flexia_core::pipeline::LemmaLists;

use super::cell_range::CellRange;
use super::limits::check_excel_limits;
use super::package::{XlsxPackage, damaged};
use super::placement::SheetEdit;
use super::scratch::{BUFFER_LENGTH, ScratchArchive, part_options};
use super::sheet_xml::SheetCopier;
use super::widening::{update_filter_names, widen_table};
use crate::records::{RecordLayout, RecordRole, RecordWriter, Records};

pub(crate) struct WorkbookEditor<'a> {
    source: XlsxPackage,
    archive: ScratchArchive<'a>,
    /// The parts that may need editing and have not been written yet.
    unwritten: Vec<usize>,
    /// The position of each sheet whose filter was extended, and the filter's new range.
    filters: Vec<(usize, CellRange)>,
    layout: RecordLayout,
    copier: Option<SheetCopier>,
}

impl<'a> WorkbookEditor<'a> {
    pub fn new(
        source: &XlsxPackage,
        stream: &'a mut (dyn Write + Send),
        name: &'a str,
    ) -> Result<Self> {
        let may_change = |index: &usize| {
            let mut sheets = source.sheets.iter();
            *index == source.workbook_part
                || sheets.any(|sheet| sheet.part == *index || sheet.tables.contains(index))
        };
        let (unwritten, others): (Vec<_>, Vec<_>) = (0..source.archive.len()).partition(may_change);
        let mut editor = Self {
            source: source.clone(),
            archive: ScratchArchive::new(stream, name)?,
            unwritten,
            filters: Vec::new(),
            layout: RecordLayout::default(),
            copier: None,
        };
        let copied = editor.copy_parts(&others);
        editor.check(copied)?;
        Ok(editor)
    }

    /// Errors of the temporary file are recorded separately, so any other comes from the input.
    fn check(&self, outcome: io::Result<()>) -> Result<()> {
        self.archive.check()?;
        outcome.map_err(|error| damaged(&self.source.name, error))
    }

    fn copy_parts(&mut self, parts: &[usize]) -> io::Result<()> {
        for &index in parts {
            let part = self.source.archive.by_index_raw(index)?;
            self.archive.zip()?.raw_copy_file(part)?;
        }
        Ok(())
    }

    /// Starts the edited copy of a part.
    fn start_part(&mut self, index: usize) -> io::Result<()> {
        self.unwritten.retain(|&other| other != index);
        let path = self.source.path(index)?;
        Ok(self.archive.zip()?.start_file(path, part_options())?)
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        let Some(mut copier) = self.copier.take() else {
            return Ok(());
        };
        let mut out = BufWriter::with_capacity(BUFFER_LENGTH, self.archive.zip()?);
        copier.copy_rest(&mut out)?;
        out.flush()
    }

    fn start_sheet(&mut self, edit: &SheetEdit) -> io::Result<()> {
        self.end_sheet()?;
        if let Some(table) = edit.table {
            self.start_part(table)?;
            let (part, out) = (self.source.open(table)?, self.archive.zip()?);
            widen_table(part, &edit.new_columns, &self.layout.added, out)?;
        }
        let position = self
            .source
            .sheets
            .iter()
            .position(|sheet| sheet.part == edit.part);
        let right = edit.new_columns.end - 1;
        self.filters
            .extend(position.zip(edit.filter.map(|old| CellRange { right, ..old })));
        self.start_part(edit.part)?;
        self.copier = Some(SheetCopier::new(self.source.open(edit.part)?, edit.clone()));
        Ok(())
    }

    fn write_remaining_parts(&mut self) -> io::Result<()> {
        self.end_sheet()?;
        if !self.filters.is_empty() {
            self.start_part(self.source.workbook_part)?;
            let part = self.source.open(self.source.workbook_part)?;
            update_filter_names(part, &self.filters, self.archive.zip()?)?;
        }
        let unchanged = std::mem::take(&mut self.unwritten);
        self.copy_parts(&unchanged)
    }
}

impl RecordWriter for WorkbookEditor<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        self.layout = layout.clone();
        let Some(edit) = &layout.sheet else {
            return Ok(());
        };
        check_excel_limits(self.archive.name, 0, edit.new_columns.end as usize - 1, "")?;
        let started = self.start_sheet(edit);
        self.check(started)
    }

    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()> {
        let (Some(copier), Some(edit)) = (&mut self.copier, &self.layout.sheet) else {
            return Ok(());
        };
        let added = &self.layout.added;
        let (mut lists, mut texts, mut xml) = (lemmas.iter(), Vec::new(), Vec::new());
        for record in records.iter() {
            texts.clear();
            match record.role {
                RecordRole::Other => continue,
                RecordRole::Header => texts.extend(added.iter().map(String::as_str)),
                RecordRole::Data => {
                    texts.extend(lists.by_ref().take(added.len()).map(|list| list.joined()));
                }
            }
            let (row, is_header) = (record.line - 1, record.role == RecordRole::Header);
            for (column, text) in edit.new_columns.clone().zip(&texts) {
                check_excel_limits(self.archive.name, row, column as usize, text)?;
            }
            let copied = copier.add_cells(row as u32, &texts, is_header, &mut xml);
            copied.map_err(|error| damaged(&self.layout.name, error))?;
        }
        let written = self.archive.zip().and_then(|zip| zip.write_all(&xml));
        self.check(written)
    }

    fn finish(&mut self) -> Result<()> {
        let written = self.write_remaining_parts();
        self.check(written)?;
        self.archive.finish()
    }
}
