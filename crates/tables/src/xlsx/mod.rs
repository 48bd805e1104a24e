//! Excel workbooks: reading their sheets, and adding columns to them.

mod cell_text;
mod editor;
mod limits;
mod package;
mod sheet;
mod sheet_xml;
mod workbook;

pub(super) use editor::WorkbookEditor;
pub(super) use limits::check_excel_limits;
pub(super) use package::XlsxPackage;
pub(super) use workbook::{SheetChoice, WorkbookReader};
