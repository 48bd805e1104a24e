//! The last step of segmentation: from the tokens of a sentence to its words.

use std::borrow::Cow;
use std::ops::Range;

use super::known_words::KnownWords;
use super::segmenter::Segmenter;
use super::span::TokenSpan;

/// The position of a word in its written token.
#[derive(Clone, Copy, PartialEq)]
pub enum TokenPart {
    /// The token is this one word.
    Whole,
    /// The first word of a multiword token that has this many words.
    First(u32),
    /// Any other word of a multiword token.
    Later,
}

impl Segmenter {
    /// Calls `each` for every word of a sentence, with its form, the bytes of its token in `text`
    /// and its position in that token. Multiword tokens are expanded only if `words` is given.
    #[inline]
    pub fn for_each_word<'t>(
        &self,
        text: &'t str,
        tokens: &[TokenSpan],
        words: Option<&dyn KnownWords>,
        mut each: impl FnMut(Cow<'t, str>, Range<usize>, TokenPart),
    ) {
        let forms = tokens.iter().map(|token| &text[token.range()]);
        let analyses = words.map(|words| self.expand(forms, words));
        let mut analyses = analyses.iter().flatten().peekable();
        for (index, token) in tokens.iter().enumerate() {
            let Some((_, analysis)) = analyses.next_if(|(expanded, _)| *expanded == index) else {
                each(text[token.range()].into(), token.range(), TokenPart::Whole);
                continue;
            };
            let forms = analysis.split('\t');
            let mut part = TokenPart::First(forms.clone().count() as u32);
            for form in forms {
                each(form.to_owned().into(), token.range(), part);
                part = TokenPart::Later;
            }
        }
    }
}
