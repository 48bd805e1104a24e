//! The evidence for and against a sentence's end at one place.

use super::Judge;
use super::atoms::Shape;
use super::sentences::{Ending, Gap};
use super::usage::{self, Capital, Dot, Usage};
use crate::store::Key;

/// The first feature of every gap that no punctuation marks.
pub(super) const UNMARKED: Key = Key::new(499);

/// What surrounds a gap. The numbers name features in model files.
#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    None = 0,
    /// A quote or bracket is open, with no end in sight.
    Unclosed = 1,
    Quotes = 2,
    Brackets = 3,
}

pub(super) struct Candidate<'a> {
    gap: &'a Gap<'a>,
    /// The tokens before and after the gap, past quotes, brackets and dashes.
    last: usize,
    head: usize,
    /// The word before the last mark, or the one that carries it, with its form less the dot, and its usage.
    word: usize,
    form: &'a str,
    usage: Usage,
    /// The shapes of the token before `word`, and of `head`.
    before: Shape,
    next: Shape,
    ending: Ending,
    /// What a capital on `head` says.
    capital: Capital,
    enclosure: Enclosure,
}

impl<'a> Candidate<'a> {
    pub fn new(gap: &'a Gap, last: usize, head: usize, judge: &impl Judge) -> Self {
        let word = if gap.shape(last).is_alphanumeric() || last == gap.first {
            last
        } else {
            last - 1
        };
        let form = gap.form(word).trim_end_matches('.');
        let usage = judge.usage(usage::word(form));
        let before = if word > gap.first {
            gap.shape(word - 1)
        } else {
            Shape::None
        };
        let next = gap.shape(head);
        let capital = match next {
            Shape::Initial if gap.ends_in_dot(head) => Capital::Always,
            _ if next.is_capitalized() => judge.usage(usage::stem(gap.form(head))).capital(),
            _ => Capital::Unseen,
        };
        let is_fence = |&token: &usize| {
            gap.closes(token) || matches!(gap.shape(token), Shape::Open | Shape::Quote)
        };
        let closer = (gap.right..gap.right + 16)
            .find(is_fence)
            .filter(|&token| gap.closes(token));
        let enclosure = match closer.map(|token| gap.shape(token)) {
            Some(Shape::Close) if gap.brackets > 0 => Enclosure::Brackets,
            Some(Shape::Quote) if gap.quotes > 0 => Enclosure::Quotes,
            _ if gap.brackets + gap.quotes > 0 => Enclosure::Unclosed,
            _ => Enclosure::None,
        };
        // Some treebanks cut the dot off an abbreviation.
        let is_initial = gap.shape(word) == Shape::Initial && form.chars().nth(1).is_none();
        let ending = match gap.ending(last) {
            Ending::Dot if is_initial && form.is_ascii() == gap.form(head).is_ascii() => {
                Ending::Initial
            }
            Ending::Dot if usage.dot() == Dot::Usually => Ending::Abbreviation,
            ending => ending,
        };
        Self {
            gap,
            last,
            head,
            word,
            form,
            usage,
            before,
            next,
            ending,
            capital,
            enclosure,
        }
    }

    fn is_marked(&self) -> bool {
        !matches!(self.ending, Ending::Unmarked | Ending::Colon)
    }

    fn is_short(&self) -> bool {
        self.form.chars().nth(3).is_none()
    }

    fn starts_small(&self) -> bool {
        self.gap.shape(self.gap.first).is_lower()
    }

    /// The rules' log-odds for an end, or `None` where no corpus may overrule their no.
    pub fn prior(&self) -> Option<f32> {
        let Self {
            gap,
            ending,
            next,
            capital,
            before,
            ..
        } = *self;
        let (has_closer, has_opener) = (self.last + 1 < gap.right, self.head > gap.right);
        let ends_series = before == Shape::Letter && gap.ends_in_dot(self.word - 1);
        let may_end =
            before == Shape::Number || ends_series || self.usage.may_end_sentence() || has_closer;
        // Titles and initials stand before names. Corpora have too few of them to outweigh their bibliographies.
        let leads_name =
            ending == Ending::Initial && !has_closer || ending == Ending::Abbreviation && !may_end;
        if leads_name && !has_opener && capital != Capital::Opener {
            return None;
        }
        let is_list_number =
            !gap.has_word && gap.right - gap.first <= 2 && gap.shape(gap.first) == Shape::Number;
        let is_firm = !has_opener && ending != Ending::Ellipsis;
        let mostly_ends = before != Shape::Number && self.usage.mostly_ends_sentence();
        let either = |is_likely: bool, against: f32| if is_likely { 1.0 } else { against };
        Some(match ending {
            _ if !self.is_marked() => -5.0,
            _ if is_list_number || self.enclosure == Enclosure::Brackets => -3.0,
            _ if !gap.is_spaced(gap.right) => {
                either(is_firm && next == Shape::Title && !self.is_short(), -3.0)
            }
            Ending::Initial
                if capital == Capital::Opener || has_closer && next.is_capitalized() =>
            {
                2.0
            }
            Ending::Abbreviation
                if capital == Capital::Opener || may_end && capital <= Capital::Rare =>
            {
                2.0
            }
            Ending::Abbreviation if may_end && next.is_capitalized() => either(mostly_ends, -1.0),
            Ending::Initial | Ending::Abbreviation => -4.0,
            Ending::Emoji => either(next.is_capitalized(), -3.0),
            _ if next.is_lower() => either(is_firm && self.starts_small(), -4.0),
            _ if next == Shape::Emoji || next == Shape::Comma => -2.0,
            _ if gap.shape(gap.right) == Shape::Open && !next.is_capitalized() => -2.0,
            _ if gap.trails(gap.right - 1) && ending != Ending::Dot => -1.0,
            _ if self.enclosure == Enclosure::Quotes => 1.0,
            Ending::Ellipsis => 2.0,
            _ => 5.0,
        })
    }

    pub fn features(&self, judge: &impl Judge, features: &mut Vec<Key>) {
        let Self {
            gap,
            word,
            head,
            form,
            next,
            ..
        } = *self;
        let case = match next {
            _ if next.is_capitalized() => 0,
            _ if next.is_lower() => 1,
            _ => next as u64,
        };
        let spaced = u64::from(gap.is_spaced(gap.right));
        let key = |kind: u64| {
            Key::new(400 + kind)
                .number(self.ending as u64)
                .number(spaced)
                .number(case)
        };
        let marks = |from: usize, to: usize| {
            (from..to).fold(0, |marks, token| marks * 32 + gap.shape(token) as u64)
        };
        let (closers, openers) = (marks(self.last + 1, gap.right), marks(gap.right, head));
        let (capital, length) = (
            self.capital as u64,
            u64::from((gap.right - gap.first).ilog2()),
        );
        let (shape, head_form) = (gap.shape(word) as u64, gap.form(head));
        features.clear();
        features.extend((!self.is_marked()).then_some(UNMARKED));
        features.extend([
            key(0),
            key(1).number(closers).number(openers),
            key(2).number(capital).number(next as u64),
            key(3).number(self.enclosure as u64),
            key(4)
                .number(shape)
                .number(u64::from(self.is_short()))
                .number(u64::from(self.usage.dot() == Dot::Never)),
            key(5).number(u64::from(self.starts_small())),
            key(6).number(length),
            key(7).number(usage::word(form).0),
            key(8).number(usage::word(head_form).0),
        ]);
        // A full stop is the commonest case, and plain enough without a wider look.
        if matches!(self.ending, Ending::Dot | Ending::Stop) {
            return;
        }
        let after = gap.shape(head + 1) as u64;
        features.extend([
            key(9)
                .number(capital)
                .number(shape)
                .number(self.before as u64),
            key(10).number(capital).number(after),
            key(11).number(capital).number(openers).number(closers),
            key(12)
                .number(capital)
                .number(u64::from(next.is_capitalized() && judge.is_word(head_form))),
            key(13).number(usage::ending(form, 2).0),
            key(14).number(usage::ending(head_form, 2).0),
            key(15).number(usage::ending(head_form, 3).0),
            key(16).number(usage::word(gap.form(head + 1)).0),
            key(17)
                .number(judge.usage(usage::stem(form)).capital() as u64)
                .number(shape),
            key(18).number(capital).number(length),
            key(19).number(usage::word(gap.form(word.max(gap.first + 1) - 1)).0),
            key(20).number(capital).number(usage::ending(form, 1).0),
            key(21).number(usage::ending(form, 3).0),
            key(22).number(u64::from(gap.has_comma)).number(length),
            key(23)
                .number(shape)
                .number(next as u64)
                .number(after)
                .number(openers),
        ]);
    }
}
