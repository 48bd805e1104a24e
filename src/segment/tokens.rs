//! Joining atoms into tokens.

use super::atoms::{Scanner, Shape, is_space, letters};
use super::usage::{self, Capital};
use super::{Judge, Segments, Token};
use crate::store::Key;

/// Log-odds that the rules give to a cut.
const LIKELY: f32 = 2.0;
const VERY_LIKELY: f32 = 4.0;

pub(super) fn split(text: &str, judge: &mut impl Judge, segments: &mut Segments) {
    let Segments {
        atoms,
        tokens,
        features,
        ..
    } = segments;
    tokens.clear();
    let mut scanner = Scanner::default();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        if is_space(first) {
            at += first.len_utf8();
            continue;
        }
        // Most chunks are a word, or a word and a comma.
        let (length, shape) = letters(&text[at..]);
        let end = at + length;
        if let [b' ' | b'\n', ..] | [b',', b' ' | b'\n', ..] = text.as_bytes()[end..]
            && length > 0
        {
            tokens.push(Token {
                start: at,
                end,
                shape,
            });
            at = end + 1;
            if text.as_bytes()[end] == b',' {
                tokens.push(Token {
                    start: end,
                    end: at,
                    shape: Shape::Comma,
                });
                at += 1;
            }
            continue;
        }
        atoms.clear();
        at = scanner.chunk(text, at, atoms);
        let before = tokens.last().copied();
        tokens.push(atoms[0]);
        for right in 1..atoms.len() {
            let gap = Gap {
                text,
                atoms,
                right,
                before,
            };
            if gap.is_cut(judge, features) {
                tokens.push(atoms[right]);
            } else if let Some(token) = tokens.last_mut() {
                token.end = atoms[right].end;
            }
        }
    }
}

/// The place between two atoms that no space separates.
struct Gap<'a> {
    text: &'a str,
    atoms: &'a [Token],
    right: usize,
    /// The token before the space that precedes the atoms.
    before: Option<Token>,
}

impl Gap<'_> {
    /// The atom at a distance from the gap: -1 is on its left and 0 on its right.
    fn atom(&self, distance: isize) -> Option<&Token> {
        self.atoms.get(self.right.checked_add_signed(distance)?)
    }

    fn shape(&self, distance: isize) -> Shape {
        self.atom(distance).map_or(Shape::None, |atom| atom.shape)
    }

    fn form(&self, distance: isize) -> &str {
        self.atom(distance).map_or("", |atom| atom.text(self.text))
    }

    /// Names an atom: a mark by its first character, anything else by its shape.
    fn class(&self, distance: isize) -> u64 {
        match self.shape(distance) {
            Shape::Other => self.form(distance).chars().next().map_or(0, u64::from) + 64,
            Shape::Quote if matches!(self.form(distance), "'" | "’") => 63,
            shape => shape as u64,
        }
    }

    fn is_cut(&self, judge: &mut impl Judge, features: &mut Vec<Key>) -> bool {
        use Shape::*;
        let shapes = [-2, -1, 0, 1].map(|distance| self.shape(distance));
        features.clear();
        let prior = match shapes {
            [_, Address, _, _] | [_, _, Address, _] | [_, _, Comma, None] => return true,
            [_, left, Dot, _] if left.is_letters() => self.dot(judge, features),
            // Both sides of a mark inside a word get the same answer, since they see the same features.
            [_, left, Hyphen | Dash | Slash | Quote | Other, right]
                if left.is_alphanumeric() && right.is_alphanumeric() =>
            {
                self.infix(0, judge, features)
            }
            [left, Hyphen | Dash | Slash | Quote | Other, right, _]
                if left.is_alphanumeric() && right.is_alphanumeric() =>
            {
                self.infix(-1, judge, features)
            }
            [_, Number, Dot | Comma | Colon, Number] => self.infix(0, judge, features),
            [Number, Dot | Comma | Colon, Number, _] => self.infix(-1, judge, features),
            _ => self.other(shapes, features),
        };
        judge.ends_token(self.atoms[self.right].start, prior, features)
    }

    /// A dot after letters: an abbreviation's own, or the sentence's.
    fn dot(&self, judge: &impl Judge, features: &mut Vec<Key>) -> f32 {
        let (form, shape) = (self.form(-1), self.shape(-1));
        let after = self.text[self.atoms[self.right].end..].trim_start_matches(is_space);
        let (length, mut next) = letters(after);
        if length == 0 {
            next = match after.chars().next() {
                None => Shape::None,
                Some(',' | ';' | ':') => Shape::Comma,
                Some(other) if other.is_numeric() => Shape::Number,
                Some(_) => Shape::Other,
            };
        }
        let capital = if next.is_capitalized() {
            judge.usage(usage::stem(&after[..length])).capital()
        } else {
            Capital::Unseen
        };

        let word = usage::word(form);
        let own = judge.usage(word);
        let dot = own.dot();
        let size = form.chars().take(7).count();
        let goes_on = next.is_lower() || next == Shape::Comma;
        let is_word = (size <= 4 || goes_on) && judge.is_word(form);
        let before = self.atom(-2).or(self.before.as_ref());
        let after_dot = before.is_some_and(|token| token.text(self.text).ends_with('.'));
        let after_initial = self.shape(-2) == Shape::Dot;
        let before = before.map_or(Shape::None, |token| token.shape);

        let may_end =
            dot != usage::Dot::Usually || own.may_end_sentence() || before == Shape::Number;
        let opens = (capital == Capital::Opener || capital == Capital::Rare && may_end)
            && !after[length..].starts_with('.');

        let is_own = match dot {
            // A Latin letter in text of another script is a numeral or a symbol.
            _ if shape == Shape::Initial && form.is_ascii() && !after[..length].is_ascii() => false,
            _ if shape == Shape::Initial => {
                self.shape(-2) != Shape::Number && !self.shape(-3).is_alphanumeric()
                    || after_initial
            }
            _ if next == Shape::Comma => true,
            usage::Dot::Usually => true,
            usage::Dot::Sometimes => {
                goes_on
                    || next == Shape::Number
                    || before == Shape::Number
                    || size == 1 && after_dot
                    || next.is_capitalized()
                        && (capital > Capital::Unseen || capital == Capital::Unseen && size <= 2)
            }
            usage::Dot::Never if size == 1 => {
                goes_on || after_dot || !opens && next != Shape::None && !is_word
            }
            usage::Dot::Never => {
                goes_on && shape != Shape::Capitals && (size <= 3 || size <= 6 && !is_word)
            }
        };
        let key = |kind: u64| Key::new(100 + kind);
        let (dot, next, shape) = (dot as u64, next as u64 * 2 + u64::from(opens), shape as u64);
        features.extend([
            key(0).number(u64::from(is_own)),
            key(1).number(u64::from(is_own)).number(dot).number(shape),
            key(2).number(word.0),
            key(3).number(dot).number(next).number(u64::from(size > 3)),
            key(4)
                .number(dot)
                .number(size as u64)
                .number(u64::from(is_word))
                .number(u64::from(goes_on)),
            key(5)
                .number(shape)
                .number(self.class(-2))
                .number(self.class(1)),
            key(6)
                .number(dot)
                .number(before as u64)
                .number(u64::from(size > 3)),
        ]);
        if is_own { -VERY_LIKELY } else { VERY_LIKELY }
    }

    /// A mark between two words or numbers, `at` atoms from the gap.
    fn infix(&self, at: isize, judge: &impl Judge, features: &mut Vec<Key>) -> f32 {
        let [left, mark, right] = [at - 1, at, at + 1].map(|distance| self.form(distance));
        let [left_class, class, right_class] =
            [at - 1, at, at + 1].map(|distance| self.class(distance));
        let whole = &self.text[self.atom(at - 1).map_or(0, |atom| atom.start)
            ..self.atom(at + 1).map_or(0, |atom| atom.end)];
        let numbers = [at - 1, at + 1].map(|distance| self.shape(distance) == Shape::Number);
        let known = if numbers == [false; 2] {
            [whole, left, right].map(|form| judge.is_word(form))
        } else {
            [false; 3]
        };
        let key = |kind: u64| Key::new(200 + kind).number(class);
        let shapes = |kind: u64| key(kind).number(left_class).number(right_class);
        let size = |form: &str| form.chars().take(5).count() as u64;
        let parts = u64::from(known[1]) * 2 + u64::from(known[2]);
        features.extend([
            key(0)
                .number(u64::from(numbers[0]))
                .number(u64::from(numbers[1]))
                .number(u64::from(known[0])),
            shapes(1).number(u64::from(known[0])),
            shapes(2).number(size(left)).number(size(right)),
            shapes(3)
                .number(self.class(at - 2))
                .number(self.class(at + 2)),
        ]);
        if numbers != [true; 2] {
            features.extend([
                key(4).number(usage::word(whole).0),
                key(5).number(usage::word(left).0),
                key(6).number(usage::word(right).0),
                key(7)
                    .number(usage::ending(left, 1).0)
                    .number(u64::from(known[1])),
                key(8).number(usage::ending(left, 2).0),
                key(9).number(usage::ending(right, 2).0),
                key(10).number(u64::from(known[0])).number(parts),
                key(11).number(u64::from(usage::word(left) == usage::word(right))),
            ]);
        }
        match self.shape(at) {
            _ if known[0] => -VERY_LIKELY,
            Shape::Dot | Shape::Comma | Shape::Colon => -VERY_LIKELY,
            Shape::Hyphen if numbers[1] => 1.0,
            Shape::Hyphen => -LIKELY,
            Shape::Slash if numbers == [true; 2] => -1.0,
            _ if matches!(mark, "'" | "’" | "`" | "_" | "&" | "@" | "*" | "·") => -LIKELY,
            _ => VERY_LIKELY,
        }
    }

    fn other(&self, shapes: [Shape; 4], features: &mut Vec<Key>) -> f32 {
        use Shape::*;
        let [far_left, left, right, far_right] =
            [-2, -1, 0, 1].map(|distance| self.class(distance));
        let key = |kind: u64| Key::new(300 + kind).number(left).number(right);
        features.extend([
            key(0),
            key(1).number(far_left),
            key(2).number(far_right),
            key(3).number(far_left).number(far_right),
        ]);
        let word = |distance| usage::word(self.form(distance)).0;
        if shapes[1] == Dot && shapes[0].is_letters() {
            features.push(key(4).number(word(-2)).number(word(0)));
        } else if shapes[1] == Number && shapes[2] == Dot {
            // Some languages write ordinals with a dot, and then the sentence goes on.
            let after = self.text[self.atoms[self.right].end..].trim_start_matches(is_space);
            features.push(key(5).number(letters(after).1 as u64));
        } else if shapes[1] != Dot && shapes[2] != Dot {
            features.extend([key(6).number(word(-1)), key(7).number(word(0))]);
        }
        match shapes {
            [_, left, right, _] if left.is_alphanumeric() && right.is_alphanumeric() => -LIKELY,
            [_, Stop, Stop | Ellipsis, _] => -LIKELY,
            [left, Dot, Hyphen, right] if left.is_letters() && right.is_letters() => -1.0,
            [Dot, Hyphen, right, _] if right.is_lower() => -1.0,
            [_, Emoji, Emoji, _] if self.form(-1) == self.form(0) => -1.0,
            [_, Emoji, Emoji, _] | [Letter | Initial, Dot, Letter | Initial, Dot] => 1.0,
            _ => VERY_LIKELY,
        }
    }
}
