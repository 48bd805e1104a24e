//! Checking that the IDs of a sentence's rows follow each other as CoNLL-U demands.

use super::row::{Row, RowKind, number};
use super::text::excerpt;

/// The state of the numbering within one sentence.
#[derive(Default)]
pub(super) struct IdSequence {
    pub words: u32,
    /// The last word and the line of the latest multiword token.
    pub covered: (u32, u64),
    /// The number of columns in the first MorphoRuEval row.
    pub width: usize,
}

impl IdSequence {
    /// A fast path for most rows: counts the word and returns true if its ID is the next number,
    /// below 100. Other rows need [`Self::advance`].
    #[inline(always)]
    pub fn take_word(&mut self, id: &[u8]) -> bool {
        let digit = |byte: u8| u32::from(byte - b'0');
        let found = match *id {
            [ones @ b'1'..=b'9'] => digit(ones),
            [tens @ b'1'..=b'9', ones @ b'0'..=b'9'] => 10 * digit(tens) + digit(ones),
            _ => 0,
        };
        let is_next = found == self.words + 1;
        self.words += u32::from(is_next);
        is_next
    }

    /// Checks a row's ID and sets its kind.
    #[inline(always)]
    pub fn advance(&mut self, row: &mut Row, id: &str) -> Result<(), String> {
        let next = self.words + 1;
        if let Some(found) = number(id) {
            if found != next {
                let hint = match (next, found) {
                    (_, 1) => ": is the blank line between two sentences missing?",
                    (1, _) => ": is there a blank line inside the sentence?",
                    _ => "",
                };
                return Err(format!("expected word ID {next}, found {found}{hint}"));
            }
            self.words = next;
            return Ok(());
        }
        let pair = |mark| {
            id.split_once(mark)
                .and_then(|(a, b)| Some((number(a)?, number(b)?)))
        };
        if let Some((first, last)) = pair('-') {
            if last < first {
                return Err(format!("the multiword range {id} ends before it starts"));
            } else if first != next {
                return Err(format!(
                    "the multiword range {id} must start with the next word, {next}"
                ));
            } else if first <= self.covered.0 {
                return Err(format!(
                    "the multiword range {id} overlaps the one before it"
                ));
            }
            self.covered = (last, row.line);
            row.kind = RowKind::Multiword(last - first + 1);
        } else if pair('.').is_some_and(|(_, node)| node > 0) {
            row.kind = RowKind::EmptyNode;
        } else {
            return Err(format!(
                "expected an ID such as {next}, {next}-{} or {next}.1, found {}",
                next + 1,
                excerpt(id)
            ));
        }
        Ok(())
    }
}
