//! Reading and editing the XML parts of a workbook. Elements are matched by their local names,
//! because some programs write namespace prefixes.

use std::fmt::Write as _;
use std::io::{self, BufRead, Write};
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::cell_range::column_name;

/// Calls `each` with every event of an XML part.
pub(super) fn for_each_event(
    part: impl BufRead,
    mut each: impl FnMut(Event) -> io::Result<()>,
) -> io::Result<()> {
    let (mut reader, mut buffer) = (Reader::from_reader(part), Vec::new());
    loop {
        buffer.clear();
        match reader
            .read_event_into(&mut buffer)
            .map_err(io::Error::other)?
        {
            Event::Eof => return Ok(()),
            event => each(event)?,
        }
    }
}

/// The unescaped value of the attribute with this local name.
pub(super) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).map_while(Result::ok);
    let found = attributes.find(|own| own.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

pub(super) fn number<T: FromStr>(tag: &BytesStart, name: &str) -> Option<T> {
    attribute(tag, name)?.trim().parse().ok()
}

/// Whether a Boolean attribute is present and true.
pub(super) fn is_set(tag: &BytesStart, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

pub(super) fn remove_attribute(tag: &mut BytesStart, name: &str) {
    let mut copy = BytesStart::new(tag.name().as_ref().to_owned());
    for mut attribute in tag.attributes().map_while(Result::ok) {
        // A value in single quotes may contain the double quotes that it is now written in.
        if attribute.value.contains('"') {
            attribute.value = attribute.value.replace('"', "&quot;").into();
        }
        if attribute.key.as_ref() != name {
            copy.push_attribute(attribute);
        }
    }
    *tag = copy;
}

pub(super) fn set_attribute(tag: &mut BytesStart, name: &str, value: impl ToString) {
    remove_attribute(tag, name);
    tag.push_attribute((name, value.to_string().as_str()));
}

/// The namespace prefix of an element's name with its colon, or an empty string.
pub(super) fn prefix(name: &str) -> &str {
    &name[..name.find(':').map_or(0, |colon| colon + 1)]
}

/// Escapes text for XML. Characters that XML does not allow are written as `_x001B_`, and an
/// underscore that could start such an escape is itself escaped (ECMA-376, `ST_Xstring`).
pub(super) fn escaped(text: &str) -> String {
    let starts_escape = |rest: &[u8]| matches!(rest, [b'_', b'x', digits @ ..] if digits.get(..4).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit)));
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '_' if starts_escape(&text.as_bytes()[at..]) => escaped.push_str("_x005F_"),
            '\t' | '\n' => escaped.push(character),
            ..' ' | '\u{fffe}' | '\u{ffff}' => {
                write!(escaped, "_x{:04X}_", u32::from(character)).ok();
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Writes a cell as an inline string, which a spreadsheet never evaluates. Writes nothing for an
/// empty text. `p` is the namespace prefix.
pub(super) fn write_text_cell(
    out: &mut impl Write,
    p: &str,
    (row, column): (u32, u32),
    style: Option<u32>,
    text: &str,
) -> io::Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    let style = style.map_or(String::new(), |style| format!(r#" s="{style}""#));
    let space = match text.trim_ascii() == text {
        true => "",
        false => r#" xml:space="preserve""#,
    };
    let (column, row, text) = (column_name(column), row + 1, escaped(text));
    write!(
        out,
        r#"<{p}c r="{column}{row}"{style} t="inlineStr"><{p}is><{p}t{space}>{text}</{p}t></{p}is></{p}c>"#
    )
}
