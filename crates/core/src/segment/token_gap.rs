//! A place where a token may end although no space follows.

use super::span::{TokenShape, TokenSpan, is_space};

/// The class of an apostrophe. Like the next, it lies above all shapes and is a feature value in
/// model files.
const APOSTROPHE_CLASS: u64 = 63;
/// A symbol without a shape of its own has this class plus its code point.
const FIRST_SYMBOL_CLASS: u64 = 64;

/// The place between two pre-tokens that touch. Its methods take an offset in pre-tokens: -1 is the
/// one on its left, and 0 the one on its right.
pub(super) struct TokenGap<'a> {
    pub text: &'a str,
    /// All that stand between two spaces.
    pub pretokens: &'a [TokenSpan],
    /// The index of the one on the right.
    pub right: usize,
    /// The token before the first of those spaces.
    pub previous_token: Option<TokenSpan>,
}

impl<'a> TokenGap<'a> {
    pub fn pretoken(&self, offset: isize) -> Option<&TokenSpan> {
        self.pretokens.get(self.right.checked_add_signed(offset)?)
    }

    pub fn shape(&self, offset: isize) -> TokenShape {
        self.pretoken(offset)
            .map_or(TokenShape::None, |pretoken| pretoken.shape)
    }

    /// The shapes of two pre-tokens on either side.
    pub fn shapes(&self) -> [TokenShape; 4] {
        [-2, -1, 0, 1].map(|offset| self.shape(offset))
    }

    pub fn form(&self, offset: isize) -> &'a str {
        self.pretoken(offset)
            .map_or("", |pretoken| pretoken.text(self.text))
    }

    /// The shape as a feature value, with apostrophes told from quotes, and symbols from each
    /// other.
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

    /// The text after the pre-token on the right, past any spaces.
    pub fn text_after(&self) -> &'a str {
        self.text[self.pretokens[self.right].end..].trim_start_matches(is_space)
    }
}
