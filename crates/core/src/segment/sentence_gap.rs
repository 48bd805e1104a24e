//! A candidate sentence boundary between two tokens.

use super::span::{TokenShape, TokenSpan};

/// A line of at least this many characters is assumed not to be hard-wrapped. A lower value finds
/// more sentence ends that lack punctuation, but wrongly splits more sentences in text that is
/// wrapped at a large width.
const MAX_WRAP_WIDTH: usize = 200;
/// A line break is deliberate if the line is shorter than this fraction of the next line. A higher
/// value finds more headings, but wrongly splits more sentences in text with a ragged margin.
const SHORT_LINE_RATIO: (usize, usize) = (2, 3);

/// The punctuation before a gap, ignoring quotes and brackets. Model files use the numbers as
/// feature values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FinalMark {
    Dot = 0,
    Stop = 1,
    Ellipsis = 2,
    /// The dot of an abbreviation.
    Abbreviation = 3,
    /// The dot of an initial.
    Initial = 4,
    Emoji = 5,
    /// A colon or a semicolon.
    Colon = 6,
    None = 7,
}

/// The position before the token `right`, in a sentence that starts at the token `first`. Methods
/// take token indices.
pub(super) struct SentenceGap<'a> {
    text: &'a str,
    tokens: &'a [TokenSpan],
    pub first: usize,
    pub right: usize,
    // The state of the sentence up to the gap.
    pub open_brackets: usize,
    pub open_quotes: usize,
    pub last_opening_quote: Option<usize>,
    pub has_word: bool,
    pub has_comma: bool,
}

impl<'a> SentenceGap<'a> {
    /// The position before the first token of a sentence.
    pub fn at_start(text: &'a str, tokens: &'a [TokenSpan], first: usize) -> Self {
        Self {
            text,
            tokens,
            first,
            right: first,
            open_brackets: 0,
            open_quotes: 0,
            last_opening_quote: None,
            has_word: false,
            has_comma: false,
        }
    }

    /// Moves past one token.
    #[inline]
    pub fn advance(&mut self) {
        match self.shape(self.right) {
            TokenShape::Comma => self.has_comma = true,
            TokenShape::Open => self.open_brackets += 1,
            TokenShape::Close => self.open_brackets = self.open_brackets.saturating_sub(1),
            TokenShape::Quote if self.is_closing(self.right) => {
                self.open_quotes = self.open_quotes.saturating_sub(1)
            }
            TokenShape::Quote => {
                self.open_quotes += 1;
                self.last_opening_quote = Some(self.right);
            }
            shape => self.has_word |= shape.is_letters(),
        }
        self.right += 1;
    }

    /// The index of the token before the gap.
    pub fn left(&self) -> usize {
        self.right - 1
    }

    /// The byte offset at which the sentence would end.
    pub fn offset(&self) -> usize {
        self.tokens[self.left()].end
    }

    /// The number of tokens that the sentence would have if it ended here.
    pub fn sentence_length(&self) -> usize {
        self.right - self.first
    }

    pub fn text(&self) -> &'a str {
        self.text
    }

    pub fn tokens(&self) -> &'a [TokenSpan] {
        self.tokens
    }

    pub fn shape(&self, token: usize) -> TokenShape {
        self.tokens
            .get(token)
            .map_or(TokenShape::None, |token| token.shape)
    }

    pub fn form(&self, token: usize) -> &'a str {
        self.tokens
            .get(token)
            .map_or("", |token| token.text(self.text))
    }

    pub fn ends_in_dot(&self, token: usize) -> bool {
        self.text.as_bytes()[self.tokens[token].end - 1] == b'.'
    }

    /// Whether a space precedes a token. The start and end of the text count as spaces.
    pub fn has_space_before(&self, token: usize) -> bool {
        token == 0
            || token >= self.tokens.len()
            || self.tokens[token - 1].end < self.tokens[token].start
    }

    /// Whether a token is the first on its line, or in the text.
    pub fn starts_line(&self, token: usize) -> bool {
        token == 0 || {
            let space = self.tokens[token - 1].end..self.tokens[token].start;
            self.text.as_bytes()[space].contains(&b'\n')
        }
    }

    /// The number of characters on the line of the token before `token`, counted up to `limit`.
    pub fn line_width_before(&self, token: usize, limit: usize) -> usize {
        let backwards = self.text[..self.tokens[token - 1].end].chars().rev();
        backwards.take(limit).take_while(|&c| c != '\n').count()
    }

    /// Whether a token is a closing bracket or quote.
    pub fn is_closing(&self, token: usize) -> bool {
        use TokenShape::*;
        let shape = self.shape(token);
        if shape != Quote {
            return matches!(shape, Close | Smile);
        }
        // The same character opens a quotation in one language and closes it in another, so decide
        // by the spaces around it.
        let next = self.shape(token + 1);
        match (
            self.has_space_before(token),
            self.has_space_before(token + 1),
        ) {
            (false, true) => true,
            (false, false) => !next.is_alphanumeric(),
            (true, true) => matches!(self.form(token), "»" | "”"),
            (true, false) => matches!(next, Dot | Comma | Close),
        }
    }

    /// Whether a token is a dash directly after sentence-final punctuation, as in `.-`. Such a dash
    /// belongs to the sentence before it.
    pub fn is_trailing_dash(&self, token: usize) -> bool {
        matches!(self.shape(token), TokenShape::Hyphen | TokenShape::Dash)
            && !self.has_space_before(token)
            && self.shape(token - 1).is_terminal()
    }

    /// The punctuation that would end the sentence. `last` is its last token before any closing
    /// quotes and brackets.
    pub fn final_mark(&self, last: usize) -> FinalMark {
        match self.shape(last) {
            TokenShape::Dot => FinalMark::Dot,
            TokenShape::Stop => FinalMark::Stop,
            TokenShape::Ellipsis => FinalMark::Ellipsis,
            TokenShape::Emoji => FinalMark::Emoji,
            TokenShape::Colon | TokenShape::Semicolon => FinalMark::Colon,
            TokenShape::Initial if self.ends_in_dot(last) => FinalMark::Initial,
            _ if self.ends_in_dot(last) => FinalMark::Abbreviation,
            _ if self.shape(self.left()) == TokenShape::Smile => FinalMark::Emoji,
            _ => FinalMark::None,
        }
    }

    /// Whether the gap contains a line break that hard wrapping cannot explain, such as one after a
    /// heading. That is the case if the next word would easily have fitted on the line, or if the
    /// line is too long to have been wrapped.
    pub fn is_deliberate_break(&self) -> bool {
        if !self.starts_line(self.right) {
            return false;
        }
        let start = self.tokens[self.right].start;
        let is_on_line = |&character: &char| character != '\n';
        let width = self.line_width_before(self.right, MAX_WRAP_WIDTH);
        if width == MAX_WRAP_WIDTH {
            return true;
        }
        let next_line = self.text[start..]
            .chars()
            .take(2 * MAX_WRAP_WIDTH)
            .take_while(is_on_line);
        // Line wrapping does not break at no-break spaces, so only a plain space ends the word.
        let next_word = next_line.clone().take_while(|&c| c != ' ').count();
        let (numerator, denominator) = SHORT_LINE_RATIO;
        (width + next_word) * denominator < next_line.count() * numerator
    }
}
