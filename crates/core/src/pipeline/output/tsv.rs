//! Writing a table with a word on each row, for a spreadsheet.

use super::render::Renderer;
use super::rendered::Rendered;
use crate::base::tag::EMPTY;
use crate::io::{BYTE_ORDER_MARK, WORD_TABLE_HEADER, formula_guard};
use crate::pipeline::input::sentence::InputSentence;
use crate::pipeline::options::StreamOptions;
use crate::tagger::{Options, Reading, Readings};

pub(crate) fn header(settings: &StreamOptions, options: &Options) -> String {
    let part = |is_wanted: bool, text| if is_wanted { text } else { "" };
    [
        part(settings.byte_order_mark, BYTE_ORDER_MARK),
        part(settings.name_inputs, "file\t"),
        WORD_TABLE_HEADER,
        part(options.needs_marginals(), "\tconfidence"),
        "\n",
    ]
    .concat()
}

impl Renderer<'_> {
    pub fn tsv(&mut self, sentence: &InputSentence, tagged: Option<Readings>, out: &mut Rendered) {
        let id = sentence.id();
        for (index, word) in sentence.words.iter().enumerate() {
            if self.settings.name_inputs {
                put_cell(&sentence.document.name, out);
                out.put(["\t"]);
            }
            match &id {
                Some(id) => put_cell(id, out),
                None if index == 0 => out.put_sentence_number(),
                None => out.repeat_sentence_number(),
            }
            out.put(["\t"]);
            out.put_number(index as u64 + 1);
            out.put(["\t"]);
            put_cell(&word.form, out);
            let reading = tagged.and_then(|tagged| tagged.get(index));
            let columns = self.columns_at(reading.as_ref(), (sentence, tagged, index));
            for cell in [
                columns.lemma,
                columns.upos,
                columns.xpos.unwrap_or(EMPTY),
                columns.feats,
            ] {
                out.put(["\t"]);
                put_cell(if cell == EMPTY { "" } else { cell }, out);
            }
            if self.has_probabilities {
                out.put(["\t"]);
                if let Some(probability) = reading.as_ref().and_then(Reading::probability) {
                    out.put_probability(probability);
                }
            }
            out.put(["\n"]);
        }
    }
}

/// Writes a cell so that it is neither taken for a formula nor opens a quotation.
#[inline]
fn put_cell(text: &str, out: &mut Rendered) {
    let is_special = |byte: u8| (byte < b' ') | (byte == b'"');
    match text.bytes().fold(false, |any, byte| any | is_special(byte)) {
        true => out.put(["\"", formula_guard(text), &text.replace('"', "\"\""), "\""]),
        false => out.put([formula_guard(text), text]),
    }
}
