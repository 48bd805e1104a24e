//! Finding the words of the vertical format.

use super::sentence::{Document, InputWord};
use crate::io::column::{FORM, ID};
use crate::io::{
    Format, Row, RowKind, StructureLine, check_word_length, excerpt, is_blank, unescaped,
};
use crate::segment::TokenPart;

pub(super) fn add_vertical_words<'t>(
    document: &Document,
    rows: &[Row],
    text: &'t str,
    words: &mut Vec<InputWord<'t>>,
) {
    let first = words.len();
    for row in rows {
        if row.kind == RowKind::Word {
            let form = row.cell(text, FORM);
            words.push(InputWord {
                form: match document.has_structure {
                    true => unescaped(form),
                    false => form.into(),
                },
                span: row.span(FORM, FORM),
                part: TokenPart::Whole,
                spaced: true,
                is_later_part: false,
            });
        } else if let Some(previous) = words[first..].last_mut() {
            let tag = StructureLine::parse(row.cell(text, ID));
            previous.spaced &= !tag.is_some_and(|tag| tag.is_glue());
        }
    }
}

/// The length in bytes of the lines up to the end of the first sentence, which may have invalid bytes.
pub(super) fn first_vertical_sentence(bytes: &[u8]) -> usize {
    let (mut length, mut has_word) = (0, false);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match StructureLine::of_bytes(line) {
            Some(tag) if tag.ends_region() => return length + line.len(),
            Some(tag) if tag.starts_region() && has_word => break,
            Some(_) => {}
            None if !is_blank(line) => has_word = true,
            None if has_word => break,
            // Blank lines before a sentence are not a part of it.
            None if length == 0 => return line.len(),
            None => {}
        }
        length += line.len();
    }
    length
}

/// Rewrites the lines of a malformed sentence in the vertical format, without whatever made them
/// malformed.
pub(super) fn salvaged_words(format: Format, lines: &[u8]) -> String {
    let mut text = String::new();
    for line in String::from_utf8_lossy(lines).lines() {
        let mut cells = line.trim().split('\t');
        let word = match format {
            Format::Vertical if StructureLine::parse(line).is_some() => Some(line),
            Format::Vertical => cells.next(),
            _ if line.starts_with('#') => None,
            _ => cells.nth(1).or(Some(line)),
        };
        if let Some(word) = word {
            let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
            let word = word.replace(is_unsafe, "\u{fffd}");
            text +=
                &check_word_length(word.len()).map_or_else(|_| excerpt(&word), |()| word.clone());
            text.push('\n');
        }
    }
    text
}
