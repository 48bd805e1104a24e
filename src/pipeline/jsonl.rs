//! Writing JSON Lines: an object for each sentence.

use super::render::{Columns, Rendered, Renderer, Sentence};
use crate::io::rows::{ID, Kind, comment_value};
use crate::lexicon::Origin;
use crate::tagger::{Reading, Readings};

impl Renderer<'_> {
    pub fn jsonl(&mut self, sentence: &Sentence, tagged: Option<Readings>, out: &mut Rendered) {
        let Sentence {
            document,
            text,
            rows,
            words,
            ..
        } = *sentence;
        let comments = || {
            rows.iter()
                .filter(|row| row.kind == Kind::Comment)
                .map(|row| row.cell(text, ID))
        };
        let comment = |key| comments().find_map(|comment| comment_value(comment, key));
        out.put(["{"]);
        if self.settings.name_inputs {
            put_field("\"file\":", &document.name, out);
            out.put([","]);
        }
        if let Some(id) = comment("sent_id") {
            put_field("\"id\":", id, out);
        } else {
            out.put(["\"id\":\""]);
            out.put_sentence_number();
            out.put(["\""]);
        }
        match (comment("text"), words) {
            (Some(text), _) => put_field(",\"text\":", text, out),
            (None, [first, ..]) if rows.is_empty() => {
                let span = first.span.start..words[words.len() - 1].span.end;
                put_field(",\"text\":", &text[span], out);
            }
            _ => put_field(
                ",\"text\":",
                &words
                    .iter()
                    .map(|word| word.form)
                    .collect::<Vec<_>>()
                    .join(" "),
                out,
            ),
        }
        out.put([",\"words\":["]);
        for (index, word) in words.iter().enumerate() {
            put_field(
                if index > 0 {
                    ",{\"form\":"
                } else {
                    "{\"form\":"
                },
                word.form,
                out,
            );
            for (name, at) in [
                (",\"start\":", word.span.start),
                (",\"end\":", word.span.end),
            ] {
                out.put([name]);
                out.put_number(self.offset(text, at));
            }
            out.put([","]);
            self.reading(
                tagged.and_then(|tagged| tagged.get(index)).as_ref(),
                (sentence, tagged, index),
                out,
            );
            if let Some(tagged) = tagged.filter(|_| self.settings.alternatives) {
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
        place: (&Sentence, Option<Readings>, usize),
        out: &mut Rendered,
    ) {
        let Columns {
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
        out.put([
            ",\"origin\":\"",
            origin.as_str(),
            "\",\"guessed\":",
            if origin == Origin::Guess {
                "true"
            } else {
                "false"
            },
        ]);
        if let Some(probability) = reading.and_then(Reading::probability) {
            out.put([",\"confidence\":"]);
            out.put_probability(probability);
        }
    }
}

/// The object for a sentence whose fault was the last to be skipped.
pub(super) fn broken(lines: &[u8], out: &mut Rendered) {
    let fault = out
        .skipped
        .last()
        .map(ToString::to_string)
        .unwrap_or_default();
    put_field("{\"error\":", &fault, out);
    put_field(",\"source\":", &String::from_utf8_lossy(lines), out);
    out.put([",\"words\":[]}"]);
}

#[inline]
fn put_field(key: &str, value: &str, out: &mut Rendered) {
    // 0xc2 and 0xe2 start U+0085, U+2028 and U+2029, at which many programs split lines.
    let is_plain = |byte: u8| {
        (byte >= b' ') & (byte != b'"') & (byte != b'\\') & (byte != 0xc2) & (byte != 0xe2)
    };
    if value
        .bytes()
        .fold(true, |plain, byte| plain & is_plain(byte))
    {
        return out.put([key, "\"", value, "\""]);
    }
    let mut quoted = serde_json::Value::from(value).to_string();
    for line_break in ['\u{85}', '\u{2028}', '\u{2029}']
        .into_iter()
        .filter(|&line_break| value.contains(line_break))
    {
        quoted = quoted.replace(line_break, &format!("\\u{:04x}", u32::from(line_break)));
    }
    out.put([key, &quoted]);
}
