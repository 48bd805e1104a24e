//! A token's place in the text, and its shape.

use std::ops::Range;

/// A token or pre-token, by byte offsets.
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

/// What a token or pre-token looks like. The numbers are feature values in model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenShape {
    /// Beyond the text, or across a space.
    None = 0,
    /// Two or more letters, of which the first is no capital.
    Lower = 1,
    /// One small letter.
    Letter = 2,
    /// A capital first, and small letters after it.
    Title = 3,
    /// One capital letter.
    Initial = 4,
    Capitals = 5,
    /// Letters of a script without capitals.
    Caseless = 6,
    Number = 7,
    /// A web or mail address, or a dotted name such as a file's.
    Address = 8,
    /// A hashtag or a user's name.
    Handle = 9,
    /// An emoji or an emoticon.
    Emoji = 10,
    /// Closing brackets that close nothing.
    Smile = 11,
    Dot = 12,
    Ellipsis = 13,
    /// Question and exclamation marks, and the full stops of scripts that do not abbreviate with
    /// them.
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

    /// Whether it is a mark that ends sentences.
    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Dot | Self::Ellipsis | Self::Stop)
    }
}

/// Whether a character separates tokens. Control characters do, since no output format has room for
/// them.
#[inline]
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}
