//! A sentence of the input, whatever its format. It borrows the text of its batch.

use std::borrow::Cow;
use std::ops::Range;

use crate::io::column::ID;
use crate::io::{ColumnLayout, Format, Row, RowKind, StructureLine, comment_value};
use crate::segment::TokenPart;
use crate::tagger::Given;

/// What the sentences of one input share.
pub struct Document {
    pub name: String,
    pub format: Format,
    /// The index of the input, from 0.
    pub number: usize,
    /// Whether it is a vertical file that starts with a tag. Its words may then contain entities.
    pub has_structure: bool,
}

pub struct InputWord<'a> {
    /// Owned only for a word of a multiword token in running text, and for a word with an entity.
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
    pub fn id(&self) -> Option<Cow<'a, str>> {
        let tagged = || self.structure().find(|tag| tag.starts("s"))?.id();
        self.comment("sent_id").map(Cow::from).or_else(tagged)
    }

    /// Its structure lines, if the input is vertical.
    pub(crate) fn structure(&self) -> impl Iterator<Item = StructureLine<'a>> {
        let lines = (self.document.format == Format::Vertical).then(|| self.comments());
        lines.into_iter().flatten().filter_map(StructureLine::parse)
    }

    /// If the input says that a document starts here, returns the document's ID, which may be missing.
    pub(crate) fn starts_document(&self) -> Option<Option<Cow<'a, str>>> {
        match self.structure().find(StructureLine::starts_document) {
            Some(tag) => Some(tag.id()),
            None => self
                .has_comment("newdoc")
                .then(|| self.comment("newdoc id").map(Cow::from)),
        }
    }

    pub(crate) fn is_first_in_paragraph(&self) -> bool {
        self.starts_paragraph
            || self.has_comment("newpar")
            || self.structure().any(|tag| tag.starts("p"))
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
                let space = |word: &InputWord| if word.spaced { " " } else { "" };
                let parts = self
                    .words
                    .iter()
                    .flat_map(|word| [&*word.form, space(word)]);
                let text = String::from_iter(parts);
                text.strip_suffix(' ').unwrap_or(&text).to_owned().into()
            }
        }
    }

    fn comment(&self, key: &str) -> Option<&'a str> {
        self.comments().find_map(|line| comment_value(line, key))
    }

    /// Whether the first word of a comment is `key`.
    fn has_comment(&self, key: &str) -> bool {
        let mut texts = self.comments().filter_map(|line| line.strip_prefix('#'));
        texts.any(|text| text.split_whitespace().next() == Some(key))
    }

    fn comments(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let text = self.text;
        let comments = self.rows.iter().filter(|row| row.kind == RowKind::Comment);
        comments.map(move |row| row.cell(text, ID))
    }
}
