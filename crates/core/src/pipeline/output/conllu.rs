//! Writing CoNLL-U.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::render::{PUNCT, Predicted, Renderer, TYPICAL_WORD_LENGTH};
use super::rendered::Rendered;
use crate::base::tag::{EMPTY, features};
use crate::io::RowKind;
use crate::io::column::{FORM, HEAD, ID, MISC, XPOS};
use crate::pipeline::input::sentence::InputSentence;
use crate::segment::{TokenPart, is_space};
use crate::tagger::{Given, Reading, Readings};

impl Renderer<'_> {
    /// Copies a sentence of CoNLL-U with its predicted columns replaced.
    pub fn conllu_rows(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        let (text, mut index) = (sentence.text, 0);
        for row in sentence.rows {
            match row.kind {
                RowKind::Comment => out.put([row.cell(text, ID)]),
                RowKind::Multiword(_) | RowKind::EmptyNode => out.put([&text[row.span(ID, MISC)]]),
                RowKind::Word => {
                    out.put_span::<TYPICAL_WORD_LENGTH>(text, row.span(ID, FORM));
                    let lacks_xpos = text.as_bytes()[row.span(XPOS, XPOS)] == *EMPTY.as_bytes();
                    if !(lacks_xpos && self.put_model_columns(tagged.as_ref(), index, out)) {
                        let old = row.cell(text, XPOS);
                        let keeps_old = self.settings.keep
                            && !lacks_xpos
                            && !Given::is_guess(row.cell(text, MISC));
                        let reading = tagged.and_then(|tagged| tagged.get(index));
                        let columns = self.columns_at(reading.as_ref(), (sentence, tagged, index));
                        let xpos = columns.xpos.filter(|_| !keeps_old).unwrap_or(old);
                        put_predicted(&columns, xpos, out);
                    }
                    out.put(["\t"]);
                    if self.adds_to_misc() {
                        out.put([&text[row.span(HEAD, MISC - 1)], "\t"]);
                        self.misc(row.cell(text, MISC), tagged, index, out);
                    } else {
                        out.put_span::<TYPICAL_WORD_LENGTH>(text, row.span(HEAD, MISC));
                    }
                    index += 1;
                }
            }
            out.put(["\n"]);
        }
        out.put(["\n"]);
    }

    /// Writes a sentence whose input format was not CoNLL-U.
    pub fn conllu_words(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        let InputSentence {
            document,
            text,
            words,
            ..
        } = *sentence;
        let own_document = sentence.starts_document();
        let newdoc = |id: &str| format!("# newdoc id = {}\n", id.replace(is_space, "_"));
        if self.settings.name_inputs && out.heading.is_none() {
            let heading = own_document.is_none().then(|| newdoc(&document.name));
            out.heading = Some((document.number, heading.unwrap_or_default()));
        }
        if let Some(id) = own_document {
            out.put([&id.map_or("# newdoc\n".into(), |id| newdoc(&id))]);
        }
        let start = out.bytes.len();
        if sentence.is_first_in_paragraph() {
            out.put(["# newpar\n"]);
        }
        out.put(["# sent_id = "]);
        out.put_sentence_number();
        out.put(["\n# text ="]);
        let mut spaced = true;
        for word in words.iter().filter(|word| word.part != TokenPart::Later) {
            out.put_span::<1>(" ", 0..usize::from(spaced));
            match &word.form {
                // The input has the word with an entity.
                Cow::Owned(form) if word.part == TokenPart::Whole => out.put([form]),
                _ => out.put_span::<TYPICAL_WORD_LENGTH>(text, word.span.clone()),
            }
            spaced = word.spaced;
        }
        out.put(["\n"]);
        let may_be_decomposed = has_rare_characters(&out.bytes[start..]);

        for (index, word) in words.iter().enumerate() {
            let space = if word.spaced { EMPTY } else { "SpaceAfter=No" };
            if let TokenPart::First(length) = word.part {
                out.put_number(index as u64 + 1);
                out.put(["-"]);
                out.put_number(index as u64 + u64::from(length));
                out.put([
                    "\t",
                    &text[word.span.clone()],
                    "\t_\t_\t_\t_\t_\t_\t_\t",
                    space,
                    "\n",
                ]);
            }
            let is_punctuation = || {
                let reading = tagged.and_then(|tagged| tagged.get(index));
                reading.is_some_and(|reading| reading.upos() == PUNCT)
            };
            let syntax = match (self.settings.placeholder_tree, index) {
                (false, _) => "\t_\t_\t_\t",
                (true, 0) => "\t0\troot\t_\t",
                (true, _) if is_punctuation() => "\t1\tpunct\t_\t",
                (true, _) => "\t1\tdep\t_\t",
            };
            out.put_number(index as u64 + 1);
            out.put(["\t", &word.form]);
            if !self.put_model_columns(tagged.as_ref(), index, out) {
                let reading = tagged.and_then(|tagged| tagged.get(index));
                let columns = self.columns_at(reading.as_ref(), (sentence, tagged, index));
                put_predicted(&columns, columns.xpos.unwrap_or(EMPTY), out);
            }
            out.put([syntax]);
            let misc = if word.part == TokenPart::Whole {
                space
            } else {
                EMPTY
            };
            if self.adds_to_misc() {
                self.misc(misc, tagged, index, out);
            } else {
                out.put([misc]);
            }
            out.put(["\n"]);
        }
        out.put(["\n"]);
        if may_be_decomposed {
            // CoNLL-U must be in NFC. Normalizing cannot move the recorded position of the sentence
            // number, since only ASCII precedes it.
            let composed: String = String::from_utf8_lossy(&out.bytes[start..]).nfc().collect();
            out.bytes.truncate(start);
            out.put([&composed]);
        }
    }

    pub fn adds_to_misc(&self) -> bool {
        self.has_probabilities
    }

    /// Writes the MISC column, replacing the confidence and alternatives of an earlier run.
    pub fn misc(&mut self, old: &str, tagged: Option<Readings>, index: usize, out: &mut Rendered) {
        let start = out.bytes.len();
        let separator = |out: &Rendered| if out.bytes.len() > start { "|" } else { "" };
        let is_stale =
            |item: &str| item.starts_with("Confidence=") || item.starts_with("Alternatives=");
        for item in old
            .split('|')
            .filter(|item| old != EMPTY && !is_stale(item))
        {
            out.put([separator(out), item]);
        }
        if let Some(probability) = tagged.and_then(|tagged| tagged.get(index)?.probability()) {
            out.put([separator(out), "Confidence="]);
            out.put_probability(probability);
        }
        let others = tagged
            .filter(|_| self.has_alternatives)
            .into_iter()
            .flat_map(|tagged| tagged.alternatives(index));
        for (rank, other) in others.enumerate() {
            out.put(if rank == 0 {
                [separator(out), "Alternatives="]
            } else {
                [";", ""]
            });
            self.alternative(&other, out);
        }
        if out.bytes.len() == start {
            out.put([EMPTY]);
        }
    }

    /// `lemma/UPOS/Name:Value+Name:Value/probability`.
    fn alternative(&mut self, reading: &Reading, out: &mut Rendered) {
        let Predicted {
            lemma, upos, feats, ..
        } = self.columns(Some(reading));
        for column in [lemma, upos] {
            put_escaped(column, out);
            out.put(["/"]);
        }
        for (number, (name, value)) in features(feats).enumerate() {
            out.put([if number > 0 { "+" } else { "" }]);
            put_escaped(name, out);
            out.put([":"]);
            put_escaped(value, out);
        }
        out.put([if feats == EMPTY { "_/" } else { "/" }]);
        out.put_probability(reading.probability().unwrap_or(0.0));
    }
}

/// Writes the columns from LEMMA to FEATS, each after a tab.
#[inline(always)]
fn put_predicted(columns: &Predicted, xpos: &str, out: &mut Rendered) {
    out.put(["\t", columns.lemma, "\t", columns.upos]);
    out.put(["\t", xpos, "\t", columns.feats]);
}

/// Percent-encodes the characters that separate MISC items or the parts of an alternative.
fn put_escaped(text: &str, out: &mut Rendered) {
    for byte in text.bytes() {
        if b"%|=;/+: ".contains(&byte) {
            out.put([&format!("%{byte:02X}")]);
        } else {
            out.bytes.push(byte);
        }
    }
}

/// False if every character is below U+0300, basic Cyrillic or general punctuation, none of which
/// NFC changes.
fn has_rare_characters(utf8: &[u8]) -> bool {
    let is_rare = |lead: u8, next: u8| {
        (lead >= 0xcc) & (lead & 0xfe != 0xd0) & !((lead == 0xe2) & (next == 0x80))
    };
    utf8.iter()
        .zip(&utf8[1..])
        .fold(false, |found, (&lead, &next)| found | is_rare(lead, next))
}
