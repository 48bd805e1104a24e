//! Writing the vertical format, which CWB and Sketch Engine index: a word on each line, and XML
//! tags on lines of their own.

use super::render::Renderer;
use super::rendered::{RegionStart, Rendered};
use crate::base::tag::EMPTY;
use crate::io::column::{ID, MISC};
use crate::io::{RowKind, StructureLine};
use crate::pipeline::input::sentence::InputSentence;
use crate::segment::TokenPart;
use crate::tagger::Readings;

const GLUE: &str = "<g/>\n";

impl Renderer<'_> {
    pub fn vertical(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        if sentence.document.has_structure || sentence.structure().next().is_some() {
            return self.vertical_rows(sentence, tagged, out);
        } else if sentence.words.is_empty() {
            return;
        }
        start_regions(sentence, out);
        match sentence.id() {
            Some(id) => out.put([&start_tag("s", &id)]),
            None => out.put(["<s>\n"]),
        }
        let glued = glued_words(sentence);
        for (index, word) in sentence.words.iter().enumerate() {
            self.vertical_word((sentence, tagged, index), out);
            let next = sentence.words.get(index + 1);
            if next.is_none() {
                out.put(["</s>\n"]);
            }
            let ends_token = next.is_none_or(|next| next.part != TokenPart::Later);
            if ends_token && (!word.spaced || glued.binary_search(&index).is_ok()) {
                out.put([GLUE]);
            }
        }
    }

    /// Copies the structure lines of a vertical input, and adds none.
    fn vertical_rows(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        let (mut index, mut is_closed) = (0, false);
        for row in sentence.rows {
            if row.kind == RowKind::Word {
                self.vertical_word((sentence, tagged, index), out);
                (index, is_closed) = (index + 1, false);
            } else {
                let line = row.cell(sentence.text, ID);
                is_closed |= StructureLine::parse(line).is_some_and(|tag| tag.ends_region());
                out.put([line, "\n"]);
            }
        }
        // Nothing else would mark the end of this sentence.
        if index > 0 && !is_closed {
            out.put(["\n"]);
        }
    }

    fn vertical_word(
        &mut self,
        place: (&InputSentence, Option<Readings>, usize),
        out: &mut Rendered,
    ) {
        let (sentence, tagged, index) = place;
        let reading = tagged.and_then(|tagged| tagged.get(index));
        let columns = self.columns_at(reading.as_ref(), place);
        put_escaped(&sentence.words[index].form, out);
        for cell in [
            columns.upos,
            columns.lemma,
            columns.feats,
            columns.xpos.unwrap_or(EMPTY),
        ] {
            out.put(["\t"]);
            put_escaped(cell, out);
        }
        out.put(["\n"]);
    }
}

/// Records that a document or paragraph starts. Whether one must be closed first depends on the
/// earlier batches.
fn start_regions(sentence: &InputSentence, out: &mut Rendered) {
    let (document, at) = (sentence.document, out.bytes.len());
    let own = sentence.starts_document();
    if own.is_some() || out.regions.is_empty() {
        // Standard input is called `<stdin>`.
        let name = document.name.trim_matches(['<', '>']);
        let id = own.as_ref().and_then(Option::as_deref).unwrap_or(name);
        let start = RegionStart::Document {
            input: document.number,
            is_explicit: own.is_some(),
            tag: start_tag("doc", id),
        };
        out.regions.push((at, start));
    }
    if sentence.is_first_in_paragraph() {
        out.regions.push((at, RegionStart::Paragraph));
    }
}

/// The indices of the words that end a token with `SpaceAfter=No` in CoNLL-U, in order.
fn glued_words(sentence: &InputSentence) -> Vec<usize> {
    let (mut glued, mut words) = (Vec::new(), 0);
    for row in sentence.rows {
        let last = match row.kind {
            RowKind::Word => {
                words += 1;
                words - 1
            }
            RowKind::Multiword(length) => words + (length as usize).saturating_sub(1),
            RowKind::Comment | RowKind::EmptyNode => continue,
        };
        if row
            .cell(sentence.text, MISC)
            .split('|')
            .any(|item| item == "SpaceAfter=No")
        {
            glued.push(last);
        }
    }
    glued.sort_unstable();
    glued
}

fn start_tag(name: &str, id: &str) -> String {
    format!("<{name} id=\"{}\">\n", escaped(id).replace('"', "&quot;"))
}

#[inline]
fn put_escaped(text: &str, out: &mut Rendered) {
    let is_special = |byte: u8| (byte < b' ') | (byte == b'&') | (byte == b'<') | (byte == b'>');
    match text.bytes().fold(false, |any, byte| any | is_special(byte)) {
        true => out.put([&escaped(text)]),
        false => out.put([text]),
    }
}

fn escaped(text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace(char::is_control, "\u{fffd}");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
