//! Finding where sentences end among tokens.

use super::atoms::Shape;
use super::usage::{self, Capital};
use super::{Judge, Segments, Token};
use crate::store::Key;

/// Nobody wraps lines at more characters than this.
const WIDEST_WRAP: usize = 200;
/// Quotes, brackets and dashes that are looked past on each side of a gap.
const REACH: usize = 3;

/// The first feature of every gap that no punctuation marks.
pub(super) const UNMARKED: Key = Key::new(499);

pub(super) fn split(text: &str, judge: &mut impl Judge, segments: &mut Segments) {
    let Segments { tokens, ends, features, .. } = segments;
    ends.clear();
    let mut gap = Gap { text, tokens, right: 0, first: 0, brackets: 0, quotes: 0, has_word: false, has_comma: false };
    for right in 1..tokens.len() {
        gap.advance();
        if tokens[right].shape.is_lower() && tokens[right - 1].shape.is_letters() && !gap.ends_in_dot(right - 1) {
            continue;
        }
        if gap.is_cut(judge, features) {
            ends.push(right);
            gap = Gap { first: right, brackets: 0, quotes: 0, has_word: false, has_comma: false, ..gap };
        }
    }
    ends.extend(Some(tokens.len()).filter(|&tokens| tokens > 0));
}

/// What stands last before a gap, quotes and brackets aside. The numbers name features in model files.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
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
struct Gap<'a> {
    text: &'a str,
    tokens: &'a [Token],
    right: usize,
    first: usize,
    /// Brackets and quotes that the sentence has left open.
    brackets: usize,
    quotes: usize,
    has_word: bool,
    has_comma: bool,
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

    fn shape(&self, token: usize) -> Shape {
        self.tokens.get(token).map_or(Shape::None, |token| token.shape)
    }

    fn form(&self, token: usize) -> &str {
        self.tokens.get(token).map_or("", |token| token.text(self.text))
    }

    fn ends_in_dot(&self, token: usize) -> bool {
        self.text.as_bytes()[self.tokens[token].end - 1] == b'.'
    }

    fn is_spaced(&self, token: usize) -> bool {
        token == 0 || self.tokens.get(token).is_none_or(|own| self.tokens[token - 1].end < own.start)
    }

    /// Languages disagree on which quote opens, so the spaces around it tell.
    fn closes(&self, token: usize) -> bool {
        match self.shape(token) {
            Shape::Quote if !self.is_spaced(token) => {
                self.is_spaced(token + 1) || !self.shape(token + 1).is_alphanumeric()
            }
            Shape::Quote if self.is_spaced(token + 1) => matches!(self.form(token), "»" | "”"),
            Shape::Quote => matches!(self.shape(token + 1), Shape::Dot | Shape::Comma | Shape::Close),
            shape => shape == Shape::Close || shape == Shape::Smile,
        }
    }

    fn ending(&self, token: usize) -> Ending {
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
        let (end, start) = (self.tokens[self.right - 1].end, self.tokens[self.right].start);
        if !self.text.as_bytes()[end..start].contains(&b'\n') {
            return false;
        }
        let line = self.text[..end].chars().rev().take(WIDEST_WRAP).take_while(|&c| c != '\n').count();
        let next = || self.text[start..].chars().take(2 * WIDEST_WRAP).take_while(|&c| c != '\n');
        // A wrapper keeps together what no-break spaces join.
        let word = next().take_while(|&c| c != ' ').count();
        line == WIDEST_WRAP || (line + word) * 3 < next().count() * 2
    }

    fn is_cut(&self, judge: &mut impl Judge, features: &mut Vec<Key>) -> bool {
        use Shape::*;
        let (left, right) = (self.right - 1, self.right);
        let spaced = self.is_spaced(right);
        // As in `.-`, a dash that touches the sentence's last mark belongs to it.
        let trails = |token: usize| {
            matches!(self.shape(token), Hyphen | Dash) && !self.is_spaced(token) && self.shape(token - 1).is_terminal()
        };
        if matches!(self.shape(right), Colon | Semicolon | Dot | Stop)
            || self.shape(right) == Comma && !spaced
            || matches!(self.shape(left), Comma | Open | Hyphen | Dash | Slash) && !trails(left)
            || self.closes(right)
        {
            return false;
        }
        let last = (self.first..=left)
            .rev()
            .take(REACH + 1)
            .find(|&token| !self.closes(token) && !trails(token))
            .unwrap_or(left);
        let opens = |token: &usize| matches!(self.shape(*token), Quote | Open | Hyphen | Dash | Ellipsis);
        let head = (right..right + REACH).find(|token| !opens(token)).unwrap_or(right + REACH);
        let (ending, next) = (self.ending(last), self.shape(head));
        let is_marked = !matches!(ending, Ending::Unmarked | Ending::Colon);
        if (next.is_capitalized() || next == Number) && self.has_word && self.is_deliberate_break() {
            return true;
        }
        let is_candidate = match ending {
            _ if !spaced => self.shape(left).is_terminal() && next.is_capitalized(),
            Ending::Unmarked | Ending::Colon => next.is_capitalized() && self.shape(last) != Quote,
            _ => next != None,
        };
        if !is_candidate {
            return false;
        }

        // The word before the mark, or the one that carries it.
        let word = if self.shape(last).is_alphanumeric() || last == self.first { last } else { last - 1 };
        let form = self.form(word).trim_end_matches('.');
        let own = judge.usage(usage::word(form));
        let capital = match next {
            Initial if self.ends_in_dot(head) => Capital::Always,
            Title | Initial | Capitals => judge.usage(usage::stem(self.form(head))).capital(),
            _ => Capital::Unseen,
        };
        let before = if word > self.first { self.shape(word - 1) } else { None };
        let starts_small = self.shape(self.first).is_lower();
        let closes_soon =
            (right..right + 16).find(|&token| self.closes(token) || matches!(self.shape(token), Open | Quote));
        let enclosed = match closes_soon.filter(|&token| self.closes(token)).map(|token| self.shape(token)) {
            Some(Close) if self.brackets > 0 => 3,
            Some(Quote) if self.quotes > 0 => 2,
            _ => u64::from(self.brackets + self.quotes > 0),
        };
        let is_short = form.chars().nth(3).is_none();
        // Some treebanks cut the dot off an abbreviation.
        let ending = match (ending, self.shape(word)) {
            (Ending::Dot, Initial)
                if form.chars().nth(1).is_none() && form.is_ascii() == self.form(head).is_ascii() =>
            {
                Ending::Initial
            }
            (Ending::Dot, _) if own.dot() == usage::Dot::Usually => Ending::Abbreviation,
            _ => ending,
        };

        let ends_series = before == Letter && self.ends_in_dot(word - 1);
        let may_end = before == Number || ends_series || own.may_end_sentence() || last < left;
        // Titles and initials stand before names. Corpora have too few of them to outweigh their bibliographies and lists.
        let leads_name = ending == Ending::Initial && last == left || ending == Ending::Abbreviation && !may_end;
        if leads_name && head == right && capital != Capital::Opener {
            return false;
        }

        let prior =
            match ending {
                _ if !is_marked => -5.0,
                _ if !self.has_word && right - self.first <= 2 && self.shape(self.first) == Number => -3.0,
                _ if enclosed == 3 => -3.0,
                _ if !spaced => {
                    if head == right && next == Title && !is_short && ending != Ending::Ellipsis {
                        1.0
                    } else {
                        -3.0
                    }
                }
                Ending::Initial if capital == Capital::Opener || last < left && next.is_capitalized() => 2.0,
                Ending::Abbreviation if capital == Capital::Opener || may_end && capital <= Capital::Rare => 2.0,
                Ending::Abbreviation if may_end && next.is_capitalized() => {
                    if before == Number || own.0[2] * 3 < own.0[1] { -1.0 } else { 1.0 }
                }
                Ending::Initial | Ending::Abbreviation => -4.0,
                Ending::Emoji => {
                    if next.is_capitalized() {
                        1.0
                    } else {
                        -3.0
                    }
                }
                _ if next.is_lower() => {
                    if starts_small && head == right && ending != Ending::Ellipsis {
                        1.0
                    } else {
                        -4.0
                    }
                }
                _ if next == Emoji || next == Comma => -2.0,
                _ if self.shape(right) == Open && !next.is_capitalized() => -2.0,
                _ if trails(left) && ending != Ending::Dot => -1.0,
                _ if enclosed == 2 => 1.0,
                Ending::Ellipsis => 2.0,
                _ => 5.0,
            };

        let class = |kind: u64| Key::new(400 + kind).number(ending as u64).number(u64::from(spaced));
        let case = if next.is_capitalized() {
            0
        } else if next.is_lower() {
            1
        } else {
            next as u64
        };
        let key = |kind: u64| class(kind).number(case);
        let marks = |from: usize, to: usize| (from..to).fold(0, |marks, token| marks * 32 + self.shape(token) as u64);
        let (closers, openers) = (marks(last + 1, right), marks(right, head));
        let (capital, length) = (capital as u64, u64::from((right - self.first).ilog2()));
        let (word_key, head_key) = (usage::word(form).0, usage::word(self.form(head)).0);
        features.clear();
        features.extend((!is_marked).then_some(UNMARKED));
        features.extend([
            key(0),
            key(1).number(closers).number(openers),
            key(2).number(capital).number(next as u64),
            key(3).number(enclosed),
            key(4)
                .number(self.shape(word) as u64)
                .number(u64::from(is_short))
                .number(u64::from(own.dot() == usage::Dot::Never)),
            key(5).number(u64::from(starts_small)),
            key(6).number(length),
            key(7).number(word_key),
            key(8).number(head_key),
        ]);
        if !matches!(ending, Ending::Dot | Ending::Stop) {
            let own_capital = judge.usage(usage::stem(form)).capital() as u64;
            let after = self.shape(head + 1) as u64;
            let is_word = u64::from(next.is_capitalized() && judge.is_word(self.form(head)));
            features.extend([
                key(9).number(capital).number(self.shape(word) as u64).number(before as u64),
                key(10).number(capital).number(after),
                key(11).number(capital).number(openers).number(closers),
                key(12).number(capital).number(is_word),
                key(13).number(usage::ending(form, 2).0),
                key(14).number(usage::ending(self.form(head), 2).0),
                key(15).number(usage::ending(self.form(head), 3).0),
                key(16).number(usage::word(self.form(head + 1)).0),
                key(17).number(own_capital).number(self.shape(word) as u64),
                key(18).number(capital).number(length),
                key(19).number(usage::word(self.form(word.max(self.first + 1) - 1)).0),
                key(20).number(capital).number(usage::ending(form, 1).0),
                key(21).number(usage::ending(form, 3).0),
                key(22).number(u64::from(self.has_comma)).number(length),
                key(23).number(self.shape(word) as u64).number(next as u64).number(after).number(openers),
            ]);
        }
        judge.ends_sentence(self.tokens[left].end, prior, features)
    }
}
