//! Files as people save them: compression, encodings, formats, limits, and output that is never half written.

pub(crate) mod chunks;
mod compression;
mod corpus;
mod encoding;
mod foreign;
pub(crate) mod format;
pub(crate) mod layout;
mod output;
mod overwrite;
mod returns;
pub(crate) mod rows;
mod separators;
mod settings;
pub(crate) mod source;
mod table;

use std::path::Path;

#[cfg(test)]
pub(crate) use corpus::read_corpus_from;
pub(crate) use corpus::{read_corpus, read_corpus_verbatim};
pub(crate) use encoding::Hint;
use encoding_rs::Encoding;
pub(crate) use format::Format;
pub(crate) use output::{Output, write_atomically};
pub(crate) use overwrite::{Product, check_overwrite, is_replaced};
pub(crate) use settings::parse_toml;
pub(crate) use source::open;
pub(crate) use table::{Header, Row, Schema, read_table};

use self::chunks::{Chunks, Unit};
use self::source::Source;
use crate::base::{Error, Result};

/// The longest word, in bytes of UTF-8.
const MAX_TOKEN: usize = 64 << 10;
/// The longest line, in bytes of UTF-8. Running text is exempt.
const MAX_LINE: usize = 16 << 20;
/// The longest sentence of a file in columns, in bytes of UTF-8.
const MAX_SENTENCE: usize = 64 << 20;

/// What the user states about a file. The rest is detected.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    pub encoding: Option<&'static Encoding>,
    pub format: Option<Format>,
    pub hint: Hint,
}

impl ReadOptions {
    /// Takes the value of `--encoding`.
    pub fn with_encoding(name: Option<&str>) -> Result<Self> {
        Ok(Self {
            encoding: name.map(encoding::by_name).transpose()?,
            ..Self::default()
        })
    }

    /// For a file in a language that is written with these letters.
    pub fn in_language(self, letters: String) -> Self {
        Self {
            hint: Hint {
                letters,
                ..self.hint
            },
            ..self
        }
    }

    /// For a file that goes with the input, such as a user dictionary. It may have been saved in another way, so the
    /// input's encoding counts only where the file's own bytes leave doubt.
    pub fn for_companion(&self) -> Self {
        Self {
            hint: Hint {
                encoding: self.encoding,
                ..Hint::default()
            },
            ..Self::default()
        }
    }
}

/// Calls `each` with the number, from 1, and the text of every line, blank ones too. `-` is standard input.
pub(crate) fn read_lines(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(u64, &str) -> Result<()>,
) -> Result<()> {
    read_line_batches(path, options, |first, lines| {
        (first..)
            .zip(lines)
            .try_for_each(|(number, line)| each(number, line))
    })
}

/// Calls `each` with the lines that have arrived and the number of the first, and never waits while it has some.
pub(crate) fn read_line_batches(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(u64, &mut dyn Iterator<Item = &str>) -> Result<()>,
) -> Result<()> {
    let mut chunks = Chunks::new(Source::open(path, options)?);
    let mut bytes = Vec::new();
    while let Some(first) = chunks.next(Unit::Line, &mut bytes)? {
        let (text, mut start) = (utf8(&bytes, chunks.name(), first)?, 0);
        let ends = memchr::memchr_iter(b'\n', &bytes);
        each(
            first,
            &mut ends.map(|end| trim_line(&text[std::mem::replace(&mut start, end + 1)..end])),
        )?;
    }
    Ok(())
}

/// A small file's text, with `\n` after every line.
pub(crate) fn read_to_string(path: &Path, options: &ReadOptions) -> Result<String> {
    let mut text = String::new();
    read_lines(path, options, |number, line| {
        text.extend([line, "\n"]);
        if text.len() > MAX_SENTENCE {
            return Err(Error::at(
                path.display(),
                number,
                "the file is longer than the limit of 64 MiB",
            ));
        }
        Ok(())
    })?;
    Ok(text)
}

/// Drops carriage returns, and the byte-order mark that joining files leaves at the start of a line.
fn trim_line(line: &str) -> &str {
    line.strip_prefix('\u{feff}')
        .unwrap_or(line)
        .trim_end_matches('\r')
}

pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

const BAD_BYTES: &str = "invalid bytes: the file is damaged, mixes encodings, or needs another --encoding than UTF-8 \
                         or the one named";

/// Checks decoded bytes that start on `line`.
pub(crate) fn utf8<'a>(bytes: &'a [u8], file: &str, line: u64) -> Result<&'a str> {
    simdutf8::compat::from_utf8(bytes).map_err(|error| {
        Error::at(
            file,
            line + count_lines(&bytes[..error.valid_up_to()]),
            BAD_BYTES,
        )
    })
}

/// The start of a text, quoted for a message.
fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
