//! Writing JSON Lines: an object for each sentence.

use super::render::{Predicted, Renderer};
use super::rendered::Rendered;
use crate::lexicon::Origin;
use crate::pipeline::input::sentence::InputSentence;
use crate::tagger::{Reading, Readings};

/// JSON allows these characters unescaped, but many programs treat them as line breaks.
const LINE_BREAKS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

impl Renderer<'_> {
    pub fn jsonl(
        &mut self,
        sentence: &InputSentence,
        tagged: Option<Readings>,
        out: &mut Rendered,
    ) {
        out.put(["{"]);
        if self.settings.name_inputs {
            put_field("\"file\":", &sentence.document.name, out);
            out.put([","]);
        }
        if let Some(id) = sentence.id() {
            put_field("\"id\":", &id, out);
        } else {
            out.put(["\"id\":\""]);
            out.put_sentence_number();
            out.put(["\""]);
        }
        put_field(",\"text\":", &sentence.written(), out);
        out.put([",\"words\":["]);
        for (index, word) in sentence.words.iter().enumerate() {
            if index > 0 {
                out.put([","]);
            }
            put_field("{\"form\":", &word.form, out);
            out.put([",\"start\":"]);
            out.put_number(self.offset(sentence.text, word.span.start));
            out.put([",\"end\":"]);
            out.put_number(self.offset(sentence.text, word.span.end));
            out.put([","]);
            let reading = tagged.and_then(|tagged| tagged.get(index));
            self.reading(reading.as_ref(), (sentence, tagged, index), out);
            if let Some(tagged) = tagged.filter(|_| self.has_alternatives) {
                out.put([",\"alternatives\":["]);
                for (rank, other) in tagged.alternatives(index).enumerate() {
                    out.put([if rank > 0 { ",{" } else { "{" }]);
                    self.reading(Some(&other), (sentence, Some(tagged), index), out);
                    out.put(["}"]);
                }
                out.put(["]"]);
            }
            out.put(["}"]);
        }
        out.put(["]}\n"]);
    }

    fn reading(
        &mut self,
        reading: Option<&Reading>,
        place: (&InputSentence, Option<Readings>, usize),
        out: &mut Rendered,
    ) {
        let Predicted {
            lemma,
            upos,
            xpos,
            feats,
        } = self.columns_at(reading, place);
        put_field("\"lemma\":", lemma, out);
        put_field(",\"upos\":", upos, out);
        if let Some(xpos) = xpos {
            put_field(",\"xpos\":", xpos, out);
        }
        put_field(",\"feats\":", feats, out);
        let origin = reading.map_or(Origin::Guess, Reading::origin);
        let is_guessed = origin == Origin::Guess;
        out.put([",\"origin\":\"", origin.as_str(), "\",\"guessed\":"]);
        out.put([if is_guessed { "true" } else { "false" }]);
        if let Some(probability) = reading.and_then(Reading::probability) {
            out.put([",\"confidence\":"]);
            out.put_probability(probability);
        }
    }
}

/// Writes the object for a malformed sentence, whose error is the last in `out.skipped`.
pub(crate) fn malformed(lines: &[u8], out: &mut Rendered) {
    let error = out.skipped.last().map(ToString::to_string);
    put_field("{\"error\":", &error.unwrap_or_default(), out);
    put_field(",\"source\":", &String::from_utf8_lossy(lines), out);
    out.put([",\"words\":[]}"]);
}

#[inline]
fn put_field(key: &str, value: &str, out: &mut Rendered) {
    // 0xc2 and 0xe2 start the `LINE_BREAKS`.
    let is_plain = |byte: u8| {
        (byte >= b' ') & (byte != b'"') & (byte != b'\\') & (byte != 0xc2) & (byte != 0xe2)
    };
    if value
        .bytes()
        .fold(true, |plain, byte| plain & is_plain(byte))
    {
        return out.put([key, "\"", value, "\""]);
    }
    let quoted = serde_json::Value::from(value).to_string();
    out.put([key, &escape_line_breaks(quoted)]);
}

/// Escapes the Unicode line breaks in JSON, so that every program reads it as one line.
pub fn escape_line_breaks(mut json: String) -> String {
    for line_break in LINE_BREAKS {
        if json.contains(line_break) {
            json = json.replace(line_break, &format!("\\u{:04x}", u32::from(line_break)));
        }
    }
    json
}
