//! Splitting an input into chunks of whole lines or whole sentences.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use memchr::{memchr, memmem, memrchr};

use super::format::{self, Format};
use super::layout::{self, ColumnLayout};
use super::limits::{MAX_LINE, MAX_SENTENCE, MAX_TOKEN};
use super::options::ReadOptions;
use super::source::{self, Source};
use super::structure::{VerticalStart, after_last_sentence};
use super::text::{count_lines, is_blank};
use crate::base::{Error, Result};

#[derive(Clone, Copy)]
pub enum Unit {
    Line,
    /// Lines up to a blank one.
    Block,
    /// Lines up to a blank one, or up to an end tag such as `</s>`.
    Region,
}

pub struct Chunks<'a> {
    source: Source<'a>,
    /// Text that has been decoded but not yet returned.
    pending: Vec<u8>,
    /// The line on which `pending` starts.
    line: u64,
    layout: Arc<ColumnLayout>,
}

impl<'a> Chunks<'a> {
    /// `-` is standard input.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let (name, stream) = source::open(path)?;
        Self::new(stream, &name, options)
    }

    /// Reads a stream, which messages call `name`.
    pub fn new(stream: impl Read + Send + 'a, name: &str, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            source: Source::new(stream, name, options)?,
            pending: Vec::new(),
            line: 1,
            layout: Arc::default(),
        })
    }

    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub fn pending(&self) -> &[u8] {
        &self.pending
    }

    /// Whether the input is UTF-8 without a byte-order mark. `None` while only ASCII has been read.
    pub fn is_plain_utf8(&self) -> Option<bool> {
        self.source.is_plain_utf8
    }

    /// The column layout of the sentences that were returned last.
    pub fn layout(&self) -> &Arc<ColumnLayout> {
        &self.layout
    }

    /// Reads more text into the pending buffer. Returns false at the end of the input.
    pub fn read(&mut self) -> Result<bool> {
        self.source.read(&mut self.pending)
    }

    /// Reads until the format can be detected, without consuming any text.
    pub fn detect(&mut self) -> Result<Format> {
        let mut detector = format::Detector::default();
        let mut ended = false;
        loop {
            let is_all = ended || self.pending.len() > MAX_LINE;
            if let Some(format) = detector.detect(&self.pending, is_all) {
                return Ok(format);
            }
            ended = !self.read()?;
        }
    }

    /// Reads until it is clear whether the input starts with the tags of the vertical format,
    /// without consuming any text.
    pub(crate) fn vertical_start(&mut self, is_named: bool) -> Result<VerticalStart> {
        let mut ended = false;
        loop {
            let is_all = ended || self.pending.len() > MAX_TOKEN;
            if let Some(start) = VerticalStart::of(&self.pending, is_all, is_named) {
                return Ok(start);
            }
            ended = !self.read()?;
        }
    }

    /// Puts the first `length` pending bytes in `chunk`, and returns the number of their first
    /// line.
    pub fn take(&mut self, length: usize, chunk: &mut Vec<u8>) -> u64 {
        chunk.clear();
        chunk.extend_from_slice(&self.pending[length..]);
        self.pending.truncate(length);
        std::mem::swap(chunk, &mut self.pending);
        let first = self.line;
        self.line += count_lines(chunk);
        first
    }

    /// Like [`Self::next`], for formats with one word on each line. All sentences in a chunk have
    /// the same column layout, although it may change within the input if files were concatenated.
    pub fn next_sentences(&mut self, format: Format, chunk: &mut Vec<u8>) -> Result<Option<u64>> {
        let Some(first) = self.next(Unit::Block, chunk)? else {
            return Ok(None);
        };
        if format != Format::Conllu {
            return Ok(Some(first));
        }
        let mut searched = 0;
        while let Some(at) = memmem::find(&chunk[searched..], layout::HEADER_KEY.as_bytes()) {
            let found = searched + at;
            let start = memrchr(b'\n', &chunk[..found]).map_or(0, |at| at + 1);
            searched = memchr(b'\n', &chunk[found..]).map_or(chunk.len(), |at| found + at);
            let stated = layout::header(&String::from_utf8_lossy(&chunk[start..searched]))
                .map(ColumnLayout::parse);
            let Some(stated) = stated.filter(|stated| stated.as_ref() != Ok(&self.layout)) else {
                continue;
            };
            if let Some(cut) = after_last_blank(&chunk[..start]) {
                self.line -= count_lines(&chunk[cut..]);
                self.pending.splice(..0, chunk.drain(cut..));
                break;
            }
            let error = |cause| Error::at(self.name(), first + count_lines(&chunk[..start]), cause);
            self.layout = Arc::new(stated.map_err(error)?);
        }
        Ok(Some(first))
    }

    /// Moves the complete lines or blocks that have arrived into `chunk`, which then ends in `\n`.
    /// Returns the number of its first line.
    pub fn next(&mut self, unit: Unit, chunk: &mut Vec<u8>) -> Result<Option<u64>> {
        // No unit ends before `searched`, and the line that holds `searched` starts at `open`.
        let (mut searched, mut open) = (0, 0);
        loop {
            let fresh = &self.pending[searched..];
            if searched + memchr(b'\n', fresh).unwrap_or(fresh.len()) - open > MAX_LINE {
                let line = self.line + count_lines(&self.pending[..open]);
                let cause = "the line is longer than the limit of 16 MiB";
                return Err(Error::at(self.name(), line, cause));
            }
            if let Some(last) = memrchr(b'\n', fresh) {
                let end = searched + last + 1;
                let cut = match unit {
                    Unit::Line => Some(end),
                    Unit::Block => after_last_blank(&self.pending[open..end]).map(|cut| open + cut),
                    Unit::Region => after_last_sentence(&self.pending[..end], open),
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
