//! Splitting a stream into paragraphs, and paragraphs into parts that can be segmented
//! independently.
//!
//! The end of a part is always a sentence boundary, whatever text follows. A part ends at a blank
//! line, at a line that clearly ends a sentence, or at a length limit. Its end depends only on the
//! text, and never on how much input has arrived so far.

use std::ops::Range;

use memchr::memchr;

use super::classifier::BoundaryClassifier;
use super::known_words::KnownWords;
use super::segmenter::Segmenter;
use super::segments::Segments;
use super::span::{TokenShape, TokenSpan, is_space};
use super::word_counts::DotFrequency;

/// The maximum length in bytes of a part, and therefore of a sentence. It limits the memory used
/// for text without line breaks.
const MAX_PART_LENGTH: usize = 128 << 10;
/// When a part reaches the limit, this many bytes at its end are searched for a sentence boundary
/// before the whole part is. A shorter tail is faster to segment, but more often has no boundary.
const TAIL_SEARCH_LENGTH: usize = 2 << 10;
/// A sentence boundary is trusted only if more than this many tokens follow it in the window.
/// Otherwise it was classified without its full right context.
const LOOKAHEAD_TOKENS: usize = 4;
/// To decide whether a line ends a sentence, only its last bytes are read, and only the last
/// space-separated words in them are tokenized. The word before the dot and the word before that
/// are enough, and more would slow down every line.
const LINE_END_BYTES: usize = 80;
const LINE_END_WORDS: usize = 3;
/// At the end of a wrapped line, a word of at least this many letters is assumed not to be an
/// abbreviation. A lower value outputs more sentences without waiting for the next line, but
/// wrongly splits more of them.
const MIN_FULL_WORD_LENGTH: usize = 5;
/// The corresponding limit for a word that is in the dictionary.
const MIN_KNOWN_FULL_WORD_LENGTH: usize = 3;
const MAX_UTF8_LENGTH: usize = 4;

/// A paragraph, or some whole sentences of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ParagraphPart {
    /// In bytes.
    pub length: usize,
    /// Whether the part ends at a blank line or at the end of the text.
    pub ends_paragraph: bool,
}

/// Splits a text into parts incrementally, as it arrives.
#[derive(Default)]
pub(crate) struct ParagraphSplitter {
    /// How many bytes of the current part have been scanned, in whole lines, without finding its
    /// end.
    scanned: usize,
    /// The current part starts in the middle of a line.
    inside_line: bool,
    segments: Segments,
}

impl ParagraphSplitter {
    /// Returns the first part of `text`, or `None` if more input is needed or none is left. `ended`
    /// says that the input is complete. The text may contain invalid UTF-8.
    pub fn next(
        &mut self,
        text: &[u8],
        ended: bool,
        segmenter: &Segmenter,
        words: &dyn KnownWords,
    ) -> Option<ParagraphPart> {
        let window = &text[..text.len().min(MAX_PART_LENGTH)];
        let part = if let Some(part) = self.scan_lines(window, segmenter, words) {
            part
        } else if text.len() > MAX_PART_LENGTH {
            let sentence_start = self.last_sentence_start(window, segmenter, words);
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

    /// Scans the complete lines that have not been scanned yet, and stops at one that ends the
    /// part.
    fn scan_lines(
        &mut self,
        window: &[u8],
        segmenter: &Segmenter,
        words: &dyn KnownWords,
    ) -> Option<ParagraphPart> {
        loop {
            let start = self.scanned;
            let end = start + memchr(b'\n', &window[start..])? + 1;
            let ends_paragraph = !self.inside_line && is_blank(&window[start..end]);
            self.inside_line = false;
            self.scanned = end;
            let is_wrapped = start > 0;
            if ends_paragraph || self.ends_sentence(&window[..end], is_wrapped, segmenter, words) {
                return Some(ParagraphPart {
                    length: end,
                    ends_paragraph,
                });
            }
        }
    }

    /// Whether the last line of `text` ends a sentence, decided without seeing the next line.
    fn ends_sentence(
        &mut self,
        text: &[u8],
        is_wrapped: bool,
        segmenter: &Segmenter,
        words: &dyn KnownWords,
    ) -> bool {
        let Some(tail) = line_end(text) else {
            return false;
        };
        if tail.ends_with(|last: char| last.is_alphanumeric() || last == ',') {
            return false;
        }
        // In wrapped text the next line can be expected soon, so wait for it unless the ending is
        // unambiguous.
        if is_wrapped && !ends_in_full_word_and_dot(tail, words) {
            return false;
        }
        let space = tail.rmatch_indices(' ').nth(LINE_END_WORDS - 1);
        let tail = space.map_or(tail, |(at, _)| &tail[at..]);
        segmenter.tokenize(tail, words, &mut self.segments);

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
                let counts = segmenter.classifier(words).dot_counts(word.text(tail));
                word.shape != TokenShape::Initial && counts.frequency() != DotFrequency::Usually
            }
            (mark, _) => mark.is_some_and(|mark| mark.shape.is_terminal()),
        }
    }

    /// The offset of a sentence start near the end of a window that has reached the length limit.
    fn last_sentence_start(
        &mut self,
        window: &[u8],
        segmenter: &Segmenter,
        words: &dyn KnownWords,
    ) -> Option<usize> {
        for start in [window.len() - TAIL_SEARCH_LENGTH, 0] {
            let mut at = start;
            for chunk in window[start..].utf8_chunks() {
                segmenter.segment(chunk.valid(), words, &mut self.segments);
                let Segments {
                    tokens,
                    sentence_ends,
                    ..
                } = &self.segments;
                let has_full_context = |end: usize| end + LOOKAHEAD_TOKENS < tokens.len();
                let is_spaced = |end: usize| tokens[end - 1].end < tokens[end].start;
                let mut ends = sentence_ends.iter().copied();
                if let Some(end) = ends.rfind(|&end| has_full_context(end) && is_spaced(end)) {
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
    pub fn split(&self, text: &str, words: &dyn KnownWords) -> Vec<Vec<Range<usize>>> {
        let mut splitter = ParagraphSplitter::default();
        let mut segments = Segments::default();
        let mut sentences = Vec::new();
        let mut start = 0;
        while let Some(part) = splitter.next(&text.as_bytes()[start..], true, self, words) {
            self.segment(&text[start..start + part.length], words, &mut segments);
            let in_text = |token: &TokenSpan| start + token.start..start + token.end;
            for tokens in segments.sentences() {
                sentences.push(tokens.iter().map(in_text).collect());
            }
            start += part.length;
        }
        sentences
    }
}

/// The last [`LINE_END_BYTES`] bytes before any trailing white space, if they are valid UTF-8.
fn line_end(text: &[u8]) -> Option<&str> {
    let text = text.trim_ascii_end();
    let tail = &text[text.len().saturating_sub(LINE_END_BYTES)..];
    let is_continuation = |byte: u8| byte & 0xc0 == 0x80;
    let start = tail.iter().position(|&byte| !is_continuation(byte))?;
    simdutf8::basic::from_utf8(&tail[start..]).ok()
}

fn ends_in_full_word_and_dot(text: &str, words: &dyn KnownWords) -> bool {
    let Some(text) = text.strip_suffix('.') else {
        return false;
    };
    let word = text
        .rsplit(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or("");
    let letters = word.chars().take(MIN_FULL_WORD_LENGTH).count();
    letters == MIN_FULL_WORD_LENGTH || letters >= MIN_KNOWN_FULL_WORD_LENGTH && words.has(word)
}

/// Where to split a full window that contains no sentence boundary: after its last space, failing
/// that after its last ASCII punctuation mark, and failing that after its last complete character.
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
    let start = &bytes[..bytes.len().min(MAX_UTF8_LENGTH)];
    start.utf8_chunks().next()?.valid().chars().next()
}

fn is_blank(line: &[u8]) -> bool {
    // Testing the first character avoids validating the UTF-8 of most lines.
    first_character(line).is_some_and(is_space)
        && str::from_utf8(line).is_ok_and(|line| line.chars().all(is_space))
}
