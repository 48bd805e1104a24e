//! Reading a file line by line.

use std::path::Path;

use super::chunks::{Chunks, Unit};
use super::limits::MAX_SENTENCE;
use super::options::ReadOptions;
use super::text::{trim_line, utf8};
use crate::base::{Error, Result};

/// Calls `each` with the number (from 1) and the text of every line, including blank lines. `-` is
/// standard input.
pub fn read_lines(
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

/// Calls `each` with the lines that have arrived so far and the number of the first. It never waits
/// for more input while it has complete lines.
pub fn read_line_batches(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(u64, &mut dyn Iterator<Item = &str>) -> Result<()>,
) -> Result<()> {
    let mut chunks = Chunks::open(path, options)?;
    let mut bytes = Vec::new();
    while let Some(first) = chunks.next(Unit::Line, &mut bytes)? {
        let (text, mut start) = (utf8(&bytes, chunks.name(), first)?, 0);
        let mut lines = memchr::memchr_iter(b'\n', &bytes).map(|end| {
            let line = &text[start..end];
            start = end + 1;
            trim_line(line)
        });
        each(first, &mut lines)?;
    }
    Ok(())
}

/// Reads a small file. Every line ends in `\n`.
pub fn read_to_string(path: &Path, options: &ReadOptions) -> Result<String> {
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
