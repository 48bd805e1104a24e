//! Creating a workbook with one sheet, in which every cell except a count is text.
//!
//! This does not use `rust_xlsxwriter`, whose streaming mode panics when a write fails.

use std::io::{self, Write};

use flexia_core::base::{Error, Result};

use super::cell_range::column_name;
use super::limits::check_excel_limits;
use super::scratch::{ScratchArchive, part_options};
use super::xml::write_text_cell;
use crate::table_file::{CellContent, TableFile};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

/// The name and content of each part. The sheet comes last and is left open for its rows.
const PARTS: [(&str, &str); 6] = [
    (
        "[Content_Types].xml",
        r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/>
</Types>"#,
    ),
    (
        "_rels/.rels",
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.xml"/>
</Relationships>"#,
    ),
    (
        "xl/workbook.xml",
        r#"<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets>
</workbook>"#,
    ),
    (
        "xl/_rels/workbook.xml.rels",
        r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/styles" Target="styles.xml"/>
</Relationships>"#,
    ),
    (
        "xl/styles.xml",
        r#"<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"#,
    ),
    (
        "xl/worksheets/sheet1.xml",
        r#"<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>"#,
    ),
];

pub(crate) struct WorkbookFile<'a> {
    archive: ScratchArchive<'a>,
    /// The XML of the current batch of rows.
    xml: Vec<u8>,
    /// The position of the next cell, counted from 0.
    row: u64,
    column: usize,
    is_row_open: bool,
}

impl<'a> WorkbookFile<'a> {
    pub fn new(stream: &'a mut (dyn Write + Send), name: &'a str) -> Result<Self> {
        let mut archive = ScratchArchive::new(stream, name)?;
        let written = PARTS.into_iter().try_for_each(|(path, content)| {
            archive.zip()?.start_file(path, part_options())?;
            write!(archive.zip()?, "{DECLARATION}\n{content}")
        });
        written.map_err(|error| Error::io(name, &error))?;
        Ok(Self {
            archive,
            xml: Vec::new(),
            row: 0,
            column: 0,
            is_row_open: false,
        })
    }

    fn write_cell(&mut self, cell: CellContent, row: u32, column: u32) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_row_open, true) {
            write!(self.xml, r#"<row r="{}">"#, row + 1)?;
        }
        match cell {
            CellContent::Copied(text) | CellContent::Added(text) => {
                write_text_cell(&mut self.xml, "", (row, column), None, text)
            }
            CellContent::Count(count) => {
                let (column, row) = (column_name(column), row + 1);
                write!(self.xml, r#"<c r="{column}{row}"><v>{count}</v></c>"#)
            }
        }
    }
}

impl TableFile for WorkbookFile<'_> {
    fn put(&mut self, cell: CellContent) -> Result<()> {
        let (name, row, column) = (self.archive.name, self.row, self.column);
        self.column += 1;
        let text = match cell {
            CellContent::Copied("") | CellContent::Added("") => return Ok(()),
            CellContent::Copied(text) | CellContent::Added(text) => text,
            CellContent::Count(_) => "",
        };
        check_excel_limits(name, row, column, text)?;
        let written = self.write_cell(cell, row as u32, column as u32);
        written.map_err(|error| Error::io(name, &error))
    }

    fn end_row(&mut self, _: &str) {
        if std::mem::take(&mut self.is_row_open) {
            self.xml.extend_from_slice(b"</row>");
        }
        (self.row, self.column) = (self.row + 1, 0);
    }

    fn flush(&mut self) -> Result<()> {
        let written = self.archive.zip().and_then(|zip| zip.write_all(&self.xml));
        self.xml.clear();
        written.map_err(|error| Error::io(self.archive.name, &error))?;
        self.archive.check()
    }

    fn close(&mut self) -> Result<()> {
        self.xml.extend_from_slice(b"</sheetData></worksheet>");
        self.flush()?;
        self.archive.finish()
    }
}
