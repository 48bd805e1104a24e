//! Choosing the writer for a sentence, and the writers of the lemmas and MorphoRuEval formats.

use std::ops::Range;

use super::jsonl;
use super::render::{Predicted, Renderer, TYPICAL_WORD_LENGTH};
use super::rendered::Rendered;
use crate::base::tag::EMPTY;
use crate::io::{ColumnLayout, Format, fixed_heads};
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::options::OutputFormat;
use crate::tagger::Readings;

impl Renderer<'_> {
    /// Writes a sentence, with empty columns if it is not `tagged`.
    pub fn sentence(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        self.start(sentence);
        out.words += sentence.words.len() as u64;
        match self.settings.output {
            OutputFormat::Conllu if sentence.document.format == Format::Conllu => {
                let fixed_heads = fixed_heads(sentence.rows, sentence.text);
                let is_plain = sentence.layout.is_standard() && fixed_heads.is_empty();
                if is_plain && !self.settings.placeholder_tree {
                    self.conllu_rows(sentence, tagged, out);
                } else {
                    self.conllu_cells(sentence, tagged, &fixed_heads, out);
                }
            }
            OutputFormat::Vertical => self.vertical(sentence, tagged, out),
            _ if sentence.words.is_empty() => {}
            OutputFormat::Tsv => self.tsv(sentence, tagged, out),
            OutputFormat::Conllu => self.conllu_words(sentence, tagged, out),
            OutputFormat::Jsonl => self.jsonl(sentence, tagged, out),
            OutputFormat::Lemmas => self.lemmas(sentence, tagged, out),
            OutputFormat::MorphoRuEval => self.morphorueval(sentence, tagged, out),
        }
    }

    fn lemmas(&self, sentence: &InputSentence, tagged: Option<Readings>, out: &mut Rendered) {
        for (index, word) in sentence.words.iter().enumerate() {
            let lemma = tagged.as_ref().map(|tagged| self.lemma_span(tagged, index));
            let is_stated = |(text, span): &(&str, Range<usize>)| {
                text.as_bytes()[span.clone()] != *EMPTY.as_bytes()
            };
            let (text, span) = match lemma.filter(is_stated) {
                Some(lemma) => lemma,
                None if word.is_later_part => continue,
                None => (&*word.form, 0..word.form.len()),
            };
            out.put_span::<1>(" ", 0..usize::from(index > 0));
            out.put_span::<TYPICAL_WORD_LENGTH>(text, span);
        }
        out.put(["\n"]);
    }

    fn morphorueval(&self, sentence: &InputSentence, tagged: Option<Readings>, out: &mut Rendered) {
        for (index, word) in sentence.words.iter().enumerate() {
            let reading = tagged.and_then(|tagged| tagged.get(index));
            let Predicted {
                lemma, upos, feats, ..
            } = self.columns(reading.as_ref());
            out.put_number(index as u64 + 1);
            out.put(["\t", &word.form, "\t", lemma, "\t", upos, "\t", feats, "\n"]);
        }
        out.put(["\n"]);
    }

    /// Copies the lines of a malformed sentence, whose error is the last in `out.skipped`.
    pub fn malformed(&self, lines: &[u8], layout: &ColumnLayout, out: &mut Rendered) {
        match self.settings.output {
            OutputFormat::Conllu | OutputFormat::MorphoRuEval => {
                for line in lines.split_inclusive(|&byte| byte == b'\n') {
                    let without_feed = &line[..line.len() - 1];
                    let line = line.strip_suffix(b"\r\n").unwrap_or(without_feed);
                    self.conllu_line(line, layout, out);
                }
            }
            OutputFormat::Jsonl => jsonl::malformed(lines, out),
            // An empty line keeps the output aligned with the input.
            OutputFormat::Lemmas => {}
            // The parser passes on the words that it can find, to be written untagged.
            OutputFormat::Vertical | OutputFormat::Tsv => return,
        }
        out.put(["\n"]);
    }
}
