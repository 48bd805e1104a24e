//! UDPipe's `TokenRange`: the position of each token in the text, in Unicode code points.
//!
//! The ranges are added in a second pass, so that they do not slow down ordinary CoNLL-U output.

use std::ops::Range;

use super::batches::StoredBatch;
use crate::base::Result;
use crate::pipeline::input::feed::count_characters;
use crate::pipeline::input::group::SentenceSink;
use crate::pipeline::input::parser::BatchParser;
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::output::rendered::Rendered;
use crate::segment::TokenPart;

impl Rendered {
    /// The output, split at each position where a sentence number has to be inserted.
    pub(super) fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        let positions = self.numbers.iter().map(|&(position, _)| position);
        let starts = std::iter::once(0).chain(positions.clone());
        let ends = positions.chain([self.bytes.len()]);
        starts.zip(ends).map(|(start, end)| &self.bytes[start..end])
    }
}

/// Copies the CoNLL-U output for a batch of running text, and adds each token's range to MISC.
pub(super) fn add_token_ranges(
    conllu: &Rendered,
    stored: &StoredBatch,
    parser: &mut BatchParser,
) -> Result<Rendered> {
    let mut sink = RangeSink::default();
    parser.parse(&stored.document, &stored.batch, &mut sink)?;
    let mut ranges = sink.rows.into_iter();
    let mut out = Rendered {
        words: conllu.words,
        ..Rendered::default()
    };
    for (index, chunk) in conllu.chunks().enumerate() {
        if index > 0 {
            out.put_sentence_number();
        }
        for line in chunk.split_inclusive(|&byte| byte == b'\n') {
            let is_row = line[0].is_ascii_digit();
            match is_row.then(|| ranges.next()).flatten().flatten() {
                Some(range) => put_row(line, range, &mut out),
                None => out.bytes.extend_from_slice(line),
            }
        }
    }
    Ok(out)
}

fn put_row(line: &[u8], range: Range<u64>, out: &mut Rendered) {
    let (row, separator) = match line.strip_suffix(b"\t_\n") {
        Some(without_misc) => (without_misc, "\t"),
        None => (line.trim_ascii_end(), "|"),
    };
    out.bytes.extend_from_slice(row);
    out.put([separator, "TokenRange="]);
    out.put_number(range.start);
    out.put([":"]);
    out.put_number(range.end);
    out.put(["\n"]);
}

#[derive(Default)]
struct RangeSink {
    /// The range for each output row. For a multiword token, the token's own row has the range and
    /// the rows of its words have none.
    rows: Vec<Option<Range<u64>>>,
    /// The byte offset in the current text up to which characters have been counted.
    counted: usize,
    /// The number of characters in the whole input before that offset.
    characters: u64,
}

impl RangeSink {
    fn advance(&mut self, text: &str, to: usize) -> u64 {
        self.characters += count_characters(&text.as_bytes()[self.counted..to]);
        self.counted = to;
        self.characters
    }
}

impl SentenceSink for RangeSink {
    fn sentence(&mut self, sentence: &InputSentence) -> Result<()> {
        if let Some(offset) = sentence.text_offset {
            (self.counted, self.characters) = (0, offset);
        }
        for word in sentence.words {
            if word.part != TokenPart::Later {
                let start = self.advance(sentence.text, word.span.start);
                let end = self.advance(sentence.text, word.span.end);
                self.rows.push(Some(start..end));
            }
            if word.part != TokenPart::Whole {
                self.rows.push(None);
            }
        }
        Ok(())
    }
}
