//! Keeping a cell's text from being read as something else by a spreadsheet.

/// The start of a UTF-8 file, without which Excel assumes a local code page.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// An apostrophe if a spreadsheet would take the text for a formula, or else nothing.
#[inline]
pub fn formula_guard(text: &str) -> &'static str {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    }
}
