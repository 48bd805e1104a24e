//! A candidate token boundary that is not marked by a space.

use super::span::{TokenShape, TokenSpan, is_space};

/// The [class](TokenGap::class) of an apostrophe. Model files use classes as feature values. This
/// one and the next are greater than the number of any [`TokenShape`].
const APOSTROPHE_CLASS: u64 = 63;
/// The class of a symbol with the shape [`TokenShape::Other`] is this number plus its code point.
const FIRST_SYMBOL_CLASS: u64 = 64;

/// The position between two pre-tokens with no space between them. Its methods take an offset
/// counted in pre-tokens: -1 is the one on the left of the gap, and 0 the one on the right.
pub(super) struct TokenGap<'a> {
    pub text: &'a str,
    /// All the pre-tokens between the two surrounding spaces.
    pub pretokens: &'a [TokenSpan],
    /// The index in `pretokens` of the one on the right of the gap.
    pub right: usize,
    /// The last token before `pretokens`.
    pub previous_token: Option<TokenSpan>,
}

impl<'a> TokenGap<'a> {
    /// The gap that is this many pre-tokens further on. It must exist.
    pub fn shifted(&self, offset: isize) -> Self {
        Self {
            right: self.right.saturating_add_signed(offset),
            ..*self
        }
    }

    pub fn pretoken(&self, offset: isize) -> Option<&TokenSpan> {
        self.pretokens.get(self.right.checked_add_signed(offset)?)
    }

    pub fn shape(&self, offset: isize) -> TokenShape {
        self.pretoken(offset)
            .map_or(TokenShape::None, |pretoken| pretoken.shape)
    }

    /// The shapes of the two pre-tokens before the gap and the two after it.
    pub fn shapes(&self) -> [TokenShape; 4] {
        [-2, -1, 0, 1].map(|offset| self.shape(offset))
    }

    pub fn form(&self, offset: isize) -> &'a str {
        self.pretoken(offset)
            .map_or("", |pretoken| pretoken.text(self.text))
    }

    /// A finer version of the shape, for use as a feature value. It distinguishes apostrophes from
    /// quotes, and gives each symbol its own value.
    pub fn class(&self, offset: isize) -> u64 {
        match self.shape(offset) {
            TokenShape::Other => {
                let symbol = self.form(offset).chars().next();
                FIRST_SYMBOL_CLASS + symbol.map_or(0, u64::from)
            }
            TokenShape::Quote if matches!(self.form(offset), "'" | "’") => APOSTROPHE_CLASS,
            shape => shape as u64,
        }
    }

    /// The text from the start of one pre-token to the end of another. Both must exist.
    pub fn text_between(&self, first: isize, last: isize) -> &'a str {
        let start = self.pretoken(first).map_or(0, |pretoken| pretoken.start);
        let end = self.pretoken(last).map_or(0, |pretoken| pretoken.end);
        &self.text[start..end]
    }

    pub fn text_before(&self) -> &'a str {
        &self.text[..self.pretokens[self.right].start]
    }

    /// The text after the pre-token on the right, without leading spaces.
    pub fn text_after(&self) -> &'a str {
        self.text[self.pretokens[self.right].end..].trim_start_matches(is_space)
    }
}
