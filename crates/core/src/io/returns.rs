//! Lone carriage returns (CR without LF). They are either the line ends of classic Mac OS, or stray
//! characters in a file with other line ends.

use memchr::{memchr, memchr_iter};

/// How many bytes are examined, starting at the first line break.
pub(crate) const WINDOW: usize = 64 << 10;

/// Whether lone CRs are the line ends of `text`, which starts at the file's first CR or LF. Returns
/// `None` if more input is needed.
pub(crate) fn end_lines(text: &[u8], ended: bool) -> Option<bool> {
    let window = &text[..text.len().min(WINDOW)];
    // A single stray CR on the first line must not delay the output for that line.
    if memchr(b'\n', window).is_some_and(|end| count_lone(&window[..=end]) < 2) {
        return Some(false);
    }
    (ended || text.len() >= WINDOW).then(|| count_lone(window) > memchr_iter(b'\n', window).count())
}

/// Converts lone CRs to LFs. CRLF is kept, and so is CRCRLF, which results from converting line
/// ends twice.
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
