//! Cutting a stream into paragraphs, and those into parts that can be segmented alone.
//!
//! A part ends with a sentence whatever follows: at a blank line, at a line that plainly ends a
//! sentence, or at a limit of length. Where it ends depends on the text only, never on how much of
//! it has arrived.

use std::ops::Range;

use memchr::memchr;

use super::classifier::{BoundaryClassifier, IsWord};
use super::segmenter::Segmenter;
use super::segments::Segments;
use super::span::{TokenShape, TokenSpan, is_space};
use super::word_counts::DotFrequency;

/// The longest part in bytes, and so the longest sentence. It bounds the memory that text without
/// line breaks takes.
const MAX_PART_LENGTH: usize = 128 << 10;
/// The bytes at the end of an overlong part that are searched first for a sentence end. Fewer are
/// quicker to segment, and more often hold none.
const SEARCHED_FIRST: usize = 2 << 10;
/// A sentence end with no more than this many tokens after it was judged without all that follows
/// it.
const UNSETTLED_TOKENS: usize = 4;
/// The bytes, and of them the words apart by spaces, that are tokenized to judge the end of a line.
/// They need only hold a dot's own word and the one before, and more would cost time on each line.
const LINE_END_BYTES: usize = 80;
const LINE_END_WORDS: usize = 3;
/// A word of this many letters is taken for no abbreviation at the end of a wrapped line. Fewer
/// answers sooner, and cuts more sentences in two.
const MIN_FULL_WORD_LENGTH: usize = 5;
/// The same for a word that the dictionary has.
const MIN_KNOWN_FULL_WORD_LENGTH: usize = 3;
const LONGEST_UTF8_CHARACTER: usize = 4;

/// A paragraph, or some whole sentences of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParagraphPart {
    /// In bytes.
    pub length: usize,
    /// A blank line, or the end of the text, closes it.
    pub ends_paragraph: bool,
}

/// Finds the parts of a text that may still be arriving.
#[derive(Default)]
pub(crate) struct ParagraphSplitter {
    /// Bytes of the current part in lines that did not end it.
    scanned: usize,
    /// The current part starts in the middle of a line.
    inside_line: bool,
    segments: Segments,
}

impl ParagraphSplitter {
    /// The part that starts `text`, or `None` to be called again with more. Invalid UTF-8 does no
    /// harm.
    pub fn next(
        &mut self,
        text: &[u8],
        ended: bool,
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> Option<ParagraphPart> {
        let window = &text[..text.len().min(MAX_PART_LENGTH)];
        let part = if let Some(part) = self.scan_lines(window, segmenter, is_word) {
            part
        } else if text.len() > MAX_PART_LENGTH {
            let sentence_start = self.last_sentence_start(window, segmenter, is_word);
            let length = sentence_start.unwrap_or_else(|| forced_cut(window));
            self.inside_line = text[length - 1] != b'\n';
            ParagraphPart {
                length,
                ends_paragraph: false,
            }
        } else if ended && !text.is_empty() {
            ParagraphPart {
                length: text.len(),
                ends_paragraph: true,
            }
        } else {
            return None;
        };
        self.scanned = 0;
        Some(part)
    }

    /// Reads the whole lines that are new, up to one that ends the part.
    fn scan_lines(
        &mut self,
        window: &[u8],
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> Option<ParagraphPart> {
        loop {
            let start = self.scanned;
            let end = start + memchr(b'\n', &window[start..])? + 1;
            let ends_paragraph = !self.inside_line && is_blank(&window[start..end]);
            self.inside_line = false;
            self.scanned = end;
            let is_wrapped = start > 0;
            if ends_paragraph || self.ends_sentence(&window[..end], is_wrapped, segmenter, is_word)
            {
                return Some(ParagraphPart {
                    length: end,
                    ends_paragraph,
                });
            }
        }
    }

    /// Whether the text's last line ends a sentence, judged without the next line.
    fn ends_sentence(
        &mut self,
        text: &[u8],
        is_wrapped: bool,
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> bool {
        let Some(tail) = line_end(text) else {
            return false;
        };
        if tail.ends_with(|last: char| last.is_alphanumeric() || last == ',') {
            return false;
        }
        // In wrapped text the next line is on its way, so only the plainest ending goes without it.
        if is_wrapped && !ends_in_full_word_and_dot(tail, is_word) {
            return false;
        }
        let space = tail.rmatch_indices(' ').nth(LINE_END_WORDS - 1);
        let tail = space.map_or(tail, |(at, _)| &tail[at..]);
        segmenter.tokenize(tail, is_word, &mut self.segments);

        let may_follow_mark = |token: &&TokenSpan| {
            use TokenShape::*;
            matches!(token.shape, Quote | Close | Smile | Emoji)
        };
        let mut backwards = self
            .segments
            .tokens
            .iter()
            .rev()
            .skip_while(may_follow_mark);
        match (backwards.next(), backwards.next()) {
            (Some(mark), Some(word)) if mark.shape == TokenShape::Dot => {
                let counts = segmenter.classifier(is_word).dot_counts(word.text(tail));
                word.shape != TokenShape::Initial && counts.frequency() != DotFrequency::Usually
            }
            (mark, _) => mark.is_some_and(|mark| mark.shape.is_terminal()),
        }
    }

    /// Where a sentence starts, late in a full window.
    fn last_sentence_start(
        &mut self,
        window: &[u8],
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> Option<usize> {
        for start in [window.len() - SEARCHED_FIRST, 0] {
            let mut at = start;
            for chunk in window[start..].utf8_chunks() {
                segmenter.segment(chunk.valid(), is_word, &mut self.segments);
                let Segments {
                    tokens,
                    sentence_ends,
                    ..
                } = &self.segments;
                let is_settled = |end: usize| end + UNSETTLED_TOKENS < tokens.len();
                let is_spaced = |end: usize| tokens[end - 1].end < tokens[end].start;
                let mut ends = sentence_ends.iter().copied();
                if let Some(end) = ends.rfind(|&end| is_settled(end) && is_spaced(end)) {
                    return Some(at + tokens[end].start);
                }
                at += chunk.valid().len() + chunk.invalid().len();
            }
        }
        None
    }
}

impl Segmenter {
    /// The sentences of a whole text, each as the byte ranges of its tokens.
    pub fn split(&self, text: &str, is_word: IsWord) -> Vec<Vec<Range<usize>>> {
        let mut splitter = ParagraphSplitter::default();
        let mut segments = Segments::default();
        let mut sentences = Vec::new();
        let mut start = 0;
        while let Some(part) = splitter.next(&text.as_bytes()[start..], true, self, is_word) {
            self.segment(&text[start..start + part.length], is_word, &mut segments);
            let in_text = |token: &TokenSpan| start + token.start..start + token.end;
            for tokens in segments.sentences() {
                sentences.push(tokens.iter().map(in_text).collect());
            }
            start += part.length;
        }
        sentences
    }
}

/// The last characters before any trailing space, if they are valid UTF-8.
fn line_end(text: &[u8]) -> Option<&str> {
    let text = text.trim_ascii_end();
    let tail = &text[text.len().saturating_sub(LINE_END_BYTES)..];
    let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
    let start = tail.iter().position(|&byte| !is_continuation(byte))?;
    simdutf8::basic::from_utf8(&tail[start..]).ok()
}

fn ends_in_full_word_and_dot(text: &str, is_word: IsWord) -> bool {
    let Some(text) = text.strip_suffix('.') else {
        return false;
    };
    let word = text
        .rsplit(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or("");
    let letters = word.chars().take(MIN_FULL_WORD_LENGTH).count();
    letters == MIN_FULL_WORD_LENGTH || letters >= MIN_KNOWN_FULL_WORD_LENGTH && is_word(word)
}

/// Where to cut a full window that holds no sentence end: after its last space, or else mark, or
/// else character.
fn forced_cut(window: &[u8]) -> usize {
    let after_last = |fits: fn(char) -> bool| {
        (1..window.len()).rev().find_map(|at| {
            let character = first_character(&window[at..])?;
            fits(character).then_some(at + character.len_utf8())
        })
    };
    after_last(is_space)
        .or_else(|| after_last(|character| character.is_ascii_punctuation()))
        .or_else(|| after_last(|_| true))
        .unwrap_or(window.len())
}

fn first_character(bytes: &[u8]) -> Option<char> {
    let start = &bytes[..bytes.len().min(LONGEST_UTF8_CHARACTER)];
    start.utf8_chunks().next()?.valid().chars().next()
}

fn is_blank(line: &[u8]) -> bool {
    // The first character spares most lines the check of their UTF-8.
    first_character(line).is_some_and(is_space)
        && str::from_utf8(line).is_ok_and(|line| line.chars().all(is_space))
}
