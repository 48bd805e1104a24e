//! The structure of a sheet apart from its values: merged cells, the filter, and Excel tables.

use std::io;

use quick_xml::events::BytesStart;

use super::cell_range::CellRange;
use super::package::{SheetPart, XlsxPackage};
use super::repair::is_unprotected_space;
use super::xml::{attribute, for_each_event, number};

/// A range that was made a table with Insert > Table.
pub(super) struct ExcelTable {
    /// The index of its part in the archive.
    pub part: usize,
    pub name: String,
    /// All its cells, including the header and the totals.
    pub range: CellRange,
    pub has_header: bool,
    pub totals_rows: u32,
    /// Whether its columns are bound to an external source, such as a database query.
    pub is_external: bool,
}

#[derive(Default)]
pub(super) struct SheetStructure {
    pub merged: Vec<CellRange>,
    /// The range of the sheet's own AutoFilter. Each table has a separate one.
    pub filter: Option<CellRange>,
    pub tables: Vec<ExcelTable>,
    /// Whether the sheet needs [`super::repair`] before `calamine` can read it correctly.
    pub has_unprotected_spaces: bool,
}

impl SheetStructure {
    /// Reads the sheet's whole part, which also verifies the part's size and checksum.
    pub fn read(package: &XlsxPackage, sheet: &SheetPart) -> io::Result<Self> {
        use quick_xml::events::Event::{Empty, End, Start};

        let mut structure = Self::default();
        let (mut depth, mut is_unprotected) = (0_usize, is_unprotected_space());
        for_each_event(package.open(sheet.part)?, |event| {
            structure.has_unprotected_spaces |= is_unprotected(&event);
            if let Start(tag) | Empty(tag) = &event {
                match tag.local_name().as_ref() {
                    "mergeCell" => structure.merged.extend(range_of(tag)),
                    // Custom views have filters too, at a deeper level.
                    "autoFilter" if depth == 1 => structure.filter = range_of(tag),
                    _ => {}
                }
            }
            match event {
                Start(_) => depth += 1,
                End(_) => depth = depth.saturating_sub(1),
                _ => {}
            }
            Ok(())
        })?;
        for &part in &sheet.tables {
            let tables = package.elements(Some(part), "table", |tag| {
                Some(ExcelTable {
                    part,
                    name: attribute(tag, "displayName").unwrap_or_default(),
                    range: range_of(tag)?,
                    has_header: number(tag, "headerRowCount") != Some(0),
                    totals_rows: number(tag, "totalsRowCount").unwrap_or(0),
                    is_external: attribute(tag, "tableType")
                        .is_some_and(|kind| kind != "worksheet"),
                })
            })?;
            structure.tables.extend(tables.into_iter().next());
        }
        Ok(structure)
    }

    /// Whether a cell is in the totals row of a table.
    pub fn is_total(&self, row: u32, column: usize) -> bool {
        self.tables.iter().any(|table| {
            let rows_below = table.range.bottom.checked_sub(row);
            table.range.has_column(column)
                && rows_below.is_some_and(|rows| rows < table.totals_rows)
        })
    }
}

pub(super) fn range_of(tag: &BytesStart) -> Option<CellRange> {
    CellRange::parse(&attribute(tag, "ref")?)
}
