//! The shape of a word: its capitalization, its kind of token and its character classes.

use unicode_properties::{
    GeneralCategory, GeneralCategoryGroup, UnicodeEmoji, UnicodeGeneralCategory,
};

use super::letters::{is_capital, is_letter, is_small_cyrillic};

// The numbers of these variants are part of the model format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Capitals {
    #[default]
    None,
    First,
    All,
    Mixed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// Contains at least one letter.
    #[default]
    Word,
    Number,
    OpeningQuote,
    ClosingQuote,
    Dash,
    Punctuation,
    Emoji,
    Symbol,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    pub capitals: Capitals,
    pub kind: TokenKind,
    /// The sequence of character classes, with repeats collapsed. `Ab-12` and `Word-7` have the
    /// same outline.
    pub outline: u64,
    pub letters: usize,
}

impl Capitals {
    /// The fast path for a Cyrillic word in which only the first letter may be a capital.
    #[inline]
    fn of_simple(text: &str) -> Option<Self> {
        let mut letters = text.chars();
        let first = letters
            .next()
            .filter(|first| ('А'..='я').contains(first) && is_small_cyrillic(letters.as_str()))?;
        Some(if is_capital(first) {
            Self::First
        } else {
            Self::None
        })
    }

    pub fn of(text: &str) -> Self {
        if let Some(capitals) = Self::of_simple(text) {
            return capitals;
        }
        let (mut capitals, mut small, mut inner, mut after_letter) = (0, 0, false, false);
        let mut starts_small = false;
        for character in text.chars() {
            let is_letter = is_letter(character);
            if is_capital(character) {
                capitals += 1;
                inner |= after_letter;
            } else if is_letter {
                starts_small |= capitals == 0;
                small += 1;
            }
            after_letter = is_letter;
        }
        match (capitals, small) {
            (0, _) => Self::None,
            (2.., 0) => Self::All,
            _ if inner || starts_small => Self::Mixed,
            _ => Self::First,
        }
    }
}

/// A number for a letter's script, taken from the high bits of its code point. All Latin letters
/// get the same number.
fn script(letter: char) -> u64 {
    if letter < '\u{250}' {
        1
    } else {
        0x80 | (letter as u64 >> 8 & 0x7f)
    }
}

fn kind_of_mark(mark: char) -> TokenKind {
    match mark {
        '«' | '„' | '‚' | '‹' | '‟' | '‛' | '‘' | '「' | '『' | '〝' | '❝' | '❛' | '❮' | '⹂'
        | '《' | '`' => TokenKind::OpeningQuote,
        '»' | '“' | '”' | '’' | '›' | '」' | '』' | '〞' | '〟' | '❞' | '❜' | '❯' | '》' | '"'
        | '\'' | '＂' | '″' => TokenKind::ClosingQuote,
        '−' | '─' => TokenKind::Dash,
        '%' | '‰' | '§' | '#' | '&' | '@' => TokenKind::Symbol,
        _ if mark.general_category() == GeneralCategory::DashPunctuation => TokenKind::Dash,
        _ if mark.general_category_group() == GeneralCategoryGroup::Punctuation => {
            TokenKind::Punctuation
        }
        _ if mark > '\u{2190}' && mark.is_emoji_char() => TokenKind::Emoji,
        _ => TokenKind::Symbol,
    }
}

impl Shape {
    pub fn of(text: &str) -> Self {
        if let Some(capitals) = Capitals::of_simple(text) {
            return Self {
                capitals,
                kind: TokenKind::Word,
                outline: script('а'),
                letters: text.len() / 2,
            };
        }
        let (mut outline, mut last, mut letters, mut digits) = (0_u64, 0, 0, false);
        for character in text.chars() {
            let class = if is_letter(character) {
                letters += 1;
                script(character)
            } else if character.is_numeric() {
                digits = true;
                2
            } else if character.is_ascii() {
                character as u64
            } else {
                3
            };
            if class != last && outline >> 32 == 0 {
                outline = outline << 8 | class;
            }
            last = class;
        }
        let kind = match (letters, digits) {
            (1.., _) => TokenKind::Word,
            (_, true) if text.contains('\u{20e3}') => TokenKind::Emoji,
            (_, true) => TokenKind::Number,
            _ => {
                let mut kinds = text.chars().map(kind_of_mark);
                let first = kinds.next().unwrap_or(TokenKind::Symbol);
                kinds.fold(first, |kind, next| match (kind, next) {
                    _ if kind == next => kind,
                    (TokenKind::Emoji, _) | (_, TokenKind::Emoji) => TokenKind::Emoji,
                    (TokenKind::Symbol, _) | (_, TokenKind::Symbol) => TokenKind::Symbol,
                    _ => TokenKind::Punctuation,
                })
            }
        };
        Self {
            capitals: Capitals::of(text),
            kind,
            outline,
            letters,
        }
    }
}

/// Whether a sentence is written entirely in capitals. Capitals then say nothing about any single
/// word.
pub(crate) fn is_shouted<'a>(forms: impl Iterator<Item = &'a str>) -> bool {
    let mut shouted = 0;
    for form in forms {
        let mut capitals = 0;
        for letter in form.chars().filter(|&character| is_letter(character)) {
            if !is_capital(letter) {
                return false;
            }
            capitals += 1;
        }
        shouted += usize::from(capitals > 1);
    }
    shouted > 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_kinds_and_capitals() {
        for (text, kind, capitals) in [
            ("дом", TokenKind::Word, Capitals::None),
            ("Нью-Йорк", TokenKind::Word, Capitals::First),
            ("Я", TokenKind::Word, Capitals::First),
            ("США", TokenKind::Word, Capitals::All),
            ("iPhone", TokenKind::Word, Capitals::Mixed),
            ("3,5", TokenKind::Number, Capitals::None),
            ("„", TokenKind::OpeningQuote, Capitals::None),
            ("――", TokenKind::Dash, Capitals::None),
            ("?!", TokenKind::Punctuation, Capitals::None),
            ("❤\u{fe0f}", TokenKind::Emoji, Capitals::None),
            ("€", TokenKind::Symbol, Capitals::None),
        ] {
            let shape = Shape::of(text);
            assert_eq!((shape.kind, shape.capitals), (kind, capitals), "{text}");
        }
        assert!(is_shouted(["ВСЕ", "НА", "ВЫБОРЫ", "!"].into_iter()));
        assert!(!is_shouted(["В", "США", "."].into_iter()));
    }
}
