//! Copying the XML of a sheet while inserting new cells into its rows.

use std::io::{self, Write};

use quick_xml::events::Event;
use quick_xml::{Reader, Writer};

use super::cell_range::{CellRange, column_of};
use super::package::PartContent;
use super::placement::SheetEdit;
use super::widening::{reveal_columns, widen_range};
use super::xml::{attribute, number, prefix, remove_attribute, set_attribute, write_text_cell};

/// Copies a sheet's part one row at a time. Rows and columns are counted from 0.
pub(super) struct SheetCopier {
    reader: Reader<PartContent>,
    buffer: Vec<u8>,
    edit: SheetEdit,
    /// The row that a `<row>` element without a number would be.
    next_row: u32,
}

impl SheetCopier {
    pub fn new(part: PartContent, edit: SheetEdit) -> Self {
        Self {
            reader: Reader::from_reader(part),
            buffer: Vec::new(),
            edit,
            next_row: 0,
        }
    }

    /// Copies everything up to the end of `row`, and inserts `texts` into that row. They replace any
    /// empty cells in the new columns. Header cells take the style of the cell to their left.
    pub fn add_cells(
        &mut self,
        row: u32,
        texts: &[&str],
        is_header: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let misplaced = || io::Error::other(format!("row {} is out of order", row + 1));
        let prefix = self.copy_up_to(Some(row), out)?.ok_or_else(misplaced)?;
        let columns = self.edit.new_columns.clone();
        let (mut next_column, mut style, mut is_inserted) = (0, None, false);
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer);
            let event = event.map_err(io::Error::other)?;
            let (is_past_columns, ends_row) = match &event {
                Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == "c" => {
                    let stated = attribute(tag, "r").and_then(|cell| column_of(&cell));
                    let column = stated.unwrap_or(next_column);
                    next_column = column.saturating_add(1);
                    if column < columns.start && is_header {
                        style = number(tag, "s");
                    } else if columns.contains(&column) {
                        if let Event::Start(tag) = &event {
                            let skipped = self.reader.read_to_end_into(tag.name(), &mut Vec::new());
                            skipped.map_err(io::Error::other)?;
                        }
                        continue;
                    }
                    (column >= columns.end, false)
                }
                Event::End(tag) if tag.local_name().as_ref() == "row" => (true, true),
                Event::Eof => return Err(misplaced()),
                _ => (false, false),
            };
            if is_past_columns && !std::mem::replace(&mut is_inserted, true) {
                for (column, text) in columns.clone().zip(texts) {
                    write_text_cell(out, &prefix, (row, column), style, text)?;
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

    /// Copies everything up to and including the start tag of `row`, and returns that tag's namespace
    /// prefix. If there is no such row, copies the rest of the sheet.
    fn copy_up_to(&mut self, row: Option<u32>, out: &mut impl Write) -> io::Result<Option<String>> {
        let (mut writer, columns) = (Writer::new(out), &self.edit.new_columns);
        loop {
            self.buffer.clear();
            let event = self.reader.read_event_into(&mut self.buffer);
            let mut event = event.map_err(io::Error::other)?;
            let has_content = matches!(event, Event::Start(_));
            let mut found = None;
            match &mut event {
                Event::Eof => return Ok(None),
                Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                    "row" => {
                        let stated = number::<u32>(tag, "r").map(|number| number.saturating_sub(1));
                        let own = stated.unwrap_or(self.next_row);
                        self.next_row = own.saturating_add(1);
                        if has_content && row == Some(own) {
                            found = Some(prefix(tag.name().as_ref()).to_owned());
                            // This optional hint lists the columns in use, and would now be wrong.
                            remove_attribute(tag, "spans");
                        }
                    }
                    "dimension" => {
                        let (bottom, right) = self.edit.last_cell;
                        let right = right.max(columns.end - 1);
                        set_attribute(
                            tag,
                            "ref",
                            CellRange {
                                top: 0,
                                left: 0,
                                bottom,
                                right,
                            },
                        );
                    }
                    "col" => {
                        if let Some(mut pieces) = reveal_columns(tag, columns) {
                            *tag = pieces.remove(pieces.len() - 1);
                            for piece in pieces {
                                writer.write_event(Event::Empty(piece))?;
                            }
                        }
                    }
                    _ => {
                        if let Some(filter) = self.edit.filter {
                            widen_range(tag, filter.right, columns.end - 1);
                        }
                    }
                },
                _ => {}
            }
            writer.write_event(event)?;
            if found.is_some() {
                return Ok(found);
            }
        }
    }
}
