//! Carriage returns with no line feed after them: the line ends of classic Mac OS, or strays in
//! another file.

use memchr::{memchr, memchr_iter};

/// The most bytes that are looked at, from a file's first line break on.
pub(crate) const WINDOW: usize = 64 << 10;

/// Whether lone returns end the lines of a text that starts at its first CR or LF, or `None` if it
/// takes more to tell.
pub(crate) fn end_lines(text: &[u8], ended: bool) -> Option<bool> {
    let window = &text[..text.len().min(WINDOW)];
    // One stray on the first line must not hold up the answer to that line.
    if memchr(b'\n', window).is_some_and(|end| count_lone(&window[..=end]) < 2) {
        return Some(false);
    }
    (ended || text.len() >= WINDOW).then(|| count_lone(window) > memchr_iter(b'\n', window).count())
}

/// Turns lone returns into line feeds. CRLF stays, and so does CRCRLF, which is CRLF converted
/// twice.
pub fn convert(text: &mut [u8]) {
    for line in text.split_inclusive_mut(|&byte| byte == b'\n') {
        let length = content_length(line);
        line[..length]
            .iter_mut()
            .filter(|byte| **byte == b'\r')
            .for_each(|byte| *byte = b'\n');
    }
}

fn count_lone(text: &[u8]) -> usize {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| memchr_iter(b'\r', &line[..content_length(line)]).count())
        .sum()
}

/// The length of a line without its line feed and the returns before that.
fn content_length(line: &[u8]) -> usize {
    match line.strip_suffix(b"\n") {
        Some(rest) => rest
            .iter()
            .rposition(|&byte| byte != b'\r')
            .map_or(0, |last| last + 1),
        None => line.len(),
    }
}
