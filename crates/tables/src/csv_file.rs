//! Writing CSV and TSV that spreadsheets open correctly.

use flexia_core::base::Result;
use flexia_core::io::{BYTE_ORDER_MARK, formula_guard};

use super::records::CsvDialect;
use super::table_file::{CellContent, TableFile};
use super::text_output::TextOutput;

/// When the output's separator replaces the one that a CSV or TSV input uses.
#[derive(Clone, Copy)]
pub(super) enum SeparatorChange {
    Never,
    /// Only if one of the two is a tab.
    BetweenCsvAndTsv,
    Always,
}

pub(super) struct DelimitedFile<'a> {
    output: TextOutput<'a>,
    dialect: CsvDialect,
    /// `None` once the first input has fixed the dialect.
    conversion: Option<SeparatorChange>,
    /// Whether the input's own cells must be protected from becoming formulas.
    guards_input: bool,
    /// Whether the current row is a copy that escapes quotes with backslashes.
    uses_backslashes: bool,
    is_row_empty: bool,
}

impl<'a> DelimitedFile<'a> {
    /// `separator` is used if the input has none, and otherwise as `conversion` says.
    pub fn new(output: TextOutput<'a>, separator: u8, conversion: SeparatorChange) -> Self {
        let dialect = CsvDialect {
            separator,
            line_end: "\n",
            has_byte_order_mark: true,
        };
        Self {
            output,
            dialect,
            conversion: Some(conversion),
            guards_input: false,
            uses_backslashes: false,
            is_row_empty: true,
        }
    }

    fn put_text(&mut self, text: &str, is_guarded: bool) {
        let (separator, output) = (self.dialect.separator, &mut self.output);
        if !std::mem::take(&mut self.is_row_empty) {
            output.pending.push(separator);
        }
        if self.uses_backslashes && text.contains(['"', '\\']) {
            let (mark, text) = (
                formula_guard(text),
                text.replace('\\', r"\\").replace('"', "\\\""),
            );
            output.put(&format!("\"{mark}{text}\""));
        } else {
            put_cell(output, text, is_guarded, [separator]);
        }
    }
}

/// Whether a text is a negative number or duration, which must stay a number in a spreadsheet.
fn is_negative_number(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    text.strip_prefix('-').is_some_and(|rest| {
        let is_plain = rest.chars().all(|c| is_digit(c) || ".,:%".contains(c));
        rest.contains(is_digit) && (is_plain || rest.parse::<f64>().is_ok())
    })
}

/// Writes one cell, in quotes if it contains a quote, a line break or one of `separators`.
pub(super) fn put_cell<const N: usize>(
    output: &mut TextOutput,
    text: &str,
    is_guarded: bool,
    separators: [u8; N],
) {
    let mark = if is_guarded { formula_guard(text) } else { "" };
    let is_special = |byte| matches!(byte, b'"' | b'\n' | b'\r') | separators.contains(&byte);
    // Unlike `any`, a fold without an early exit is vectorized.
    if text.bytes().fold(false, |any, byte| any | is_special(byte)) {
        output.put(&format!("\"{mark}{}\"", text.replace('"', "\"\"")));
    } else {
        output.put(mark);
        output.put(text);
    }
}

impl TableFile for DelimitedFile<'_> {
    fn start_input(&mut self, input: Option<CsvDialect>) {
        if let Some(conversion) = self.conversion.take() {
            if let Some(input) = input {
                let separator = std::mem::replace(&mut self.dialect, input).separator;
                let converts = match conversion {
                    SeparatorChange::Never => false,
                    SeparatorChange::BetweenCsvAndTsv => {
                        separator == b'\t' || input.separator == b'\t'
                    }
                    SeparatorChange::Always => true,
                };
                if converts && separator != input.separator {
                    self.dialect.separator = separator;
                    self.dialect.has_byte_order_mark |= separator != b'\t';
                }
            }
            // Without the mark, Excel does not read the file as UTF-8.
            if self.dialect.has_byte_order_mark {
                self.output.put(BYTE_ORDER_MARK);
            }
        }
        // The cells of a CSV input mean to a spreadsheet what they meant before.
        let is_csv = self.dialect.separator != b'\t';
        self.guards_input = input.is_none_or(|input| input.separator == b'\t' && is_csv);
    }

    fn put(&mut self, cell: CellContent) -> Result<()> {
        match cell {
            CellContent::Copied(text) => {
                self.put_text(text, self.guards_input && !is_negative_number(text))
            }
            CellContent::Added(text) => self.put_text(text, true),
            CellContent::Count(count) => self.put_text(&count.to_string(), false),
        }
        Ok(())
    }

    fn start_copy(&mut self, cells: &str, separator: u8, uses_backslashes: bool) -> bool {
        let is_same = separator == self.dialect.separator;
        if is_same {
            self.output.put(cells);
            (self.is_row_empty, self.uses_backslashes) = (false, uses_backslashes);
        }
        is_same
    }

    fn end_row(&mut self, rest: &str) {
        if rest.ends_with('\n') {
            self.output.put(rest);
        } else {
            self.output.put(rest.trim_end_matches('\r'));
            self.output.put(self.dialect.line_end);
        }
        (self.is_row_empty, self.uses_backslashes) = (true, false);
    }

    fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }

    fn close(&mut self) -> Result<()> {
        self.output.flush()
    }
}
