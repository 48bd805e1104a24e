//! The input formats, and their detection.

use memchr::memchr;

use super::limits::MAX_TOKEN;
use super::text::{is_blank, trim_line};
use crate::base::tag::{EMPTY, UPOS};

/// If the second cell of a numbered line has more words than this, the line is a numbered sentence
/// and not a MorphoRuEval row.
const MAX_WORDS_IN_FORM: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// CoNLL-U, or CoNLL-U Plus after a comment that names the columns.
    Conllu,
    /// ID, FORM, LEMMA, POS and FEATS. LEMMA may be missing, or all after FORM.
    MorphoRuEval,
    /// A word and its tag on each line, separated by spaces or tabs. Further columns are ignored.
    Columns,
    /// Running text.
    Text,
    /// A sentence on each line, words separated by spaces.
    Tokens,
    /// A word on each line, up to the first tab, and XML tags on lines of their own.
    Vertical,
}

/// Distinguishes CoNLL-U and MorphoRuEval from text. It reads as few lines as possible, because the
/// program that writes the input may be waiting for an answer.
#[derive(Default)]
pub(crate) struct Detector {
    /// The length of the lines that have been examined without deciding the format.
    examined: usize,
    /// One of those lines was a numbered row with few columns.
    has_narrow_row: bool,
    /// The last of those lines began like `#hashtag`.
    hashtag: bool,
}

impl Detector {
    /// Returns the format of a file that starts with `head`, or `None` if more input is needed.
    pub fn detect(&mut self, head: &[u8], ended: bool) -> Option<Format> {
        loop {
            let rest = &head[self.examined..];
            let length = match memchr(b'\n', rest) {
                Some(end) => end + 1,
                None if ended && rest.is_empty() => break,
                None if ended || rest.len() > MAX_TOKEN && rest[0] != b'#' => rest.len(),
                None if self.hashtag && rest.is_empty() => break,
                None => return None,
            };
            self.examined += length;
            if is_blank(&rest[..length]) {
                if self.has_narrow_row {
                    break;
                }
                continue;
            }
            let line = String::from_utf8_lossy(&rest[..length]);
            let line = trim_line(line.trim_end()).trim_start();
            if is_conllu_line(line) {
                return Some(Format::Conllu);
            }
            self.hashtag = line.strip_prefix('#').is_some_and(|tag| {
                tag.starts_with(char::is_alphabetic)
                    && !tag.contains('=')
                    && !tag.ends_with(char::is_alphanumeric)
            });
            match line.split_once('\t') {
                _ if line.starts_with('#') => {}
                // A numbered sentence is text.
                Some((id, rest))
                    if is_number(id) && (rest.contains('\t') || !rest.contains(' ')) =>
                {
                    let form = rest.split('\t').next().unwrap_or(rest);
                    if form.split(' ').count() > MAX_WORDS_IN_FORM {
                        break;
                    }
                    self.has_narrow_row = true;
                }
                _ => break,
            }
        }
        Some(if self.has_narrow_row {
            Format::MorphoRuEval
        } else {
            Format::Text
        })
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a line is almost certainly CoNLL-U, valid or not.
fn is_conllu_line(line: &str) -> bool {
    if let Some(comment) = line.strip_prefix('#') {
        let (key, value) = comment
            .split_once('=')
            .map_or((comment, false), |pair| (pair.0, true));
        return match key.trim() {
            "sent_id" | "text" | "global.columns" | "newdoc id" | "newpar id" => value,
            key => key == "newdoc" || key == "newpar",
        };
    }
    let numbered = |id: &str| id.split(['-', '.']).all(is_number);
    if line.split('\t').nth(6).is_some() {
        let mut cells = line.split('\t');
        return cells.next().is_some_and(numbered) || cells.any(|cell| cell == EMPTY);
    }
    // An editor has turned the tabs into spaces, or a spreadsheet into commas.
    let mut cells = line
        .split([' ', '\t', ',', ';'])
        .filter(|cell| !cell.is_empty());
    cells.next().is_some_and(numbered) && {
        // Nine cells follow the ID, give or take two that were lost or split.
        const CELLS: std::ops::Range<usize> = 7..12;
        let cells: Vec<_> = cells.take(CELLS.end).collect();
        let empty = cells.iter().filter(|cell| **cell == EMPTY).count();
        CELLS.contains(&cells.len()) && (empty > 1 || UPOS.contains(&cells[2]))
    }
}

/// Whether a line is a row of CoNLL-U or MorphoRuEval, and therefore not running text.
pub fn is_row(line: &str) -> bool {
    let unquoted = line.trim_start_matches('"');
    if !unquoted.starts_with(|first: char| first == '#' || first.is_ascii_digit()) {
        return false;
    }
    let cells = || {
        line.split(['\t', ',', ';'])
            .map(|cell| cell.trim_matches('"'))
    };
    let is_tag = |(upos, feats): (&str, &str)| {
        UPOS.contains(&upos) && (feats == EMPTY || feats.contains('='))
    };
    // MorphoRuEval's tag is the third cell, or the fourth after a lemma.
    let mut neighbours = cells().zip(cells().skip(1)).skip(2).take(2);
    is_conllu_line(line) || neighbours.any(is_tag)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_are_detected_by_their_first_lines() {
        for (head, format) in [
            ("1\tcat\t_\t_\t_\t_\t_\t_\t_\t_\n", Some(Format::Conllu)),
            ("\n# note\n1 cat _ _ _ _ _ _ _ _\n", Some(Format::Conllu)),
            ("# sent_id = 1\n", Some(Format::Conllu)),
            (
                "1\tcat\n2\tsat\t_\t_\t_\t_\t_\t_\t_\t_\n",
                Some(Format::Conllu),
            ),
            ("1\tcat\tcat\tNOUN\t_\n\n", Some(Format::MorphoRuEval)),
            ("1\tcat\n2\tsat\n\n", Some(Format::MorphoRuEval)),
            ("1\tcat\n", None),
            ("# Heading\n", None),
            ("# Heading\nA cat sat.\n", Some(Format::Text)),
            ("#cats sit.\n", Some(Format::Text)),
            ("1\tA cat sat.\n", Some(Format::Text)),
            ("1 cat and 2 dogs sat on 3 mats today\n", Some(Format::Text)),
        ] {
            assert_eq!(
                Detector::default().detect(head.as_bytes(), false),
                format,
                "{head:?}"
            );
        }
    }
}
