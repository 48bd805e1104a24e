//! UDPipe's `TokenRange`: where each token stands in the text, in characters.
//!
//! It is added in a pass of its own, so that the writer of CoNLL-U spends nothing on it.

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
    /// The bytes before, between and after the places of sentence numbers.
    pub(super) fn stretches(&self) -> impl Iterator<Item = &[u8]> {
        let places = self.numbers.iter().copied();
        let starts = std::iter::once(0).chain(places.clone());
        let ends = places.chain([self.bytes.len()]);
        starts.zip(ends).map(|(start, end)| &self.bytes[start..end])
    }
}

/// Copies the CoNLL-U that was made from a batch of running text, with the ranges in MISC.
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
    for (index, stretch) in conllu.stretches().enumerate() {
        if index > 0 {
            out.put_sentence_number();
        }
        for line in stretch.split_inclusive(|&byte| byte == b'\n') {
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
    /// For each row. The words of a multiword token have none, since the token's row has it.
    rows: Vec<Option<Range<u64>>>,
    /// How far the current text has been counted, and the characters of the input before there.
    counted: usize,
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
