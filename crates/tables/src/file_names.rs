//! What the extension of a file's name says about its format.

use std::path::Path;

use flexia_core::io::extension;

/// The separator that a file's name suggests.
pub(super) fn separator_of(path: &Path) -> Option<u8> {
    match extension(path).as_str() {
        "csv" => Some(b','),
        "tsv" | "tab" => Some(b'\t'),
        _ => None,
    }
}

pub(super) fn is_workbook_name(path: &Path) -> bool {
    matches!(extension(path).as_str(), "xlsx" | "xlsm")
}

pub(super) fn is_json_name(path: &Path) -> bool {
    matches!(extension(path).as_str(), "jsonl" | "ndjson" | "json")
}

/// Whether the name is that of a well-known format that `lemmatize` never writes.
pub(super) fn is_foreign_name(path: &Path) -> bool {
    const EXTENSIONS: [&str; 9] = [
        "conll", "conllu", "doc", "docx", "html", "odt", "parquet", "pdf", "xml",
    ];
    EXTENSIONS.contains(&extension(path).as_str())
}
