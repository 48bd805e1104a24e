//! Recognizing an earlier result of `flexia lemmatize`, which a new result may replace.

use std::fs::File;
use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, SheetType, Xlsx};
use flexia_core::base::Result;
use flexia_core::io::{
    Content, SAMPLED_ROWS, TableGuard, TableSample, decompress_text_or_zip, sample_text,
};

use super::columns::added_name;
use super::xlsx::{XlsxPackage, repaired};

/// The most bytes of cells that are sampled from one sheet.
const MAX_SAMPLE_BYTES: usize = 4 << 20;

/// Protects the table at `output`, unless it is recognizably an earlier result.
///
/// If the new result `has_header`, an earlier one would have had a header too, so the command fails
/// at once. Otherwise the returned guard compares the two when the new result is complete.
pub(super) fn protect_table(output: &Path, has_header: bool) -> Result<Option<TableGuard>> {
    let guard = TableGuard::new(output, sample)?;
    match guard.filter(|guard| !guard.rows().any(is_result_header)) {
        Some(guard) if has_header => Err(guard.refusal()),
        guard => Ok(guard),
    }
}

/// Whether a row has a column or key such as `text_lemmas`, or is the header of a frequency list.
fn is_result_header(row: &str) -> bool {
    let suffix = added_name("");
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let mut suffixes = row.match_indices(&suffix);
    let has_lemmas = suffixes.any(|(at, _)| !row[at + suffix.len()..].starts_with(is_in_name));
    let names = row.split(|character| !char::is_alphanumeric(character));
    let names = Vec::from_iter(names.filter(|name| !name.is_empty()));
    has_lemmas
        || matches!(
            names[..],
            ["lemma", "upos", "count"] | ["lemma", "upos", "count", "rows"]
        )
}

fn sample(path: &Path) -> Option<TableSample> {
    let (stream, content) = decompress_text_or_zip(Box::new(File::open(path).ok()?)).ok()?;
    match content {
        Content::Text => sample_text(path),
        Content::Zip(_) => sample_workbook(&XlsxPackage::read(stream, "").ok()??),
    }
}

/// Each row is its cells, with a tab after each.
fn sample_workbook(package: &XlsxPackage) -> Option<TableSample> {
    let mut workbook = Xlsx::new(Cursor::new(repaired(package, Vec::new()).ok()?)).ok()?;
    let mut sample = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).ok()?;
        let (mut rows, mut last_row, mut size) = (Vec::<String>::new(), None, 0);
        while size < MAX_SAMPLE_BYTES
            && let Some(cell) = cells.next_cell().ok()?
        {
            let text = Data::from(cell.get_value().clone()).to_string();
            let row = Some(cell.get_position().0);
            if text.is_empty() {
                continue;
            } else if std::mem::replace(&mut last_row, row) != row {
                if rows.len() == SAMPLED_ROWS {
                    break;
                }
                rows.push(String::new());
            }
            size += text.len();
            rows.last_mut()?.extend([&text, "\t"]);
        }
        sample.push(rows);
    }
    Some(sample)
}
