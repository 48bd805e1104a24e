//! The position and shape of a token.

use std::ops::Range;

/// A token or pre-token, as a range of byte offsets in the text.
#[derive(Clone, Copy, Debug)]
pub struct TokenSpan {
    pub start: usize,
    pub end: usize,
    /// For a token, the shape of its first pre-token.
    pub(super) shape: TokenShape,
}

impl TokenSpan {
    pub(super) fn new(Range { start, end }: Range<usize>, shape: TokenShape) -> Self {
        Self { start, end, shape }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub(super) fn text<'a>(&self, text: &'a str) -> &'a str {
        &text[self.range()]
    }
}

/// The orthographic class of a token or pre-token. Model files use the numbers as feature values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenShape {
    /// There is no token: the position is outside the text, or on the other side of a space.
    None = 0,
    /// Two or more letters, of which the first is not a capital.
    Lower = 1,
    /// One lower-case letter.
    Letter = 2,
    /// A capital followed by at least one lower-case letter.
    Title = 3,
    /// One capital letter.
    Initial = 4,
    /// Two or more letters, starting with a capital and with none in lower case.
    Capitals = 5,
    /// Letters of a script without capitals.
    Caseless = 6,
    Number = 7,
    /// A web or email address, or a name that contains a dot, such as a file name.
    Address = 8,
    /// A hashtag or an `@username`.
    Handle = 9,
    /// An emoji or an emoticon.
    Emoji = 10,
    /// Unmatched closing parentheses, used as a smiley: `)))`.
    Smile = 11,
    Dot = 12,
    Ellipsis = 13,
    /// Question and exclamation marks, and full stops such as `。` that never mark an abbreviation.
    Stop = 14,
    Comma = 15,
    Colon = 16,
    Semicolon = 17,
    Hyphen = 18,
    Dash = 19,
    Open = 20,
    Close = 21,
    Quote = 22,
    Slash = 23,
    Other = 24,
}

impl TokenShape {
    pub fn is_letters(self) -> bool {
        (Self::Lower as u8..=Self::Caseless as u8).contains(&(self as u8))
    }

    pub fn is_alphanumeric(self) -> bool {
        self.is_letters() || self == Self::Number
    }

    pub fn is_capitalized(self) -> bool {
        matches!(self, Self::Title | Self::Initial | Self::Capitals)
    }

    pub fn is_lower(self) -> bool {
        matches!(self, Self::Lower | Self::Letter)
    }

    /// Whether this is sentence-final punctuation.
    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Dot | Self::Ellipsis | Self::Stop)
    }
}

/// Whether a character separates tokens. Control characters count as spaces, because the output
/// formats cannot represent them inside a token.
#[inline]
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}
