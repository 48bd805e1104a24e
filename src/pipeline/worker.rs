//! Tagging one batch.

use super::feed::{Batch, Document, count_characters, next_starts_paragraph};
use super::render::{Part, Rendered, Renderer, Sentence, Word};
use super::{Pipeline, Settings, dictionary_of};
use crate::base::{Error, Result};
use crate::io::chunks::is_blank;
use crate::io::format::is_row;
use crate::io::layout::Layout;
use crate::io::rows::{self, FEATS, FORM, Kind, LEMMA, MISC, Parser, Row, UPOS, XPOS};
use crate::io::{Format, count_lines, utf8};
use crate::model::Model;
use crate::segment::{Segments, is_space};
use crate::tagger::{Given, Tagger};

/// One thread's tagger and scratch memory.
pub(super) struct Worker<'a> {
    model: &'a Model,
    settings: &'a Settings,
    tagger: Tagger,
    renderer: Renderer<'a>,
    segments: Segments,
    rows: Vec<Row>,
}

/// A part of a batch, and where it starts in its input.
#[derive(Clone, Copy)]
struct Piece<'a> {
    document: &'a Document,
    layout: &'a Layout,
    bytes: &'a [u8],
    line: u64,
    offset: u64,
}

impl Piece<'_> {
    /// Takes off the first bytes.
    fn take(&mut self, length: usize) -> Self {
        let (bytes, rest) = self.bytes.split_at(length);
        let taken = Self { bytes, ..*self };
        (self.bytes, self.line, self.offset) = (
            rest,
            self.line + count_lines(bytes),
            self.offset + count_characters(bytes),
        );
        taken
    }

    fn fault(&self, at: usize, text: &str, cause: impl std::fmt::Display) -> Error {
        Error::at(
            &self.document.name,
            self.line + count_lines(&text.as_bytes()[..at]),
            cause,
        )
    }
}

impl<'a> Worker<'a> {
    pub fn new(
        &Pipeline {
            model,
            options,
            settings,
        }: &Pipeline<'a>,
    ) -> Self {
        let mut tagger = Tagger::with_options(model, options);
        tagger.share_cache_budget(settings.threads.max(1));
        let renderer = Renderer::new(model, settings);
        Self {
            model,
            settings,
            tagger,
            renderer,
            segments: Segments::default(),
            rows: Vec::new(),
        }
    }

    pub fn tag(&mut self, document: &Document, batch: &Batch, out: &mut Rendered) {
        let piece = Piece {
            document,
            layout: &batch.layout,
            bytes: &batch.bytes,
            line: batch.line,
            offset: batch.offset,
        };
        let result = match document.format {
            Format::Text | Format::Tokens => self.passages(piece, batch, out),
            _ => match utf8(piece.bytes, &document.name, piece.line) {
                Ok(text) => self.table(piece, text, out),
                Err(_) => self.damaged_table(piece, out),
            },
        };
        out.failure = result.err();
    }

    /// Notes a fault and goes on, if the user has asked for that.
    fn tolerate(&self, fault: Error, out: &mut Rendered) -> Result<()> {
        if !self.settings.skip_errors {
            return Err(fault);
        }
        out.skipped.push(fault);
        Ok(())
    }

    fn table(&mut self, piece: Piece, text: &str, out: &mut Rendered) -> Result<()> {
        let mut parser = Parser::new(text, piece.document.format, piece.layout, piece.line);
        let (mut words, mut given) = (Vec::new(), Vec::new());
        self.renderer.start(piece.offset);
        while let Some(parsed) = parser.next(&mut self.rows) {
            if let Err(fault) = parsed {
                self.tolerate(
                    Error::at(&piece.document.name, fault.line, fault.cause),
                    out,
                )?;
                self.renderer
                    .broken(&piece.bytes[parser.span.clone()], piece.layout, out);
                continue;
            }
            words.clear();
            given.clear();
            let (mut token, mut left) = (Part::Whole, 0);
            let mut later_parts = rows::later_parts(&self.rows, text);
            for row in &self.rows {
                match row.kind {
                    Kind::Word => {
                        let part = if left > 0 {
                            std::mem::replace(&mut token, Part::Later)
                        } else {
                            Part::Whole
                        };
                        left -= u32::from(left > 0);
                        let (form, span) = (row.cell(text, FORM), row.span(FORM, FORM));
                        let is_later_part = later_parts.next() == Some(true);
                        words.push(Word {
                            form,
                            span,
                            part,
                            spaced: true,
                            is_later_part,
                        });
                        if self.settings.keep {
                            let [lemma, upos, xpos, feats, misc] =
                                [LEMMA, UPOS, XPOS, FEATS, MISC].map(|c| row.cell(text, c));
                            given.push(Given::from_columns(lemma, upos, xpos, feats, misc));
                        }
                    }
                    Kind::Multiword(length) => (token, left) = (Part::First(length), length),
                    Kind::Comment | Kind::EmptyNode => {}
                }
            }
            let tagged = match words.iter().any(|word| word.is_later_part) {
                true => self
                    .tagger
                    .complete_split(&words, &given, |at| words[at].is_later_part),
                false => self.tagger.complete(&words, &given),
            };
            let Piece {
                document, layout, ..
            } = piece;
            let sentence = Sentence {
                document,
                text,
                rows: &self.rows,
                layout,
                words: &words,
                starts_paragraph: false,
            };
            self.renderer.sentence(&sentence, Some(tagged), out);
        }
        Ok(())
    }

    /// Goes sentence by sentence, so that invalid bytes spoil only their own.
    fn damaged_table(&mut self, mut rest: Piece, out: &mut Rendered) -> Result<()> {
        while !rest.bytes.is_empty() {
            let lines = || rest.bytes.split_inclusive(|&byte| byte == b'\n');
            let blank = lines()
                .take_while(|line| is_blank(line))
                .map(<[u8]>::len)
                .sum();
            let filled = lines()
                .take_while(|line| !is_blank(line))
                .map(<[u8]>::len)
                .sum();
            let piece = rest.take(usize::max(blank, filled));
            match utf8(piece.bytes, &piece.document.name, piece.line) {
                Ok(text) => self.table(piece, text, out)?,
                Err(fault) => {
                    self.tolerate(fault, out)?;
                    self.renderer.broken(piece.bytes, piece.layout, out);
                }
            }
        }
        Ok(())
    }

    fn passages(&mut self, mut rest: Piece, batch: &Batch, out: &mut Rendered) -> Result<()> {
        let mut starts_paragraph = batch.starts_paragraph;
        for passage in &batch.passages {
            let piece = rest.take(passage.length);
            let mended;
            let text = match utf8(piece.bytes, &piece.document.name, piece.line) {
                Ok(text) => text,
                Err(fault) => {
                    self.tolerate(fault, out)?;
                    mended = String::from_utf8_lossy(piece.bytes);
                    &mended
                }
            };
            if self.settings.read.format.is_none() {
                refuse_rows(piece, text)?;
            }
            self.passage(piece, text, [starts_paragraph, passage.ends_paragraph], out)?;
            starts_paragraph = next_starts_paragraph(starts_paragraph, passage, piece.bytes);
        }
        Ok(())
    }

    fn passage(
        &mut self,
        piece: Piece,
        text: &str,
        [starts, ends]: [bool; 2],
        out: &mut Rendered,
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
        self.renderer.start(piece.offset);
        let mut words = Vec::with_capacity(32);
        for (index, tokens) in self.segments.sentences().enumerate() {
            words.clear();
            let mut fault = None;
            for token in tokens {
                let span = token.range();
                let form = &text[span.clone()];
                let spaced = text[span.end..].chars().next().map_or(ends, is_space);
                if let Err(cause) = rows::check_length(form.len()) {
                    fault = fault.or_else(|| Some(piece.fault(span.start, text, cause)));
                }
                match segmenter.expand(form).filter(|_| is_text) {
                    None => words.push(Word {
                        form,
                        span,
                        part: Part::Whole,
                        spaced,
                        is_later_part: false,
                    }),
                    Some(parts) => {
                        let mut part = Part::First(parts.clone().count() as u32);
                        for form in parts {
                            words.push(Word {
                                form,
                                span: span.clone(),
                                part: std::mem::replace(&mut part, Part::Later),
                                spaced,
                                is_later_part: false,
                            });
                        }
                    }
                }
            }
            let tagged = match fault {
                Some(fault) => self.tolerate(fault, out).map(|()| None)?,
                None => Some(self.tagger.tag(&words)),
            };
            let starts_paragraph = is_text && starts && index == 0;
            let Piece {
                document, layout, ..
            } = piece;
            let sentence = Sentence {
                document,
                text,
                rows: &[],
                layout,
                words: &words,
                starts_paragraph,
            };
            self.renderer.sentence(&sentence, tagged, out);
        }
        Ok(())
    }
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
