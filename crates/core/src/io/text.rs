//! Decoded text: its lines, its comments, and the check that it is UTF-8.

use crate::base::{Error, Result};

/// The maximum number of input characters that a message quotes.
const EXCERPT_LENGTH: usize = 40;

/// Removes trailing carriage returns, and a leading byte-order mark left by concatenating files.
pub fn trim_line(line: &str) -> &str {
    line.strip_prefix('\u{feff}')
        .unwrap_or(line)
        .trim_end_matches('\r')
}

pub fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

const BAD_BYTES: &str = "invalid bytes: the file is damaged, mixes encodings, or needs another --encoding than UTF-8 \
                         or the one named";

/// Validates decoded bytes as UTF-8. `line` is the number of their first line.
pub fn utf8<'a>(bytes: &'a [u8], file: &str, line: u64) -> Result<&'a str> {
    simdutf8::compat::from_utf8(bytes).map_err(|error| {
        let valid_lines = count_lines(&bytes[..error.valid_up_to()]);
        Error::at(file, line + valid_lines, BAD_BYTES)
    })
}

/// The start of a text, quoted for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_LENGTH) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Whether a line has no visible characters. The byte `0x1a` is the end-of-file mark of DOS.
#[inline]
pub fn is_blank(line: &[u8]) -> bool {
    // Most lines start with a printable ASCII character or a Cyrillic letter.
    !matches!(line, [b'!'..=b'~' | 0xd0 | 0xd1, ..]) && is_all_blank(line)
}

fn is_all_blank(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [] => true,
        [b'!'..=b'~', ..] => false,
        rest => str::from_utf8(rest).is_ok_and(|rest| {
            rest.chars()
                .all(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a'))
        }),
    }
}

/// The value of a comment such as `# text = ...`.
pub fn comment_value<'a>(comment: &'a str, key: &str) -> Option<&'a str> {
    let after_mark = comment.strip_prefix('#')?.trim_start();
    let after_key = after_mark.strip_prefix(key)?.trim_start();
    Some(after_key.strip_prefix('=')?.trim())
}
