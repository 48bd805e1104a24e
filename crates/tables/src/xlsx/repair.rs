//! Working around two kinds of valid workbook that `calamine` misreads. It is given a corrected
//! copy in memory, and the output is still made from the original.
//!
//! - It trims each run of rich text that lacks `xml:space="preserve"`, and so joins words. openpyxl
//!   writes a space between two runs that way.
//! - It does not resolve `..` or `.` in the path of a sheet.

use std::io::{self, BufWriter, Cursor, Write};

use bytes::Bytes;
use quick_xml::Writer;
use quick_xml::events::Event;
use zip::ZipWriter;

use super::package::{XlsxPackage, resolve};
use super::scratch::{BUFFER_LENGTH, part_options};
use super::xml::{attribute, for_each_event, set_attribute};

/// Returns a test to apply to each event of a part in turn. It is true for the text of a rich-text
/// run that has white space at either end and does not ask to preserve it.
pub(super) fn is_unprotected_space() -> impl FnMut(&Event) -> bool {
    let (mut is_in_run, mut is_unprotected) = (false, false);
    move |event| {
        match event {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "r" => is_in_run = true,
                "t" => is_unprotected = is_in_run && attribute(tag, "space").is_none(),
                _ => {}
            },
            Event::End(tag) => {
                is_in_run &= tag.local_name().as_ref() != "r";
                is_unprotected = false;
            }
            Event::Text(text) if is_unprotected => return text.trim_ascii().len() < text.len(),
            Event::GeneralRef(reference) if is_unprotected => return reference.is_char_ref(),
            _ => {}
        }
        false
    }
}

/// The workbook's bytes for `calamine`. `parts` are the sheets that have unprotected spaces.
pub(crate) fn repaired(package: &XlsxPackage, mut parts: Vec<usize>) -> io::Result<Bytes> {
    if let Some(part) = package.shared_strings {
        let (mut is_unprotected, mut is_found) = (is_unprotected_space(), false);
        for_each_event(package.open(part)?, |event| {
            is_found |= is_unprotected(&event);
            Ok(())
        })?;
        parts.extend(is_found.then_some(part));
    }
    let links = package.links_part(&package.workbook_path);
    let has_dots = package.elements(links, "Relationship", |tag| {
        Some(attribute(tag, "Type")?.ends_with("sheet") && attribute(tag, "Target")?.contains("./"))
    })?;
    parts.extend(links.filter(|_| has_dots.contains(&true)));
    if parts.is_empty() {
        return Ok(package.bytes.clone());
    }
    let (mut source, mut zip) = (
        package.archive.clone(),
        ZipWriter::new(Cursor::new(Vec::new())),
    );
    for index in 0..source.len() {
        if !parts.contains(&index) {
            zip.raw_copy_file(source.by_index_raw(index)?)?;
            continue;
        }
        zip.start_file(package.path(index)?, part_options())?;
        let mut writer = Writer::new(BufWriter::with_capacity(BUFFER_LENGTH, &mut zip));
        for_each_event(package.open(index)?, |mut event| {
            if let Event::Start(tag) | Event::Empty(tag) = &mut event {
                if tag.local_name().as_ref() == "t" {
                    set_attribute(tag, "xml:space", "preserve");
                } else if Some(index) == links
                    && let Some(target) = attribute(tag, "Target")
                {
                    let path = resolve(&package.workbook_path, &target);
                    set_attribute(tag, "Target", format!("/{path}"));
                }
            }
            writer.write_event(event)
        })?;
        writer.into_inner().flush()?;
    }
    Ok(zip.finish()?.into_inner().into())
}
