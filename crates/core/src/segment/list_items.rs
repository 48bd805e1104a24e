//! Finding the markers of list items, such as `1.`, `б)`, `(iv)` and `•`. A marker belongs to the
//! item that follows it.
//!
//! A number and a dot can also end a sentence. So they count as a marker only if their position
//! shows it, or if they are part of a sequence.

use std::ops::Range;

use super::sentence_gap::SentenceGap;
use super::span::TokenShape;

/// The maximum number of digits in each part of a label. Longer numbers are mostly years.
const MAX_DIGITS: usize = 3;
/// How many other labels may come between two labels of one list, in nested lists or in the text.
const MAX_LABELS_BETWEEN: usize = 32;
/// A line of fewer characters is assumed not to be hard-wrapped.
const MIN_WRAP_WIDTH: usize = 50;
const ROMAN_NUMERALS: [&str; 20] = [
    "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv",
    "xvi", "xvii", "xviii", "xix", "xx",
];
/// The first label of each system: digits, Roman numerals, and the Latin, Cyrillic and Greek
/// alphabets.
const FIRST_LABELS: [&str; 9] = ["1", "i", "I", "a", "A", "а", "А", "α", "Α"];
const BULLETS: [char; 11] = ['•', '◦', '▪', '▫', '●', '○', '■', '‣', '·', '*', '✓'];

/// A marker that is known to start a list item.
pub(super) struct ListItem {
    /// The tokens of the marker.
    pub marker: Range<usize>,
    /// Whether the item starts a sentence. Lower-case items within one line do not.
    pub starts_sentence: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum MarkerStyle {
    Dot,
    Bracket,
    Parentheses,
}

/// What comes before a marker.
#[derive(Clone, Copy, PartialEq)]
enum MarkerPosition {
    /// Nothing, or a line break that is clearly deliberate.
    LineStart,
    AfterColon,
    /// Sentence-final punctuation, a semicolon, or a line break that wrapping may explain.
    AfterBreak,
    AfterComma,
    AfterWord,
}

/// Tokens that look like a numbered or lettered marker.
#[derive(Clone)]
pub(super) struct MarkerCandidate<'a> {
    pub tokens: Range<usize>,
    label: &'a str,
    style: MarkerStyle,
    position: MarkerPosition,
    is_accepted: bool,
}

impl<'a> MarkerCandidate<'a> {
    /// A marker such as `(1)` has this many tokens.
    pub const MAX_TOKENS: usize = 3;

    /// The candidate that starts at a token.
    pub fn at(text: &SentenceGap<'a>, first: usize) -> Option<Self> {
        use TokenShape::*;
        let label = first + usize::from(text.form(first) == "(");
        let is_closed = text.form(label + 1) == ")" && !text.has_space_before(label + 1);
        let (style, end) = match text.shape(label + 1) {
            Close if is_closed && label > first => (MarkerStyle::Parentheses, label + 2),
            _ if label > first => return Option::None,
            Smile if is_closed => (MarkerStyle::Bracket, label + 2),
            _ if text.form(label).ends_with('.') => (MarkerStyle::Dot, label + 1),
            Dot if !text.has_space_before(label + 1) => (MarkerStyle::Dot, label + 2),
            _ => return Option::None,
        };
        let label = text.form(label).trim_end_matches('.');
        let has_content = text.shape(end).is_alphanumeric() || text.shape(end) == Quote;
        (has_content && is_label(label)).then(|| Self {
            tokens: first..end,
            label,
            style,
            position: position(text, first),
            is_accepted: false,
        })
    }

    /// Whether it could also be an initial, or a sentence of one word.
    pub fn is_capital_and_dot(&self) -> bool {
        let is_capital = self.label.starts_with(char::is_uppercase);
        self.style == MarkerStyle::Dot && is_capital && roman_value(self.label).is_none()
    }

    fn is_first(&self) -> bool {
        FIRST_LABELS.contains(&self.label) || self.label.ends_with(".1")
    }

    fn follows(&self, previous: &Self) -> bool {
        self.style == previous.style && is_next_label(previous.label, self.label)
    }

    fn is_marker(&self, text: &SentenceGap, earlier: &[Self], later: &[Self]) -> bool {
        use MarkerPosition::*;
        let mut earlier = earlier.iter().rev().take(MAX_LABELS_BETWEEN);
        let previous = earlier.find(|other| other.is_accepted && self.follows(other));
        let mut later = later.iter().take(MAX_LABELS_BETWEEN);
        let is_dot = self.style == MarkerStyle::Dot;
        let is_word_like = is_dot && !self.label.starts_with(|first: char| first.is_ascii_digit());
        match self.position {
            AfterWord | AfterComma if is_word_like => false,
            // The number may instead end a sentence inside the previous item.
            AfterWord => previous.is_some_and(|previous| {
                let mut between = previous.tokens.end..self.tokens.start;
                self.style != MarkerStyle::Parentheses
                    && !between.any(|token| text.shape(token).is_terminal())
                    && !later.any(|other| other.position != AfterWord && other.follows(previous))
            }),
            _ if previous.is_some() => true,
            AfterComma => false,
            LineStart if !is_word_like => true,
            LineStart if self.is_first() && !self.is_capital_and_dot() => true,
            _ if !is_dot => true,
            _ => {
                let may_be_next = |other: &Self| match other.position {
                    AfterWord | AfterComma => !is_word_like,
                    _ => true,
                };
                self.is_first() && later.any(|other| other.follows(self) && may_be_next(other))
            }
        }
    }
}

/// The list items of a text, in order.
pub(super) fn find(text: &SentenceGap) -> Vec<ListItem> {
    use TokenShape::*;
    let (mut candidates, mut items) = (Vec::<MarkerCandidate>::new(), Vec::new());
    let mut last_bullet = "";
    for token in 0..text.tokens().len() {
        match text.shape(token) {
            Lower | Title | Comma | Dot => {}
            Other | Hyphen | Dash | Emoji if is_bullet(text, token, last_bullet) => {
                last_bullet = text.form(token);
                items.push(ListItem {
                    marker: token..token + 1,
                    starts_sentence: true,
                });
            }
            Number | Letter | Initial | Capitals | Open => {
                candidates.extend(MarkerCandidate::at(text, token));
            }
            _ => {}
        }
    }
    for index in 0..candidates.len() {
        let (earlier, rest) = candidates.split_at(index);
        let candidate = &rest[0];
        if !candidate.is_marker(text, earlier, &rest[1..]) {
            continue;
        }
        let Range { start, end } = candidate.tokens;
        let content = end + usize::from(text.shape(end) == Quote);
        let is_capitalized = text.shape(content).is_capitalized();
        items.push(ListItem {
            marker: start..end,
            starts_sentence: text.starts_line(start)
                || text.shape(start - 1).is_terminal()
                    && candidate.style != MarkerStyle::Parentheses
                || is_capitalized && candidate.position != MarkerPosition::AfterComma,
        });
        candidates[index].is_accepted = true;
    }
    items.sort_by_key(|item| item.marker.start);
    items
}

/// A dash at the start of a line may come from wrapping, so it needs a colon or an earlier item.
fn is_bullet(text: &SentenceGap, token: usize, last_bullet: &str) -> bool {
    use TokenShape::*;
    if !text.starts_line(token) || !text.shape(token + 1).is_alphanumeric() {
        return false;
    }
    if !matches!(text.shape(token), Hyphen | Dash) {
        return text.form(token).starts_with(BULLETS);
    }
    match token.checked_sub(1).map(|previous| text.shape(previous)) {
        Option::None | Some(Colon | Semicolon) => true,
        Some(previous) => {
            text.form(token) == last_bullet
                && (previous.is_alphanumeric() || previous == Close)
                && text.line_width_before(token, MIN_WRAP_WIDTH) < MIN_WRAP_WIDTH
        }
    }
}

fn position(text: &SentenceGap, first: usize) -> MarkerPosition {
    use TokenShape::*;
    let Some(previous) = first.checked_sub(1).map(|token| text.shape(token)) else {
        return MarkerPosition::LineStart;
    };
    let is_break = previous.is_terminal() || previous == Semicolon;
    if text.starts_line(first) {
        let is_short = text.line_width_before(first, MIN_WRAP_WIDTH) < MIN_WRAP_WIDTH;
        return match is_break || previous == Colon || is_short && !text.ends_in_dot(first - 1) {
            true => MarkerPosition::LineStart,
            false => MarkerPosition::AfterBreak,
        };
    }
    match previous {
        Colon => MarkerPosition::AfterColon,
        Comma => MarkerPosition::AfterComma,
        _ if is_break => MarkerPosition::AfterBreak,
        _ => MarkerPosition::AfterWord,
    }
}

/// Whether a text is one letter, a Roman numeral, or a number such as `7` or `2.1`.
fn is_label(text: &str) -> bool {
    let is_number = |part: &str| {
        (1..=MAX_DIGITS).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    only_letter(text).is_some() || text.split('.').all(is_number) || roman_value(text).is_some()
}

fn only_letter(text: &str) -> Option<char> {
    let mut characters = text.chars();
    let first = characters.next().filter(|first| first.is_alphabetic());
    first.filter(|_| characters.next().is_none())
}

fn roman_value(text: &str) -> Option<usize> {
    let mut numerals = ROMAN_NUMERALS.iter();
    numerals.position(|numeral| numeral.eq_ignore_ascii_case(text))
}

fn is_next_label(previous: &str, next: &str) -> bool {
    let number = |label| {
        let (section, last) = str::rsplit_once(label, '.').unwrap_or(("", label));
        last.parse::<u32>().ok().map(|last| (section, last))
    };
    if let (Some((section, previous)), Some(next)) = (number(previous), number(next)) {
        return next == (section, previous + 1);
    }
    // Lists in Cyrillic skip й.
    let letters = only_letter(previous).zip(only_letter(next));
    letters.is_some_and(|(previous, next)| {
        next as u32 == previous as u32 + 1 + u32::from(matches!(previous, 'и' | 'И'))
    }) || roman_value(previous).is_some_and(|value| roman_value(next) == Some(value + 1))
}
