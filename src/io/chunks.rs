//! Cutting a source into pieces that hold whole lines or whole sentences.

use std::sync::Arc;

use memchr::{memchr, memmem, memrchr};

use super::format::{self, Format};
use super::layout::{self, Layout};
use super::source::Source;
use super::{MAX_LINE, MAX_SENTENCE, count_lines};
use crate::base::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Line,
    /// Lines up to a blank one.
    Block,
}

pub(crate) struct Chunks<'a> {
    source: Source<'a>,
    /// Decoded and not yet handed out.
    pending: Vec<u8>,
    /// The line on which `pending` starts.
    line: u64,
    layout: Arc<Layout>,
}

impl<'a> Chunks<'a> {
    pub fn new(source: Source<'a>) -> Self {
        Self {
            source,
            pending: Vec::new(),
            line: 1,
            layout: Arc::default(),
        }
    }

    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub fn pending(&self) -> &[u8] {
        &self.pending
    }

    /// The columns of the sentences that were last handed out.
    pub fn layout(&self) -> &Arc<Layout> {
        &self.layout
    }

    /// Adds to the pending text. Returns false at the end.
    pub fn read(&mut self) -> Result<bool> {
        self.source.read(&mut self.pending)
    }

    /// Reads until the format is plain, and consumes nothing.
    pub fn detect(&mut self) -> Result<Format> {
        let mut detector = format::Detector::default();
        let mut ended = false;
        loop {
            if let Some(format) =
                detector.judge(&self.pending, ended || self.pending.len() > MAX_LINE)
            {
                return Ok(format);
            }
            ended = !self.read()?;
        }
    }

    /// Puts the first `length` pending bytes in `chunk`, and returns the number of their first line.
    pub fn take(&mut self, length: usize, chunk: &mut Vec<u8>) -> u64 {
        chunk.clear();
        chunk.extend_from_slice(&self.pending[length..]);
        self.pending.truncate(length);
        std::mem::swap(chunk, &mut self.pending);
        let first = self.line;
        self.line += count_lines(chunk);
        first
    }

    /// [`Self::next`] for sentences in rows. All of a chunk's have one layout, though files joined by `cat` may differ.
    pub fn next_sentences(&mut self, format: Format, chunk: &mut Vec<u8>) -> Result<Option<u64>> {
        let Some(first) = self.next(Unit::Block, chunk)? else {
            return Ok(None);
        };
        let mut searched = if format == Format::Conllu {
            0
        } else {
            chunk.len()
        };
        while let Some(found) =
            memmem::find(&chunk[searched..], layout::HEADER_KEY.as_bytes()).map(|at| searched + at)
        {
            let start = memrchr(b'\n', &chunk[..found]).map_or(0, |at| at + 1);
            searched = memchr(b'\n', &chunk[found..]).map_or(chunk.len(), |at| found + at);
            let stated = layout::header(&String::from_utf8_lossy(&chunk[start..searched]))
                .map(Layout::parse);
            let Some(stated) = stated.filter(|stated| stated.as_ref() != Ok(&self.layout)) else {
                continue;
            };
            if let Some(cut) = after_last_blank(&chunk[..start]) {
                self.line -= count_lines(&chunk[cut..]);
                self.pending.splice(..0, chunk.drain(cut..));
                break;
            }
            let fault = |cause| Error::at(self.name(), first + count_lines(&chunk[..start]), cause);
            self.layout = Arc::new(stated.map_err(fault)?);
        }
        Ok(Some(first))
    }

    /// Puts the whole units that are ready in `chunk`, which then ends in `\n`, and returns its first line's number.
    pub fn next(&mut self, unit: Unit, chunk: &mut Vec<u8>) -> Result<Option<u64>> {
        // No unit ends before `searched`, and the line that holds `searched` starts at `open`.
        let (mut searched, mut open) = (0, 0);
        loop {
            let fresh = &self.pending[searched..];
            if searched + memchr(b'\n', fresh).unwrap_or(fresh.len()) - open > MAX_LINE {
                let line = self.line + count_lines(&self.pending[..open]);
                return Err(Error::at(
                    self.name(),
                    line,
                    "the line is longer than the limit of 16 MiB",
                ));
            }
            if let Some(last) = memrchr(b'\n', fresh) {
                let end = searched + last + 1;
                let cut = match unit {
                    Unit::Line => Some(end),
                    Unit::Block => after_last_blank(&self.pending[open..end]).map(|cut| open + cut),
                };
                if let Some(cut) = cut {
                    return Ok(Some(self.take(cut, chunk)));
                }
                open = end;
            }
            searched = self.pending.len();
            if searched > MAX_SENTENCE {
                let cause = "the sentence is longer than the limit of 64 MiB: a blank line must follow each sentence";
                return Err(Error::at(self.name(), self.line, cause));
            }
            if !self.read()? {
                if open < searched {
                    self.pending.push(b'\n');
                }
                return Ok((searched > 0).then(|| self.take(self.pending.len(), chunk)));
            }
        }
    }
}

fn after_last_blank(lines: &[u8]) -> Option<usize> {
    let mut end = lines.len();
    while end > 0 {
        let start = memrchr(b'\n', &lines[..end - 1]).map_or(0, |at| at + 1);
        if is_blank(&lines[start..end]) {
            return Some(end);
        }
        end = start;
    }
    None
}

/// Whether a line holds nothing that can be seen. The byte `0x1a` ends files saved under DOS.
pub(crate) fn is_blank(line: &[u8]) -> bool {
    match line.trim_ascii() {
        [] => true,
        [b'!'..=b'~', ..] => false,
        rest => str::from_utf8(rest).is_ok_and(|rest| {
            rest.chars()
                .all(|c| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a'))
        }),
    }
}
