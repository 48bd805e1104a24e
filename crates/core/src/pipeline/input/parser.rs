//! Finding the sentences of a batch, in columns or in text.

use std::iter::once_with;

use super::feed::{Batch, count_characters, next_starts_paragraph};
use super::group::{SentenceGroup, SentencePlace, SentenceSink};
use super::sentence::{Document, InputWord};
use super::vertical::{add_vertical_words, first_vertical_sentence, salvaged_words};
use crate::base::{Error, Result};
use crate::io::column::{DEPREL, FEATS, FORM, LEMMA, MISC, UPOS, XPOS};
use crate::io::{
    ColumnLayout, Format, Row, RowKind, RowParser, check_word_length, count_lines, is_blank,
    is_row, later_parts, utf8,
};
use crate::model::Model;
use crate::pipeline::options::{OutputFormat, StreamOptions};
use crate::segment::{Segments, TokenPart, is_space};
use crate::tagger::{Given, Options, TaggerDictionaries};

/// A part of a batch, and where it starts in its input.
#[derive(Clone, Copy)]
struct Piece<'a> {
    document: &'a Document,
    layout: &'a ColumnLayout,
    bytes: &'a [u8],
    line: u64,
    offset: u64,
}

impl<'a> Piece<'a> {
    fn text(&self) -> Result<&'a str> {
        utf8(self.bytes, &self.document.name, self.line)
    }

    /// Removes and returns the first `length` bytes.
    fn take(&mut self, length: usize) -> Self {
        let (bytes, rest) = self.bytes.split_at(length);
        let taken = Self { bytes, ..*self };
        self.bytes = rest;
        self.line += count_lines(bytes);
        self.offset += count_characters(bytes);
        taken
    }

    fn fault(&self, at: usize, text: &str, cause: impl std::fmt::Display) -> Error {
        let line = self.line + count_lines(&text.as_bytes()[..at]);
        Error::at(&self.document.name, line, cause)
    }
}

/// Parses batch after batch, and keeps its scratch memory.
pub(crate) struct BatchParser<'a> {
    dictionaries: TaggerDictionaries,
    settings: &'a StreamOptions,
    segments: Segments,
}

impl<'a> BatchParser<'a> {
    pub fn new(model: &Model, options: &Options, settings: &'a StreamOptions) -> Self {
        Self {
            dictionaries: TaggerDictionaries::new(model, options),
            settings,
            segments: Segments::default(),
        }
    }

    pub fn parse(
        &mut self,
        document: &Document,
        batch: &Batch,
        sink: &mut impl SentenceSink,
    ) -> Result<()> {
        let piece = Piece {
            document,
            layout: &batch.layout,
            bytes: &batch.bytes,
            line: batch.line,
            offset: batch.offset,
        };
        match document.format {
            Format::Text | Format::Tokens => self.paragraph_parts(piece, batch, sink),
            _ => match piece.text() {
                Ok(text) => self.columns(piece, text, sink),
                Err(_) => self.damaged_columns(piece, sink),
            },
        }
    }

    fn columns(&mut self, piece: Piece, text: &str, sink: &mut impl SentenceSink) -> Result<()> {
        let (document, layout) = (piece.document, piece.layout);
        let mut parser = RowParser::new(text, document.format, layout, piece.line);
        let mut group = SentenceGroup::new(document, layout);
        let mut text_offset = Some(piece.offset);
        let mut first_row = 0;
        while let Some(parsed) = parser.append_next(&mut group.rows) {
            if let Err(fault) = parsed {
                group.flush(sink)?;
                sink.fault(Error::at(&document.name, fault.line, fault.cause))?;
                self.malformed(piece, &piece.bytes[parser.span.clone()], sink);
            } else {
                let rows = &group.rows[first_row..];
                match document.format {
                    Format::Vertical => add_vertical_words(document, rows, text, &mut group.words),
                    _ => add_words_of_rows(rows, text, &mut group.words),
                }
                if self.settings.keep {
                    add_given_by_rows(rows, text, &mut group.given);
                }
                group.end_sentence(SentencePlace {
                    text,
                    text_offset: text_offset.take(),
                    starts_paragraph: false,
                });
                group.flush_if_full(sink)?;
            }
            first_row = group.rows.len();
        }
        group.flush(sink)
    }

    /// Parses one sentence at a time, so that invalid bytes affect only the sentence that has them.
    fn damaged_columns(&mut self, mut rest: Piece, sink: &mut impl SentenceSink) -> Result<()> {
        while !rest.bytes.is_empty() {
            let piece = rest.take(match rest.document.format {
                Format::Vertical => first_vertical_sentence(rest.bytes),
                _ => first_block(rest.bytes),
            });
            match piece.text() {
                Ok(text) => self.columns(piece, text, sink)?,
                Err(fault) => {
                    sink.fault(fault)?;
                    self.malformed(piece, piece.bytes, sink);
                }
            }
        }
        Ok(())
    }

    /// Passes on the lines of a malformed sentence or, for an output that cannot hold them, the
    /// words that can be found in them.
    fn malformed(&self, piece: Piece, lines: &[u8], sink: &mut impl SentenceSink) {
        let output = self.settings.output;
        if !matches!(output, OutputFormat::Vertical | OutputFormat::Tsv) {
            return sink.malformed(lines, piece.layout);
        }
        let text = salvaged_words(piece.document.format, lines);
        let mut parser = RowParser::new(&text, Format::Vertical, piece.layout, piece.line);
        let mut group = SentenceGroup::new(piece.document, piece.layout);
        while parser.append_next(&mut group.rows).is_some() {}
        add_vertical_words(piece.document, &group.rows, &text, &mut group.words);
        group.end_sentence(SentencePlace {
            text: &text,
            text_offset: None,
            starts_paragraph: false,
        });
        group.iter().for_each(|sentence| sink.untaggable(&sentence));
    }

    fn paragraph_parts(
        &mut self,
        mut rest: Piece,
        batch: &Batch,
        sink: &mut impl SentenceSink,
    ) -> Result<()> {
        let mut starts_paragraph = batch.starts_paragraph;
        let mut group = SentenceGroup::new(rest.document, rest.layout);
        for part in &batch.paragraph_parts {
            let piece = rest.take(part.length);
            let edges = (starts_paragraph, part.ends_paragraph);
            match piece.text() {
                Ok(text) => self.paragraph_part(piece, text, edges, &mut group, sink)?,
                Err(fault) => {
                    group.flush(sink)?;
                    sink.fault(fault)?;
                    let repaired = String::from_utf8_lossy(piece.bytes);
                    let mut own = SentenceGroup::new(piece.document, piece.layout);
                    self.paragraph_part(piece, &repaired, edges, &mut own, sink)?;
                    own.flush(sink)?;
                }
            }
            starts_paragraph = next_starts_paragraph(starts_paragraph, part, piece.bytes);
        }
        group.flush(sink)
    }

    fn paragraph_part<'t>(
        &mut self,
        piece: Piece,
        text: &'t str,
        (starts_paragraph, ends_paragraph): (bool, bool),
        group: &mut SentenceGroup<'t>,
        sink: &mut impl SentenceSink,
    ) -> Result<()> {
        if self.settings.read.format.is_none()
            && let Err(refusal) = refuse_rows(piece, text)
        {
            group.flush(sink)?;
            return Err(refusal);
        }
        let (segmenter, known) = (self.dictionaries.model().segmenter(), &self.dictionaries);
        let is_text = piece.document.format == Format::Text;
        match is_text {
            false => self.segments.split_pretokenized(text),
            true if self.settings.sentence_per_line => {
                segmenter.tokenize(text, known, &mut self.segments)
            }
            true => segmenter.segment(text, known, &mut self.segments),
        }
        for (index, tokens) in self.segments.sentences().enumerate() {
            let too_long = tokens.iter().find_map(|token| {
                let cause = check_word_length(token.range().len()).err()?;
                Some(piece.fault(token.start, text, cause))
            });
            if too_long.is_some() {
                group.flush(sink)?;
            }
            let expands = is_text.then_some(known as _);
            segmenter.for_each_word(text, tokens, expands, |form, span, part| {
                let next = text[span.end..].chars().next();
                group.words.extend(once_with(|| InputWord {
                    form,
                    span,
                    part,
                    spaced: next.map_or(ends_paragraph, is_space),
                    is_later_part: false,
                }));
            });
            group.end_sentence(SentencePlace {
                text,
                text_offset: (index == 0).then_some(piece.offset),
                starts_paragraph: is_text && starts_paragraph && index == 0,
            });
            if let Some(fault) = too_long {
                sink.fault(fault)?;
                group.iter().for_each(|sentence| sink.untaggable(&sentence));
                group.clear();
            }
            group.flush_if_full(sink)?;
        }
        Ok(())
    }
}

#[inline]
fn add_words_of_rows<'t>(rows: &[Row], text: &'t str, words: &mut Vec<InputWord<'t>>) {
    let first = words.len();
    let (mut has_multiwords, mut may_be_split) = (false, false);
    for row in rows {
        has_multiwords |= matches!(row.kind, RowKind::Multiword(_));
        if row.kind == RowKind::Word {
            may_be_split |= text.as_bytes()[row.span(DEPREL, DEPREL)].starts_with(b"goeswith");
            let (form, span) = (row.cell(text, FORM), row.span(FORM, FORM));
            // Unlike `push`, this constructs the word directly in the vector, without a copy.
            words.extend(once_with(|| InputWord {
                form: form.into(),
                span,
                part: TokenPart::Whole,
                spaced: true,
                is_later_part: false,
            }));
        }
    }
    if may_be_split {
        for (word, is_later_part) in words[first..].iter_mut().zip(later_parts(rows, text)) {
            word.is_later_part = is_later_part;
        }
    }
    if has_multiwords {
        mark_multiwords(rows, &mut words[first..]);
    }
}

fn mark_multiwords(rows: &[Row], words: &mut [InputWord]) {
    let mut next = 0;
    for row in rows {
        match row.kind {
            RowKind::Word => next += 1,
            RowKind::Multiword(length) => {
                let mut part = TokenPart::First(length);
                for word in words[next..].iter_mut().take(length as usize) {
                    word.part = std::mem::replace(&mut part, TokenPart::Later);
                }
            }
            RowKind::Comment | RowKind::EmptyNode => {}
        }
    }
}

/// Adds what a sentence's rows state about its words.
fn add_given_by_rows<'t>(rows: &[Row], text: &'t str, given: &mut Vec<Given<'t>>) {
    for row in rows.iter().filter(|row| row.kind == RowKind::Word) {
        let columns = [LEMMA, UPOS, XPOS, FEATS, MISC];
        let [lemma, upos, xpos, feats, misc] = columns.map(|column| row.cell(text, column));
        given.push(Given::from_columns(lemma, upos, xpos, feats, misc));
    }
}

/// The length in bytes of the first run of blank lines, or of lines that are not blank.
fn first_block(bytes: &[u8]) -> usize {
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').peekable();
    let starts_blank = lines.peek().is_some_and(|line| is_blank(line));
    let block = lines.take_while(|line| is_blank(line) == starts_blank);
    block.map(<[u8]>::len).sum()
}

/// Refuses a corpus that was detected as running text because of its first lines.
fn refuse_rows(piece: Piece, text: &str) -> Result<()> {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if is_row(line.trim_end()) {
            let cause = "this line belongs to CoNLL-U or MorphoRuEval, but the file does not start like either: \
                         correct the start of the file, or name the format with --input-format";
            return Err(piece.fault(start, text, cause));
        }
        start += line.len();
    }
    Ok(())
}
