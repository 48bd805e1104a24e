//! Tagged sentences as text, in any output format.

use std::ops::Range;

use super::feed::{Document, count_characters};
use super::{OutputFormat, Settings};
use crate::base::Error;
use crate::base::tag::EMPTY;
use crate::dictionary::positional;
use crate::io::Format;
use crate::io::layout::Layout;
use crate::io::rows::Row;
use crate::model::Model;
use crate::tagger::{Reading, Readings};

/// The output of one batch.
#[derive(Default)]
pub(super) struct Rendered {
    pub bytes: Vec<u8>,
    /// Places in `bytes` for sentence numbers, which depend on the batches before.
    pub numbers: Vec<usize>,
    /// An input's number, and what precedes its first sentence.
    pub heading: Option<(usize, String)>,
    pub words: u64,
    pub skipped: Vec<Error>,
    /// What ends the run after `bytes`.
    pub failure: Option<Error>,
}

impl Rendered {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.numbers.clear();
        self.skipped.clear();
        (self.heading, self.words, self.failure) = (None, 0, None);
    }

    #[inline]
    pub fn put<const N: usize>(&mut self, parts: [&str; N]) {
        for part in parts {
            self.bytes.extend_from_slice(part.as_bytes());
        }
    }

    #[inline]
    pub fn put_number(&mut self, number: u64) {
        if number >= 10 {
            self.put_number(number / 10);
        }
        self.bytes.push(b'0' + (number % 10) as u8);
    }

    /// Three decimals.
    pub fn put_probability(&mut self, probability: f32) {
        let thousandths = (probability.clamp(0.0, 1.0) * 1000.0).round() as u32;
        let digit = |unit: u32| b'0' + (thousandths / unit % 10) as u8;
        self.bytes
            .extend([digit(1000), b'.', digit(100), digit(10), digit(1)]);
    }

    pub fn put_sentence_number(&mut self) {
        self.numbers.push(self.bytes.len());
    }
}

/// A word's place in its written token.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Whole,
    /// The first of this many.
    First(u32),
    Later,
}

pub(super) struct Word<'a> {
    pub form: &'a str,
    /// Where its token lies in [`Sentence::text`].
    pub span: Range<usize>,
    pub part: Part,
    /// A space follows its token.
    pub spaced: bool,
    /// `goeswith` ties it to the word before.
    pub is_later_part: bool,
}

impl AsRef<str> for Word<'_> {
    fn as_ref(&self) -> &str {
        self.form
    }
}

pub(super) struct Sentence<'a> {
    pub document: &'a Document,
    /// The input around the sentence.
    pub text: &'a str,
    /// Its lines, if the input is in columns.
    pub rows: &'a [Row],
    pub layout: &'a Layout,
    pub words: &'a [Word<'a>],
    pub starts_paragraph: bool,
}

/// The columns that are predicted for a word.
pub(super) struct Columns<'a> {
    pub lemma: &'a str,
    pub upos: &'a str,
    pub xpos: Option<&'a str>,
    pub feats: &'a str,
}

pub(super) struct Renderer<'a> {
    model: &'a Model,
    pub settings: &'a Settings,
    plain_lemmas: bool,
    positional: Option<positional::Writer<'a>>,
    /// A byte offset into the current text, and the characters of the input before it.
    counted: (usize, u64),
}

impl<'a> Renderer<'a> {
    pub fn new(model: &'a Model, settings: &'a Settings) -> Self {
        let is_for_readers = matches!(settings.output, OutputFormat::Lemmas | OutputFormat::Jsonl);
        let plain_lemmas = settings.plain_lemmas.unwrap_or(is_for_readers);
        let positional = settings.positional.as_ref().map(positional::Writer::new);
        Self {
            model,
            settings,
            plain_lemmas,
            positional,
            counted: (0, 0),
        }
    }

    /// Whether the model's treebank had its tags in XPOS alone.
    pub fn has_only_xpos(&self) -> bool {
        self.model
            .lexicon()
            .tags
            .iter()
            .all(|(_, tag)| tag.upos == EMPTY)
    }

    /// Begins a text that has `offset` characters before it.
    pub fn start(&mut self, offset: u64) {
        self.counted = (0, offset);
    }

    /// The characters of the input before a byte of the current text. It costs the distance from the last call.
    pub fn offset(&mut self, text: &str, at: usize) -> u64 {
        let (last, characters) = self.counted;
        let between = count_characters(&text.as_bytes()[last.min(at)..last.max(at)]);
        self.counted = (
            at,
            if at >= last {
                characters + between
            } else {
                characters - between
            },
        );
        self.counted.1
    }

    #[inline]
    pub fn columns<'r>(&self, reading: Option<&'r Reading>) -> Columns<'r> {
        let Some(reading) = reading else {
            return Columns {
                lemma: EMPTY,
                upos: EMPTY,
                xpos: None,
                feats: EMPTY,
            };
        };
        let lemma = if self.plain_lemmas {
            self.model.plain_lemma(reading.lemma())
        } else {
            reading.lemma()
        };
        Columns {
            lemma,
            upos: reading.upos(),
            xpos: reading.xpos(),
            feats: reading.feats(),
        }
    }

    /// The columns of the word at `index`, with the positional tag as XPOS if that is asked for.
    #[inline]
    pub fn columns_at<'r>(
        &'r mut self,
        reading: Option<&'r Reading>,
        (sentence, tagged, index): (&Sentence, Option<Readings>, usize),
    ) -> Columns<'r> {
        let mut columns = self.columns(reading);
        if let (Some(writer), Some(tagged)) = (&mut self.positional, tagged) {
            let later = (index + 1..).map_while(|later| Some(tagged.get(later)?.feats()));
            columns.xpos = Some(writer.tag(
                sentence.words[index].form,
                columns.upos,
                columns.feats,
                later,
            ));
        }
        columns
    }

    /// Writes a sentence, with empty columns if it is not `tagged`.
    pub fn sentence(&mut self, sentence: &Sentence, tagged: Option<Readings>, out: &mut Rendered) {
        out.words += sentence.words.len() as u64;
        match self.settings.output {
            OutputFormat::Conllu if sentence.document.format == Format::Conllu => {
                if sentence.layout.is_standard() && !self.settings.placeholder_tree {
                    self.conllu_rows(sentence, tagged, out);
                } else {
                    self.conllu_cells(sentence, tagged, out);
                }
            }
            _ if sentence.words.is_empty() => {}
            OutputFormat::Conllu => self.conllu_words(sentence, tagged, out),
            OutputFormat::Jsonl => self.jsonl(sentence, tagged, out),
            OutputFormat::Lemmas => {
                for (index, word) in sentence.words.iter().enumerate() {
                    let reading = tagged.and_then(|tagged| tagged.get(index));
                    let lemma =
                        Some(self.columns(reading.as_ref()).lemma).filter(|&lemma| lemma != EMPTY);
                    if lemma.is_some() || !word.is_later_part {
                        out.put([if index > 0 { " " } else { "" }, lemma.unwrap_or(word.form)]);
                    }
                }
                out.put(["\n"]);
            }
            OutputFormat::MorphoRuEval => {
                for (index, word) in sentence.words.iter().enumerate() {
                    let reading = tagged.and_then(|tagged| tagged.get(index));
                    let Columns {
                        lemma, upos, feats, ..
                    } = self.columns(reading.as_ref());
                    out.put_number(index as u64 + 1);
                    out.put(["\t", word.form, "\t", lemma, "\t", upos, "\t", feats, "\n"]);
                }
                out.put(["\n"]);
            }
        }
    }

    /// Passes on the lines of a sentence whose fault was the last to be skipped.
    pub fn broken(&self, lines: &[u8], layout: &Layout, out: &mut Rendered) {
        match self.settings.output {
            OutputFormat::Conllu | OutputFormat::MorphoRuEval => {
                for line in lines.split_inclusive(|&byte| byte == b'\n') {
                    self.conllu_line(
                        line.strip_suffix(b"\r\n")
                            .unwrap_or(&line[..line.len() - 1]),
                        layout,
                        out,
                    );
                }
            }
            OutputFormat::Jsonl => super::jsonl::broken(lines, out),
            // An empty line keeps the others in their places.
            OutputFormat::Lemmas => {}
        }
        out.put(["\n"]);
    }
}
