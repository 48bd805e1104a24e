//! Finding where sentences end among tokens.

use super::atoms::Shape;
use super::candidate::Candidate;
use super::{Judge, Segments, Token};
use crate::store::Key;

/// Nobody wraps lines at more characters than this.
const WIDEST_WRAP: usize = 200;
/// Quotes, brackets and dashes that are looked past on each side of a gap.
const REACH: usize = 3;

pub(super) fn split(text: &str, judge: &mut impl Judge, segments: &mut Segments) {
    let Segments {
        tokens,
        ends,
        features,
        ..
    } = segments;
    ends.clear();
    let mut gap = Gap {
        text,
        tokens,
        right: 0,
        first: 0,
        brackets: 0,
        quotes: 0,
        has_word: false,
        has_comma: false,
    };
    for right in 1..tokens.len() {
        gap.advance();
        if tokens[right].shape.is_lower()
            && tokens[right - 1].shape.is_letters()
            && !gap.ends_in_dot(right - 1)
        {
            continue;
        }
        if gap.is_cut(judge, features) {
            ends.push(right);
            gap = Gap {
                first: right,
                brackets: 0,
                quotes: 0,
                has_word: false,
                has_comma: false,
                ..gap
            };
        }
    }
    ends.extend(Some(tokens.len()).filter(|&tokens| tokens > 0));
}

/// What stands last before a gap, quotes and brackets aside. The numbers name features in model files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Dot = 0,
    Stop = 1,
    Ellipsis = 2,
    Abbreviation = 3,
    Initial = 4,
    Emoji = 5,
    Colon = 6,
    Unmarked = 7,
}

/// The place before the token `right`, in a sentence that began with the token `first`.
pub(super) struct Gap<'a> {
    text: &'a str,
    tokens: &'a [Token],
    pub right: usize,
    pub first: usize,
    /// Brackets and quotes that the sentence has left open.
    pub brackets: usize,
    pub quotes: usize,
    pub has_word: bool,
    pub has_comma: bool,
}

impl Gap<'_> {
    #[inline]
    fn advance(&mut self) {
        match self.shape(self.right) {
            Shape::Comma => self.has_comma = true,
            Shape::Open => self.brackets += 1,
            Shape::Close => self.brackets = self.brackets.saturating_sub(1),
            Shape::Quote if self.closes(self.right) => self.quotes = self.quotes.saturating_sub(1),
            Shape::Quote => self.quotes += 1,
            shape => self.has_word |= shape.is_letters(),
        }
        self.right += 1;
    }

    pub fn shape(&self, token: usize) -> Shape {
        self.tokens
            .get(token)
            .map_or(Shape::None, |token| token.shape)
    }

    pub fn form(&self, token: usize) -> &str {
        self.tokens
            .get(token)
            .map_or("", |token| token.text(self.text))
    }

    pub fn ends_in_dot(&self, token: usize) -> bool {
        self.text.as_bytes()[self.tokens[token].end - 1] == b'.'
    }

    pub fn is_spaced(&self, token: usize) -> bool {
        token == 0
            || self
                .tokens
                .get(token)
                .is_none_or(|own| self.tokens[token - 1].end < own.start)
    }

    /// Languages disagree on which quote opens, so the spaces around it tell.
    pub fn closes(&self, token: usize) -> bool {
        match self.shape(token) {
            Shape::Quote if !self.is_spaced(token) => {
                self.is_spaced(token + 1) || !self.shape(token + 1).is_alphanumeric()
            }
            Shape::Quote if self.is_spaced(token + 1) => matches!(self.form(token), "»" | "”"),
            Shape::Quote => matches!(
                self.shape(token + 1),
                Shape::Dot | Shape::Comma | Shape::Close
            ),
            shape => shape == Shape::Close || shape == Shape::Smile,
        }
    }

    pub fn ending(&self, token: usize) -> Ending {
        match self.shape(token) {
            Shape::Dot => Ending::Dot,
            Shape::Stop => Ending::Stop,
            Shape::Ellipsis => Ending::Ellipsis,
            Shape::Emoji => Ending::Emoji,
            Shape::Colon | Shape::Semicolon => Ending::Colon,
            Shape::Initial if self.ends_in_dot(token) => Ending::Initial,
            _ if self.ends_in_dot(token) => Ending::Abbreviation,
            _ if self.shape(self.right - 1) == Shape::Smile => Ending::Emoji,
            _ => Ending::Unmarked,
        }
    }

    /// Whether a line break here cannot come from wrapping, as after a heading: the next word had room on the line,
    /// or the line is wider than wrapped ones are.
    fn is_deliberate_break(&self) -> bool {
        let (end, start) = (
            self.tokens[self.right - 1].end,
            self.tokens[self.right].start,
        );
        if !self.text.as_bytes()[end..start].contains(&b'\n') {
            return false;
        }
        let line = self.text[..end]
            .chars()
            .rev()
            .take(WIDEST_WRAP)
            .take_while(|&c| c != '\n')
            .count();
        let next = || {
            self.text[start..]
                .chars()
                .take(2 * WIDEST_WRAP)
                .take_while(|&c| c != '\n')
        };
        // A wrapper keeps together what no-break spaces join.
        let word = next().take_while(|&c| c != ' ').count();
        line == WIDEST_WRAP || (line + word) * 3 < next().count() * 2
    }

    /// As in `.-`, a dash that touches the sentence's last mark belongs to it.
    pub fn trails(&self, token: usize) -> bool {
        matches!(self.shape(token), Shape::Hyphen | Shape::Dash)
            && !self.is_spaced(token)
            && self.shape(token - 1).is_terminal()
    }

    fn is_cut(&self, judge: &mut impl Judge, features: &mut Vec<Key>) -> bool {
        use Shape::*;
        let (left, right) = (self.right - 1, self.right);
        let spaced = self.is_spaced(right);
        if matches!(self.shape(right), Colon | Semicolon | Dot | Stop)
            || self.shape(right) == Comma && !spaced
            || matches!(self.shape(left), Comma | Open | Hyphen | Dash | Slash)
                && !self.trails(left)
            || self.closes(right)
        {
            return false;
        }
        let is_plain = |token: &usize| !self.closes(*token) && !self.trails(*token);
        let last = (self.first..=left)
            .rev()
            .take(REACH + 1)
            .find(is_plain)
            .unwrap_or(left);
        let opens =
            |token: &usize| matches!(self.shape(*token), Quote | Open | Hyphen | Dash | Ellipsis);
        let head = (right..right + REACH)
            .find(|token| !opens(token))
            .unwrap_or(right + REACH);
        let next = self.shape(head);
        if (next.is_capitalized() || next == Number) && self.has_word && self.is_deliberate_break()
        {
            return true;
        }
        let is_candidate = match self.ending(last) {
            _ if !spaced => self.shape(left).is_terminal() && next.is_capitalized(),
            Ending::Unmarked | Ending::Colon => next.is_capitalized() && self.shape(last) != Quote,
            _ => next != None,
        };
        if !is_candidate {
            return false;
        }
        let candidate = Candidate::new(self, last, head, judge);
        let Some(prior) = candidate.prior() else {
            return false;
        };
        candidate.features(judge, features);
        judge.ends_sentence(self.tokens[left].end, prior, features)
    }
}
