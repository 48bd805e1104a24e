//! Extending Excel tables, filters and column settings to cover the new columns.

use std::io::{self, BufRead, Write};
use std::ops::Range;

use quick_xml::Writer;
use quick_xml::events::{BytesStart, BytesText, Event};

use super::cell_range::CellRange;
use super::structure::range_of;
use super::xml::{attribute, escaped, for_each_event, is_set, number, prefix, set_attribute};

/// The width in characters of a new column that was hidden.
const REVEALED_WIDTH: u32 = 30;

/// Moves the right edge of a table, filter or saved sort order from column `old` to column `new`.
/// Leaves any other element unchanged.
pub(super) fn widen_range(tag: &mut BytesStart, old: u32, new: u32) {
    if matches!(
        tag.local_name().as_ref(),
        "table" | "autoFilter" | "sortState"
    ) && let Some(range) = range_of(tag).filter(|range| range.right == old)
    {
        set_attribute(
            tag,
            "ref",
            CellRange {
                right: new,
                ..range
            },
        );
    }
}

/// Copies the part of a table, adding the columns `names`, which directly follow its last column.
pub(super) fn widen_table(
    part: impl BufRead,
    columns: &Range<u32>,
    names: &[String],
    out: impl Write,
) -> io::Result<()> {
    let (mut writer, mut last_id) = (Writer::new(out), 0_u32);
    for_each_event(part, |mut event| {
        match &mut event {
            Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                "tableColumn" => last_id = last_id.max(number(tag, "id").unwrap_or(0)),
                "tableColumns" => {
                    if let Some(count) = number::<u16>(tag, "count") {
                        set_attribute(tag, "count", usize::from(count) + names.len());
                    }
                }
                _ => widen_range(tag, columns.start - 1, columns.end - 1),
            },
            Event::End(tag) if tag.local_name().as_ref() == "tableColumns" => {
                let p = prefix(tag.name().as_ref()).to_owned();
                for (id, name) in (u64::from(last_id) + 1..).zip(names) {
                    let name = escaped(name);
                    write!(
                        writer.get_mut(),
                        r#"<{p}tableColumn id="{id}" name="{name}"/>"#
                    )?;
                }
            }
            _ => {}
        }
        writer.write_event(event)
    })
}

/// Copies the workbook's main part, updating the hidden names in which it repeats the ranges of
/// filters. `filters` has the position of each changed sheet and the new range of its filter.
pub(super) fn update_filter_names(
    part: impl BufRead,
    filters: &[(usize, CellRange)],
    out: impl Write,
) -> io::Result<()> {
    let (mut writer, mut new_range) = (Writer::new(out), None);
    for_each_event(part, |mut event| {
        match &event {
            Event::Start(tag) if tag.local_name().as_ref() == "definedName" => {
                let is_filter = attribute(tag, "name").as_deref() == Some("_xlnm._FilterDatabase");
                let sheet = number(tag, "localSheetId").filter(|_| is_filter);
                new_range = filters
                    .iter()
                    .find(|own| Some(own.0) == sheet)
                    .map(|own| own.1);
            }
            Event::Text(text) => {
                if let Some(range) = new_range
                    && let Some((sheet, old)) = text.rsplit_once('!')
                    && CellRange::parse(old).is_some()
                {
                    event = Event::Text(BytesText::from_escaped(format!(
                        "{sheet}!{}",
                        range.absolute()
                    )));
                }
            }
            Event::End(_) => new_range = None,
            _ => {}
        }
        writer.write_event(event)
    })
}

/// Returns the `<col>` elements that replace `tag` if it hides any of the new `columns`.
pub(super) fn reveal_columns(
    tag: &BytesStart,
    columns: &Range<u32>,
) -> Option<Vec<BytesStart<'static>>> {
    let is_hidden =
        is_set(tag, "hidden") || number::<f64>(tag, "width").is_some_and(|width| width < 1.0);
    // These attributes count from 1 and are inclusive.
    let (min, max): (u32, u32) = (number(tag, "min")?, number(tag, "max")?);
    let (first, last) = (min.max(columns.start + 1), max.min(columns.end));
    if !is_hidden || first > last {
        return None;
    }
    let mut visible = BytesStart::new(tag.name().as_ref().to_owned());
    set_attribute(&mut visible, "width", REVEALED_WIDTH);
    set_attribute(&mut visible, "customWidth", 1);
    let hidden = tag.clone().into_owned();
    let pieces = [
        (hidden.clone(), min, first - 1),
        (visible, first, last),
        (hidden, last + 1, max),
    ];
    let pieces = pieces.into_iter().filter(|(_, min, max)| min <= max);
    Some(Vec::from_iter(pieces.map(|(mut tag, min, max)| {
        set_attribute(&mut tag, "min", min);
        set_attribute(&mut tag, "max", max);
        tag
    })))
}
