//! Copying the XML of a sheet, with new cells in its rows.

use std::io::{self, BufRead, Write};
use std::ops::Range;
use std::sync::LazyLock;

use flexia_console::printable;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, Writer};
use regex::Regex;
use rust_xlsxwriter::utility::row_col_to_cell;

/// Copies a sheet's part, a row at a time. Rows and columns count from 0.
pub(super) struct SheetCopier<R> {
    reader: Reader<R>,
    buffer: Vec<u8>,
    /// Where the new cells go. A row has at most empty cells there.
    columns: Range<u32>,
    last_row: u32,
    /// The row that an element without a number would be.
    next_row: u32,
}

/// The row that is being copied, if it gets new cells.
struct EditedRow {
    /// That of the sheet's elements, with its colon, if they have one.
    prefix: String,
    /// The column that a cell without a reference would be in.
    next_column: u32,
    /// That of the last cell before the new ones.
    style: Option<String>,
    is_done: bool,
}

impl<R: BufRead> SheetCopier<R> {
    pub fn new(part: R, columns: Range<u32>, last_row: u32) -> Self {
        Self {
            reader: Reader::from_reader(part),
            buffer: Vec::new(),
            columns,
            last_row,
            next_row: 0,
        }
    }

    /// Copies up to the end of a row, and adds cells to that. A header's take the style of the cell
    /// before them.
    pub fn add_cells(
        &mut self,
        row: u32,
        texts: &[&str],
        is_header: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let lost = || io::Error::other(format!("row {} is out of its place", row + 1));
        let prefix = self.copy_up_to(Some(row), out)?.ok_or_else(lost)?;
        let mut edited = EditedRow {
            prefix,
            next_column: 0,
            style: None,
            is_done: false,
        };
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer);
            let event = event.map_err(io::Error::other)?;
            let (is_due, ends_row) = match &event {
                Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "c" => {
                    let stated = attribute(tag, "r").and_then(|cell| column_of(&cell));
                    let column = stated.unwrap_or(edited.next_column);
                    edited.next_column = column.saturating_add(1);
                    if column < self.columns.start && is_header {
                        edited.style = attribute(tag, "s");
                    } else if self.columns.contains(&column) {
                        if let Event::Start(tag) = &event {
                            let skipped = self.reader.read_to_end_into(tag.name(), &mut Vec::new());
                            skipped.map_err(io::Error::other)?;
                        }
                        continue;
                    }
                    (column >= self.columns.end, false)
                }
                Event::End(tag) if tag.local_name().as_ref() == "row" => (true, true),
                Event::Eof => return Err(lost()),
                _ => (false, false),
            };
            if is_due && !std::mem::replace(&mut edited.is_done, true) {
                for (column, text) in self.columns.clone().zip(texts) {
                    edited.write_cell(&row_col_to_cell(row, column as u16), text, out)?;
                }
            }
            Writer::new(&mut *out).write_event(event)?;
            if ends_row {
                return Ok(());
            }
        }
    }

    pub fn copy_rest(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.copy_up_to(None, out).map(drop)
    }

    /// Copies up to and with the start tag of a row, and returns the prefix of its name. Without
    /// such a row, copies all.
    fn copy_up_to(&mut self, row: Option<u32>, out: &mut impl Write) -> io::Result<Option<String>> {
        let mut writer = Writer::new(out);
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer);
            let mut event = event.map_err(io::Error::other)?;
            let has_content = matches!(event, Event::Start(_));
            let mut found = None;
            match &mut event {
                Event::Eof => return Ok(None),
                Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "row" => {
                    let stated = attribute(tag, "r").and_then(|r| r.parse::<u32>().ok());
                    let own = stated.map_or(self.next_row, |number| number.saturating_sub(1));
                    self.next_row = own.saturating_add(1);
                    if has_content && row == Some(own) {
                        found = tag.name().as_ref().strip_suffix("row").map(String::from);
                        // It is an optional hint of the columns that are in use.
                        *tag = without_attribute(tag, "spans");
                    }
                }
                Event::Start(tag) | Event::Empty(tag)
                    if tag.local_name().as_ref() == "dimension" =>
                {
                    let corner = row_col_to_cell(self.last_row, (self.columns.end - 1) as u16);
                    *tag = without_attribute(tag, "ref");
                    tag.push_attribute(("ref", format!("A1:{corner}").as_str()));
                }
                _ => {}
            }
            writer.write_event(event)?;
            if found.is_some() {
                return Ok(found);
            }
        }
    }
}

impl EditedRow {
    /// An inline string is text, whatever it starts with.
    fn write_cell(&self, reference: &str, text: &str, out: &mut impl Write) -> io::Result<()> {
        // Excel reads `_x0041_` as `A`.
        static ESCAPE: LazyLock<Regex> =
            LazyLock::new(|| Regex::new("_x[0-9A-Fa-f]{4}_").expect("the pattern is valid"));
        if text.is_empty() {
            return Ok(());
        }
        let text = printable(text);
        let text = quick_xml::escape::escape(ESCAPE.replace_all(&text, "_x005F$0"));
        let style = self
            .style
            .as_ref()
            .and_then(|style| style.parse::<u32>().ok());
        let style = style.map_or(String::new(), |style| format!(r#" s="{style}""#));
        let p = &self.prefix;
        write!(
            out,
            r#"<{p}c r="{reference}"{style} t="inlineStr"><{p}is><{p}t>{text}</{p}t></{p}is></{p}c>"#
        )
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.into())
}

fn without_attribute(tag: &BytesStart, name: &str) -> BytesStart<'static> {
    let kept = tag.attributes().flatten();
    let kept = kept.filter(|attribute| attribute.key.as_ref() != name);
    BytesStart::new(tag.name().as_ref().to_owned()).with_attributes(kept)
}

/// The column of a reference such as `AB12`.
fn column_of(reference: &str) -> Option<u32> {
    let mut letters = reference.bytes().take_while(u8::is_ascii_alphabetic);
    let number = letters.try_fold(0_u32, |number, letter| {
        let digit = u32::from(letter.to_ascii_uppercase() - b'A') + 1;
        number.checked_mul(26)?.checked_add(digit)
    });
    number?.checked_sub(1)
}
