//! What the extension of an output file promises about its content.

use std::path::Path;

use crate::base::{Error, Result};

const WORKBOOKS: [&str; 5] = ["xlsx", "xlsm", "xlsb", "xls", "ods"];
/// The extensions by which other programs recognize tables and JSON Lines, with each format's name.
const TABLES: [(&str, &str); 6] = [
    ("csv", CSV),
    ("tsv", TSV),
    ("tab", TSV),
    ("jsonl", JSON_LINES),
    ("ndjson", JSON_LINES),
    ("json", JSON_LINES),
];
const CSV: &str = "CSV";
const TSV: &str = "TSV";
const JSON_LINES: &str = "JSON Lines";

/// The general form of an output, as far as it decides which extensions suit it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutputShape {
    TabSeparated,
    JsonLines,
    Other,
}

/// The extension in lower case, ignoring a final `.gz` or `.zst`.
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".zst");
    name.rsplit_once('.').map_or("", |parts| parts.1).into()
}

/// The format that the name stands for, if it is that of a table in text or of JSON Lines.
pub(super) fn table_format(path: &Path) -> Option<&'static str> {
    let extension = extension(path);
    let found = TABLES.iter().find(|(known, _)| *known == extension);
    found.map(|(_, format)| *format)
}

/// The separator that the name stands for, if it is that of a CSV or TSV file.
pub fn separator_of(path: &Path) -> Option<u8> {
    match table_format(path)? {
        CSV => Some(b','),
        TSV => Some(b'\t'),
        _ => None,
    }
}

/// Whether the name is that of a JSON Lines file.
pub fn is_json_name(path: &Path) -> bool {
    table_format(path) == Some(JSON_LINES)
}

/// Fails if `output` is named like a workbook. `content` says what would be written instead.
pub(super) fn refuse_workbook_name(output: &Path, content: &str) -> Result<()> {
    if !WORKBOOKS.contains(&extension(output).as_str()) {
        return Ok(());
    }
    Err(Error::usage(format!(
        "{}: the name is that of a workbook, but the output is {content}: \
         choose another extension (only flexia lemmatize writes workbooks)",
        output.display()
    )))
}

/// A warning if `output` is named like a table or JSON Lines, and `content` is something else.
pub fn extension_warning(output: &Path, content: &str, shape: OutputShape) -> Option<String> {
    let named = table_format(output)?;
    let is_suitable = match shape {
        OutputShape::TabSeparated => named == TSV,
        OutputShape::JsonLines => named == JSON_LINES,
        OutputShape::Other => false,
    };
    let name = output.display();
    (!is_suitable)
        .then(|| format!("{name}: the name suggests {named}, but the output is {content}"))
}
