//! UDPipe's `horizontal` and `vertical` input formats, which list words that are already tokenized.
//!
//! Clients match the result to their own words by position, so words and paragraphs are delimited
//! by UDPipe's rules, and not by the more forgiving rules of `--input-format tokens`. Each batch is
//! rewritten as CoNLL-U without annotation, which the rest of the pipeline reads as usual.

use std::sync::Arc;

use crate::base::{Error, Result};
use crate::io::{Format, check_word_length, excerpt, is_blank, trim_line, utf8};
use crate::pipeline::input::feed::Batch;
use crate::pipeline::input::sentence::Document;
use crate::pipeline::output::rendered::Rendered;

/// What separates the words of a horizontal line.
const SEPARATORS: [char; 4] = [' ', '\t', '\r', '\n'];

/// How much of a word list has been read. It lets a batch be converted without the earlier ones.
#[derive(Clone, Copy, Default)]
pub(super) struct ListProgress {
    pub sentences: u64,
    /// The number of the last line that had a word.
    last_line: u64,
}

/// The largest unit that a line starts.
#[derive(Clone, Copy, PartialEq)]
enum LineStart {
    Word,
    Sentence,
    Paragraph,
}

impl ListProgress {
    /// Moves past a batch without converting it.
    pub fn skip(&mut self, format: Format, batch: &Batch) {
        let lines = batch.bytes.split_inclusive(|&byte| byte == b'\n');
        for (line, number) in lines.zip(batch.line..) {
            self.read_line(format, line, number);
        }
    }

    /// Moves past a line. Returns `None` if the line has no word.
    fn read_line(&mut self, format: Format, line: &[u8], number: u64) -> Option<LineStart> {
        let is_vertical = format == Format::Vertical;
        // In the horizontal format, even a no-break space on its own is a word.
        let has_no_word = || horizontal_words(&String::from_utf8_lossy(line)).count() == 0;
        if is_blank(line) && (is_vertical || has_no_word()) {
            return None;
        }
        let blank_lines = number - std::mem::replace(&mut self.last_line, number) - 1;
        let start = match (is_vertical, blank_lines) {
            _ if self.sentences == 0 => LineStart::Paragraph,
            (true, 0) => LineStart::Word,
            (true, 1) | (false, 0) => LineStart::Sentence,
            _ => LineStart::Paragraph,
        };
        self.sentences += u64::from(start != LineStart::Word);
        Some(start)
    }

    /// Rewrites the batch that starts at this point as CoNLL-U.
    pub fn convert(mut self, document: &Document, batch: &Batch) -> Result<(Arc<Document>, Batch)> {
        let (name, format) = (&document.name, document.format);
        let text = utf8(&batch.bytes, name, batch.line)?;
        let (mut out, mut words) = (Rendered::default(), Vec::new());
        for (line, number) in text.split_inclusive('\n').zip(batch.line..) {
            let Some(start) = self.read_line(format, line.as_bytes(), number) else {
                continue;
            };
            if start != LineStart::Word {
                put_words(&words, format, &mut out);
                words.clear();
                if start == LineStart::Paragraph {
                    out.put(["# newpar\n"]);
                }
                out.put(["# sent_id = "]);
                out.put_number(self.sentences);
            }
            let first = words.len();
            match format {
                Format::Vertical => words.push(vertical_word(line)),
                _ => words.extend(horizontal_words(line)),
            }
            let checked = words[first..].iter().try_for_each(|word| check_word(word));
            checked.map_err(|cause| Error::at(name, number, cause))?;
        }
        put_words(&words, format, &mut out);
        let document = Document {
            name: name.clone(),
            format: Format::Conllu,
            number: document.number,
            has_structure: false,
        };
        let batch = Batch {
            bytes: out.bytes,
            line: batch.line,
            ..Batch::default()
        };
        Ok((Arc::new(document), batch))
    }
}

fn horizontal_words(line: &str) -> impl Iterator<Item = &str> {
    let pieces = trim_line(line).split(SEPARATORS);
    pieces.filter(|piece| !piece.is_empty())
}

/// The first column of a line, without the spaces that editors leave around it.
fn vertical_word(line: &str) -> &str {
    let line = trim_line(line).trim_start();
    line.split('\t').next().unwrap_or(line).trim_end()
}

fn check_word(word: &str) -> Result<(), String> {
    if word.contains('\r') {
        return Err(format!("the word contains a line break: {}", excerpt(word)));
    }
    check_word_length(word.len())
}

/// Completes a sentence whose `sent_id` has just been written.
fn put_words(words: &[&str], format: Format, out: &mut Rendered) {
    if words.is_empty() {
        return;
    }
    // The horizontal format writes a space inside a word as a no-break space.
    let put_form = |word: &str, out: &mut Rendered| match format {
        Format::Tokens if word.contains('\u{a0}') => out.put([&word.replace('\u{a0}', " ")]),
        _ => out.put([word]),
    };
    out.put(["\n# text ="]);
    for word in words {
        out.put([" "]);
        put_form(word, out);
    }
    out.put(["\n"]);
    for (word, id) in words.iter().zip(1..) {
        out.put_number(id);
        out.put(["\t"]);
        put_form(word, out);
        out.put(["\t_\t_\t_\t_\t_\t_\t_\t_\n"]);
    }
    out.put(["\n"]);
}
