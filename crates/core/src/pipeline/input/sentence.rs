//! A sentence of the input, whatever its format. It borrows the text of its batch.

use std::borrow::Cow;
use std::ops::Range;

use crate::io::column::ID;
use crate::io::{ColumnLayout, Format, Row, RowKind, comment_value};
use crate::segment::TokenPart;
use crate::tagger::Given;

/// What the sentences of one input share.
pub struct Document {
    pub name: String,
    pub format: Format,
    /// The index of the input, from 0.
    pub number: usize,
}

pub struct InputWord<'a> {
    /// Owned only for a word of a multiword token in running text.
    pub form: Cow<'a, str>,
    /// Where its token lies in [`InputSentence::text`].
    pub span: Range<usize>,
    pub part: TokenPart,
    /// Whether a space follows its token.
    pub spaced: bool,
    /// Whether `goeswith` joins it to the word before.
    pub is_later_part: bool,
}

impl AsRef<str> for InputWord<'_> {
    fn as_ref(&self) -> &str {
        &self.form
    }
}

pub struct InputSentence<'a> {
    pub document: &'a Document,
    /// The input around the sentence.
    pub text: &'a str,
    /// The number of characters in the input before `text`. Only the first sentence of a text has
    /// it.
    pub text_offset: Option<u64>,
    /// Its lines, if the input is in columns.
    pub rows: &'a [Row],
    pub layout: &'a ColumnLayout,
    pub words: &'a [InputWord<'a>],
    /// What its rows state about its words, if that is to be kept.
    pub given: &'a [Given<'a>],
    pub starts_paragraph: bool,
}

impl<'a> InputSentence<'a> {
    /// The ID that the input gives it.
    pub fn id(&self) -> Option<&'a str> {
        self.comment("sent_id")
    }

    /// The sentence as it was written or, if the input does not say, its words separated by spaces.
    pub fn written(&self) -> Cow<'a, str> {
        if let Some(text) = self.comment("text") {
            return text.into();
        }
        match (self.words.first(), self.words.last()) {
            (Some(first), Some(last)) if self.rows.is_empty() => {
                self.text[first.span.start..last.span.end].into()
            }
            _ => {
                let forms: Vec<_> = self.words.iter().map(|word| &*word.form).collect();
                forms.join(" ").into()
            }
        }
    }

    fn comment(&self, key: &str) -> Option<&'a str> {
        let mut comments = self.rows.iter().filter(|row| row.kind == RowKind::Comment);
        comments.find_map(|row| comment_value(row.cell(self.text, ID), key))
    }
}
