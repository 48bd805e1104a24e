//! Text that is already tokenized, with white space between the tokens.

use super::Segments;

impl Segments {
    /// Treats the text as one sentence whose tokens are separated by white space. Two pieces with
    /// only no-break spaces between them are one token, so that `10 000` can be a single word.
    pub fn split_pretokenized(&mut self, text: &str) {
        self.split_at_spaces(text);
        self.tokens.dedup_by(|piece, token| {
            let is_joined = text[token.end..piece.start].chars().all(is_no_break);
            if is_joined {
                token.end = piece.end;
            }
            is_joined
        });
        self.make_one_sentence();
    }
}

fn is_no_break(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}')
}
