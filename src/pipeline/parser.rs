//! Finding the sentences of a batch, in columns or in text.

use super::feed::{Batch, count_characters, next_starts_paragraph};
use super::options::StreamOptions;
use super::sentence::{Document, InputSentence, InputWord, TokenPart};
use super::tokens::dictionary_of;
use crate::base::{Error, Result};
use crate::io::column::{FEATS, FORM, LEMMA, MISC, UPOS, XPOS};
use crate::io::{
    ColumnLayout, Format, Row, RowKind, RowParser, check_word_length, count_lines, is_blank,
    is_row, later_parts, utf8,
};
use crate::model::Model;
use crate::segment::{Segments, is_space};
use crate::tagger::Given;

/// Room for the words of most sentences, so that their vector seldom grows.
const USUAL_WORDS: usize = 32;

/// Takes what a [`BatchParser`] finds, in the order of the input.
pub(super) trait SentenceSink {
    /// The sentences that follow lie in a new text, which has `offset` characters of the input
    /// before it.
    fn start(&mut self, _offset: u64) {}

    /// A sound sentence. It may be comments alone.
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()>;

    /// Returns the fault to end the batch, or else parsing goes on.
    fn fault(&mut self, fault: Error) -> Result<()> {
        Err(fault)
    }

    /// The sentence of the last fault, if its words were found.
    fn untaggable(&mut self, _sentence: &InputSentence) {}

    /// The lines of the last fault, if they make no sentence.
    fn malformed(&mut self, _lines: &[u8], _layout: &ColumnLayout) {}
}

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

    /// Takes off the first bytes.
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
pub(super) struct BatchParser<'a> {
    model: &'a Model,
    settings: &'a StreamOptions,
    segments: Segments,
    rows: Vec<Row>,
}

impl<'a> BatchParser<'a> {
    pub fn new(model: &'a Model, settings: &'a StreamOptions) -> Self {
        Self {
            model,
            settings,
            segments: Segments::default(),
            rows: Vec::new(),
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
        let (mut words, mut given) = (Vec::new(), Vec::new());
        sink.start(piece.offset);
        while let Some(parsed) = parser.next(&mut self.rows) {
            if let Err(fault) = parsed {
                sink.fault(Error::at(&document.name, fault.line, fault.cause))?;
                sink.malformed(&piece.bytes[parser.span.clone()], layout);
                continue;
            }
            words_of_rows(&self.rows, text, &mut words);
            if self.settings.keep {
                given_by_rows(&self.rows, text, &mut given);
            }
            sink.sentence(&InputSentence {
                document,
                text,
                rows: &self.rows,
                layout,
                words: &words,
                given: &given,
                starts_paragraph: false,
            })?;
        }
        Ok(())
    }

    /// Goes sentence by sentence, so that invalid bytes spoil only their own.
    fn damaged_columns(&mut self, mut rest: Piece, sink: &mut impl SentenceSink) -> Result<()> {
        while !rest.bytes.is_empty() {
            let piece = rest.take(first_block(rest.bytes));
            match piece.text() {
                Ok(text) => self.columns(piece, text, sink)?,
                Err(fault) => {
                    sink.fault(fault)?;
                    sink.malformed(piece.bytes, piece.layout);
                }
            }
        }
        Ok(())
    }

    fn paragraph_parts(
        &mut self,
        mut rest: Piece,
        batch: &Batch,
        sink: &mut impl SentenceSink,
    ) -> Result<()> {
        let mut starts_paragraph = batch.starts_paragraph;
        for part in &batch.paragraph_parts {
            let piece = rest.take(part.length);
            let mended;
            let text = match piece.text() {
                Ok(text) => text,
                Err(fault) => {
                    sink.fault(fault)?;
                    mended = String::from_utf8_lossy(piece.bytes);
                    &mended
                }
            };
            if self.settings.read.format.is_none() {
                refuse_rows(piece, text)?;
            }
            self.paragraph_part(piece, text, starts_paragraph, part.ends_paragraph, sink)?;
            starts_paragraph = next_starts_paragraph(starts_paragraph, part, piece.bytes);
        }
        Ok(())
    }

    fn paragraph_part(
        &mut self,
        piece: Piece,
        text: &str,
        starts_paragraph: bool,
        ends_paragraph: bool,
        sink: &mut impl SentenceSink,
    ) -> Result<()> {
        let (segmenter, is_word) = (self.model.segmenter(), dictionary_of(self.model));
        let is_text = piece.document.format == Format::Text;
        match is_text {
            false => self.segments.split_pretokenized(text),
            true if self.settings.sentence_per_line => {
                segmenter.tokenize(text, &is_word, &mut self.segments)
            }
            true => segmenter.segment(text, &is_word, &mut self.segments),
        }
        let running_text = self.segments.sentences().filter(|_| is_text);
        let expansions: Vec<_> = running_text
            .map(|tokens| {
                segmenter.expand(tokens.iter().map(|token| &text[token.range()]), &is_word)
            })
            .collect();
        sink.start(piece.offset);
        let mut words = Vec::with_capacity(USUAL_WORDS);
        for (index, tokens) in self.segments.sentences().enumerate() {
            words.clear();
            let mut fault = None;
            let mut analyses = expansions.get(index).into_iter().flatten().peekable();
            for (at, token) in tokens.iter().enumerate() {
                let span = token.range();
                let form = &text[span.clone()];
                let spaced = text[span.end..]
                    .chars()
                    .next()
                    .map_or(ends_paragraph, is_space);
                if let Err(cause) = check_word_length(form.len()) {
                    fault = fault.or_else(|| Some(piece.fault(span.start, text, cause)));
                }
                let word = |form, part| InputWord {
                    form,
                    span: span.clone(),
                    part,
                    spaced,
                    is_later_part: false,
                };
                match analyses.next_if(|(token, _)| *token == at) {
                    None => words.push(word(form, TokenPart::Whole)),
                    Some((_, analysis)) => {
                        let forms = analysis.split('\t');
                        let mut part = TokenPart::First(forms.clone().count() as u32);
                        for form in forms {
                            words.push(word(form, part));
                            part = TokenPart::Later;
                        }
                    }
                }
            }
            let sentence = InputSentence {
                document: piece.document,
                text,
                rows: &[],
                layout: piece.layout,
                words: &words,
                given: &[],
                starts_paragraph: is_text && starts_paragraph && index == 0,
            };
            match fault {
                Some(fault) => {
                    sink.fault(fault)?;
                    sink.untaggable(&sentence);
                }
                None => sink.sentence(&sentence)?,
            }
        }
        Ok(())
    }
}

/// Replaces `words` by those of a sentence's rows.
#[inline]
fn words_of_rows<'t>(rows: &[Row], text: &'t str, words: &mut Vec<InputWord<'t>>) {
    words.clear();
    // The place of the next word in a multiword token, and how many words that token still covers.
    let (mut next_part, mut covered) = (TokenPart::Whole, 0);
    let mut later_parts = later_parts(rows, text);
    for row in rows {
        match row.kind {
            RowKind::Word => {
                let mut part = TokenPart::Whole;
                if covered > 0 {
                    part = std::mem::replace(&mut next_part, TokenPart::Later);
                    covered -= 1;
                }
                words.push(InputWord {
                    form: row.cell(text, FORM),
                    span: row.span(FORM, FORM),
                    part,
                    spaced: true,
                    is_later_part: later_parts.next() == Some(true),
                });
            }
            RowKind::Multiword(length) => (next_part, covered) = (TokenPart::First(length), length),
            RowKind::Comment | RowKind::EmptyNode => {}
        }
    }
}

/// Replaces `given` by what a sentence's rows state about its words.
fn given_by_rows<'t>(rows: &[Row], text: &'t str, given: &mut Vec<Given<'t>>) {
    given.clear();
    for row in rows.iter().filter(|row| row.kind == RowKind::Word) {
        let columns = [LEMMA, UPOS, XPOS, FEATS, MISC];
        let [lemma, upos, xpos, feats, misc] = columns.map(|column| row.cell(text, column));
        given.push(Given::from_columns(lemma, upos, xpos, feats, misc));
    }
}

/// The length of the first lines, as long as all are blank or none is.
fn first_block(bytes: &[u8]) -> usize {
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').peekable();
    let starts_blank = lines.peek().is_some_and(|line| is_blank(line));
    let block = lines.take_while(|line| is_blank(line) == starts_blank);
    block.map(<[u8]>::len).sum()
}

/// Catches a corpus whose first lines made it look like text.
fn refuse_rows(piece: Piece, text: &str) -> Result<()> {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if is_row(line.trim_end()) {
            let cause = "this line belongs to CoNLL-U or MorphoRuEval, but the file does not start like either: \
                         mend it, or choose with --input-format";
            return Err(piece.fault(start, text, cause));
        }
        start += line.len();
    }
    Ok(())
}
