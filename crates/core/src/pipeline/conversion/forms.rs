//! UDPipe's output formats that contain only the word forms, without annotation.

use super::batches::StoredBatch;
use crate::base::Result;
use crate::io::column::{FORM, ID, MISC};
use crate::io::{Format, RowKind};
use crate::pipeline::input::group::SentenceSink;
use crate::pipeline::input::parser::BatchParser;
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::output::rendered::Rendered;
use crate::segment::TokenPart;

#[derive(Clone, Copy, PartialEq)]
pub enum FormLayout {
    /// One sentence per line, with words separated by spaces. A space inside a word is written as
    /// a no-break space.
    Horizontal,
    /// One word per line, and a blank line after each sentence.
    Vertical,
    /// One sentence per line, with a single space wherever the text had white space.
    Sentences,
    /// The original text. Running text is copied, and CoNLL-U is detokenized according to MISC.
    Original,
}

#[derive(Clone, Copy)]
pub struct FormOutput {
    pub layout: FormLayout,
    /// Put a blank line between paragraphs.
    pub paragraphs: bool,
}

pub(super) fn write_forms(
    output: FormOutput,
    stored: &StoredBatch,
    parser: &mut BatchParser,
) -> Result<Rendered> {
    let mut sink = FormSink {
        output,
        is_first: stored.is_first,
        out: Rendered::default(),
    };
    parser.parse(&stored.document, &stored.batch, &mut sink)?;
    if output.layout == FormLayout::Original && stored.document.format == Format::Text {
        sink.out.bytes.clone_from(&stored.batch.bytes);
    }
    Ok(sink.out)
}

struct FormSink {
    output: FormOutput,
    is_first: bool,
    out: Rendered,
}

impl SentenceSink for FormSink {
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()> {
        if sentence.words.is_empty() {
            return Ok(());
        }
        let (layout, out) = (self.output.layout, &mut self.out);
        let is_first = std::mem::take(&mut self.is_first);
        if self.output.paragraphs && !is_first && starts_paragraph(sentence) {
            out.put(["\n"]);
        }
        match layout {
            FormLayout::Horizontal => {
                for (index, word) in sentence.words.iter().enumerate() {
                    let space = if index > 0 { " " } else { "" };
                    out.put([space, &word.form.replace(' ', "\u{a0}")]);
                }
            }
            FormLayout::Vertical => {
                for word in sentence.words {
                    out.put([&word.form, "\n"]);
                }
            }
            FormLayout::Sentences => {
                let mut space = "";
                for token in written_tokens(sentence) {
                    out.put([space, token.form]);
                    space = if token.has_space_after { " " } else { "" };
                }
            }
            FormLayout::Original => {
                for token in written_tokens(sentence) {
                    token.put_with_recorded_spaces(out);
                }
            }
        }
        if layout != FormLayout::Original {
            out.put(["\n"]);
        }
        Ok(())
    }
}

fn starts_paragraph(sentence: &InputSentence) -> bool {
    let rows = sentence.rows.iter();
    let mut comments = rows.filter_map(|row| row.cell(sentence.text, ID).strip_prefix('#'));
    let is_boundary = |text: &str| matches!(text.trim_start().get(..6), Some("newpar" | "newdoc"));
    sentence.starts_paragraph || comments.any(is_boundary)
}

/// A token as it was written. A multiword token counts as one token.
struct WrittenToken<'a> {
    form: &'a str,
    has_space_after: bool,
    /// Its MISC column, which is empty unless the input is CoNLL-U.
    misc: &'a str,
}

impl WrittenToken<'_> {
    /// Writes the token with the exact white space that UDPipe's tokenizer recorded in MISC.
    fn put_with_recorded_spaces(&self, out: &mut Rendered) {
        let recorded = |name| misc_value(self.misc, name);
        put_unescaped(recorded("SpacesBefore").unwrap_or_default(), out);
        match recorded("SpacesInToken") {
            None | Some("") => out.put([self.form]),
            Some(original) => put_unescaped(original, out),
        }
        let default = if self.has_space_after { " " } else { "" };
        put_unescaped(recorded("SpacesAfter").unwrap_or(default), out);
    }
}

fn written_tokens<'a>(sentence: &InputSentence<'a>) -> Vec<WrittenToken<'a>> {
    let text = sentence.text;
    if sentence.rows.is_empty() {
        let words = sentence.words.iter();
        return words
            .filter(|word| word.part != TokenPart::Later)
            .map(|word| WrittenToken {
                form: &text[word.span.clone()],
                has_space_after: word.spaced,
                misc: "",
            })
            .collect();
    }
    let (mut tokens, mut words_to_skip) = (Vec::new(), 0);
    for row in sentence.rows {
        match row.kind {
            RowKind::Comment | RowKind::EmptyNode => continue,
            RowKind::Word if words_to_skip > 0 => {
                words_to_skip -= 1;
                continue;
            }
            RowKind::Word => {}
            RowKind::Multiword(words) => words_to_skip = words,
        }
        let misc = row.cell(text, MISC);
        tokens.push(WrittenToken {
            form: row.cell(text, FORM),
            has_space_after: misc_value(misc, "SpaceAfter") != Some("No"),
            misc,
        });
    }
    tokens
}

fn misc_value<'a>(misc: &'a str, name: &str) -> Option<&'a str> {
    let mut items = misc.split('|');
    items.find_map(|item| item.strip_prefix(name)?.strip_prefix('='))
}

/// Decodes the escapes of `SpacesAfter` and related items. An unknown escape is left unchanged.
fn put_unescaped(escaped: &str, out: &mut Rendered) {
    let mut bytes = escaped.bytes();
    while let Some(byte) = bytes.next() {
        if byte != b'\\' {
            out.bytes.push(byte);
            continue;
        }
        match bytes.next() {
            Some(b's') => out.bytes.push(b' '),
            Some(b't') => out.bytes.push(b'\t'),
            Some(b'r') => out.bytes.push(b'\r'),
            Some(b'n') => out.bytes.push(b'\n'),
            Some(b'p') => out.bytes.push(b'|'),
            Some(b'\\') | None => out.bytes.push(b'\\'),
            Some(other) => out.bytes.extend([b'\\', other]),
        }
    }
}
