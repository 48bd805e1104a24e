//! What the extension of a file's name says about its format.

use std::path::Path;

use flexia_core::io::extension;

pub(super) fn is_workbook_name(path: &Path) -> bool {
    matches!(extension(path).as_str(), "xlsx" | "xlsm")
}

/// Whether the name is that of a well-known format that `lemmatize` never writes.
pub(super) fn is_foreign_name(path: &Path) -> bool {
    const EXTENSIONS: [&str; 9] = [
        "conll", "conllu", "doc", "docx", "html", "odt", "parquet", "pdf", "xml",
    ];
    EXTENSIONS.contains(&extension(path).as_str())
}
