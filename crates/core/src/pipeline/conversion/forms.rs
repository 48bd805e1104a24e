//! UDPipe's output formats that hold only the forms.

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
    /// A sentence on each line, words apart by spaces. A space in a word becomes a no-break one.
    Horizontal,
    /// A word on each line, and a blank line after each sentence.
    Vertical,
    /// A sentence on each line, tokens spaced as they were written.
    Sentences,
    /// Running text as it came, and other input as running text.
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
            FormLayout::Sentences | FormLayout::Original => {
                let tokens = spaced_tokens(sentence);
                for (index, &(form, spaced)) in tokens.iter().enumerate() {
                    let ends_line = layout == FormLayout::Sentences && index + 1 == tokens.len();
                    out.put([form, if spaced && !ends_line { " " } else { "" }]);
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
    let is_mark = |text: &str| matches!(text.split_whitespace().next(), Some("newpar" | "newdoc"));
    sentence.starts_paragraph || comments.any(is_mark)
}

/// Each token as it was written, and whether a space follows it.
fn spaced_tokens<'a>(sentence: &InputSentence<'a>) -> Vec<(&'a str, bool)> {
    let text = sentence.text;
    if sentence.rows.is_empty() {
        let words = sentence.words.iter();
        return words
            .filter(|word| word.part != TokenPart::Later)
            .map(|word| (&text[word.span.clone()], word.spaced))
            .collect();
    }
    let (mut tokens, mut covered) = (Vec::new(), 0);
    for row in sentence.rows {
        match row.kind {
            RowKind::Comment | RowKind::EmptyNode => continue,
            RowKind::Word if covered > 0 => {
                covered -= 1;
                continue;
            }
            RowKind::Word => {}
            RowKind::Multiword(words) => covered = words,
        }
        let mut misc = row.cell(text, MISC).split('|');
        let spaced = misc.all(|item| item != "SpaceAfter=No");
        tokens.push((row.cell(text, FORM), spaced));
    }
    tokens
}
