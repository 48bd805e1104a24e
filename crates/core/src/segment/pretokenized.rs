//! Text whose tokens are already apart.

use super::Segments;

impl Segments {
    /// Takes a text for one sentence of tokens apart by white space. No-break spaces between two
    /// pieces make them one token, which is how UDPipe's horizontal format writes `10 000`.
    pub fn split_pretokenized(&mut self, text: &str) {
        self.split_at_spaces(text);
        self.tokens.dedup_by(|piece, token| {
            let is_bound = text[token.end..piece.start].chars().all(is_no_break);
            if is_bound {
                token.end = piece.end;
            }
            is_bound
        });
        self.make_one_sentence();
    }
}

fn is_no_break(character: char) -> bool {
    matches!(character, '\u{a0}' | '\u{2007}' | '\u{202f}')
}
