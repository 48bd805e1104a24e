//! Excel workbooks: reading their sheets, adding columns to them, and creating new ones.

mod cell_range;
mod cell_text;
mod editor;
mod first_pass;
mod limits;
mod new_workbook;
mod package;
mod placement;
mod repair;
mod scratch;
mod sheet;
mod sheet_xml;
mod structure;
mod widening;
mod workbook;
mod xml;

pub(super) use editor::WorkbookEditor;
pub(super) use new_workbook::WorkbookFile;
pub(super) use package::XlsxPackage;
pub(super) use placement::SheetEdit;
pub(super) use repair::repaired;
pub(super) use workbook::{SheetChoice, WorkbookReader};
