//! Passages: stretches of text that end with a sentence whatever follows, so that each can be segmented alone.
//!
//! Where a passage ends depends on the text only, never on how much of it has arrived.

use memchr::memchr;

use super::atoms::{Shape, is_space};
use super::usage::{self, Dot};
use super::{IsWord, Judge, Segmenter, Segments, Trained};

/// The longest passage in bytes, and so the longest sentence.
const LONGEST: usize = 128 << 10;
/// The end of an overlong passage that is searched first for a place to cut.
const TAIL: usize = 2 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Passage {
    pub length: usize,
    /// A blank line closes it.
    pub ends_paragraph: bool,
}

/// Finds passages in a text that may still be arriving.
#[derive(Default)]
pub(crate) struct Cutter {
    /// Bytes of the current passage in lines that did not end it.
    open: usize,
    /// The current passage starts in the middle of a line.
    inside_line: bool,
    segments: Segments,
}

impl Cutter {
    /// The passage that starts `text`, or `None` to be called again with more. Invalid UTF-8 does no harm.
    pub fn next(
        &mut self,
        text: &[u8],
        ended: bool,
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> Option<Passage> {
        let window = &text[..text.len().min(LONGEST)];
        let mut found = None;
        while let (None, Some(length)) = (found, memchr(b'\n', &window[self.open..])) {
            let (start, end) = (self.open, self.open + length + 1);
            let ends_paragraph =
                is_blank(&text[start..end]) && !std::mem::take(&mut self.inside_line);
            self.inside_line = false;
            if ends_paragraph || self.closes(&text[..end], start > 0, segmenter, is_word) {
                found = Some(Passage {
                    length: end,
                    ends_paragraph,
                });
            }
            self.open = end;
        }
        if found.is_none() && text.len() > LONGEST {
            let length = self.cut_long(window, segmenter, is_word);
            self.inside_line = text[length - 1] != b'\n';
            found = Some(Passage {
                length,
                ends_paragraph: false,
            });
        }
        let rest = (ended && !text.is_empty()).then_some(Passage {
            length: text.len(),
            ends_paragraph: true,
        });
        found.or(rest).inspect(|_| self.open = 0)
    }

    /// Whether the text's last line ends a sentence, judged without the next line.
    fn closes(
        &mut self,
        text: &[u8],
        is_wrapped: bool,
        segmenter: &Segmenter,
        is_word: IsWord,
    ) -> bool {
        let text = text.trim_ascii_end();
        let start = (text.len().saturating_sub(80)..text.len()).find(|&at| text[at] & 0xc0 != 0x80);
        let Some(Ok(tail)) = start.map(|start| simdutf8::basic::from_utf8(&text[start..])) else {
            return false;
        };
        if tail.ends_with(|last: char| last.is_alphanumeric() || last == ',') {
            return false;
        }
        // In wrapped text the next line is on its way, so only the plainest ending goes without it.
        let word = tail
            .strip_suffix('.')
            .and_then(|rest| rest.rsplit(|c: char| !c.is_alphabetic()).next());
        if is_wrapped
            && !word.is_some_and(|word| {
                word.chars().nth(4).is_some() || word.chars().nth(2).is_some() && is_word(word)
            })
        {
            return false;
        }
        // A dot is judged by the chunk before its own at most.
        let tail = tail
            .rmatch_indices(' ')
            .nth(2)
            .map_or(tail, |(space, _)| &tail[space..]);
        segmenter.tokenize(tail, is_word, &mut self.segments);
        let is_trailer = |shape| {
            matches!(
                shape,
                Shape::Quote | Shape::Close | Shape::Smile | Shape::Emoji
            )
        };
        let mut tokens = self
            .segments
            .tokens
            .iter()
            .rev()
            .skip_while(|token| is_trailer(token.shape));
        match (tokens.next(), tokens.next()) {
            (Some(mark), Some(word)) if mark.shape == Shape::Dot => {
                let judge = Trained { segmenter, is_word };
                word.shape != Shape::Initial
                    && judge.usage(usage::word(word.text(tail))).dot() != Dot::Usually
            }
            (mark, _) => mark.is_some_and(|mark| mark.shape.is_terminal()),
        }
    }

    /// Where to end a passage that fills the window: after a sentence, or else at a space.
    fn cut_long(&mut self, window: &[u8], segmenter: &Segmenter, is_word: IsWord) -> usize {
        for start in [window.len() - TAIL, 0] {
            let mut at = start;
            for chunk in window[start..].utf8_chunks() {
                segmenter.segment(chunk.valid(), is_word, &mut self.segments);
                let Segments { tokens, ends, .. } = &self.segments;
                // The last tokens were judged without what follows them.
                let is_settled = |end: &&usize| {
                    **end + 4 < tokens.len() && tokens[**end - 1].end < tokens[**end].start
                };
                if let Some(&end) = ends.iter().rfind(is_settled) {
                    return at + tokens[end].start;
                }
                at += chunk.valid().len() + chunk.invalid().len();
            }
        }
        let character = |at: usize| {
            window[at..window.len().min(at + 4)]
                .utf8_chunks()
                .next()?
                .valid()
                .chars()
                .next()
        };
        let after_last = |fits: &dyn Fn(char) -> bool| {
            (1..window.len()).rev().find_map(|at| {
                character(at)
                    .filter(|&c| fits(c))
                    .map(|c| at + c.len_utf8())
            })
        };
        let place = after_last(&is_space).or_else(|| after_last(&|c| c.is_ascii_punctuation()));
        place
            .or_else(|| after_last(&|_| true))
            .unwrap_or(window.len())
    }
}

fn is_blank(line: &[u8]) -> bool {
    let start = line[..line.len().min(4)]
        .utf8_chunks()
        .next()
        .map_or("", |chunk| chunk.valid());
    start.starts_with(is_space) && str::from_utf8(line).is_ok_and(|line| line.chars().all(is_space))
}
