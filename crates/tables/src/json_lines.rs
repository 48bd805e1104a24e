//! Reading and writing JSON Lines. Each line is copied unchanged, except that new keys are inserted
//! before its closing brace.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::LazyLock;

use flexia_core::base::{Error, Result};
use flexia_core::io::{Chunks, MAX_LINE, Unit, is_blank};
use flexia_core::pipeline::LemmaLists;
use regex::{Captures, Regex};
use serde::de::{Deserialize, Deserializer, Visitor};
use serde_json::value::RawValue;

use super::columns::{added_name, folded_name, listed};
use super::lines::for_each_line;
use super::records::{RecordLayout, RecordReader, RecordRole, RecordWriter, Records};
use super::text_output::TextOutput;

/// The text of a JSON string. An unpaired surrogate, which truncated texts often end in, is read
/// as U+FFFD.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct JsonText<'a>(Cow<'a, str>);

impl<'de> Deserialize<'de> for JsonText<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(JsonTextVisitor)
    }
}

struct JsonTextVisitor;

impl<'de> Visitor<'de> for JsonTextVisitor {
    type Value = JsonText<'de>;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a string")
    }

    fn visit_borrowed_bytes<E>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Ok(JsonText(repaired(bytes)))
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        Ok(JsonText(repaired(bytes).into_owned().into()))
    }
}

fn repaired(bytes: &[u8]) -> Cow<'_, str> {
    /// `serde_json` encodes an unpaired surrogate as three bytes, each of which is invalid UTF-8.
    const SURROGATE: &str = "\u{fffd}\u{fffd}\u{fffd}";
    match simdutf8::basic::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => String::from_utf8_lossy(bytes)
            .replace(SURROGATE, "\u{fffd}")
            .into(),
    }
}

type JsonObject<'a> = BTreeMap<JsonText<'a>, &'a RawValue>;

/// Calls `each` with the object on a line. Python writes `NaN` and `Infinity`, which are not
/// valid JSON. They are read as null.
fn with_object<R>(line: &str, each: impl FnOnce(&JsonObject) -> R) -> serde_json::Result<R> {
    static STRING_OR_NAN: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"("(?:[^"\\]|\\.)*")|NaN|-?Infinity"#).expect("the pattern is valid")
    });
    // Concatenating files leaves byte-order marks at the starts of lines.
    let line = line.trim_start_matches('\u{feff}').trim_ascii_end();
    let error = match serde_json::from_str(line) {
        Ok(object) => return Ok(each(&object)),
        Err(error) => error,
    };
    let fix = |found: &Captures| found.get(1).map_or("null", |text| text.as_str()).to_owned();
    let fixed = STRING_OR_NAN.replace_all(line, fix);
    let object = serde_json::from_str(&fixed).map_err(|_| error)?;
    Ok(each(&object))
}

/// The member with exactly this key, or else the first whose folded key is the same.
fn member<'o>(object: &'o JsonObject, key: &str) -> Option<(&'o str, &'o RawValue)> {
    let mut members = object.iter().map(|(own, value)| (&*own.0, *value));
    members.clone().find(|(own, _)| *own == key).or_else(|| {
        let folded = folded_name(key);
        members.find(|(own, _)| folded_name(own) == folded)
    })
}

pub(super) struct JsonLinesReader {
    chunks: Chunks<'static>,
    /// The chunks that were read ahead to find the keys, each with the number of its first line.
    ahead: VecDeque<(u64, Vec<u8>)>,
    /// The requested keys, as the input spells them.
    keys: Vec<String>,
    layout: RecordLayout,
}

impl JsonLinesReader {
    /// Reads ahead until every key has been seen. A key that is not in the first 16 MiB is an error.
    pub fn new(mut chunks: Chunks<'static>, wanted: &[String]) -> Result<Self> {
        let name = chunks.name().to_owned();
        let mut found: Vec<Option<String>> = vec![None; wanted.len()];
        let (mut ahead, mut size, mut seen) = (VecDeque::new(), 0, BTreeSet::new());
        let (mut has_text, mut chunk) = (false, Vec::new());
        while found.contains(&None)
            && size <= MAX_LINE
            && let Some(first) = chunks.next(Unit::Line, &mut chunk)?
        {
            for line in String::from_utf8_lossy(&chunk).lines() {
                let note_keys = |object: &JsonObject| {
                    seen.extend(object.keys().map(|key| key.0.to_string()));
                    for (key, found) in wanted.iter().zip(&mut found) {
                        *found = found.take().or_else(|| Some(member(object, key)?.0.into()));
                    }
                };
                // A malformed line is reported later, when it is read as a record.
                with_object(line, note_keys).ok();
            }
            size += chunk.len();
            has_text |= !is_blank(&chunk);
            ahead.push_back((first, std::mem::take(&mut chunk)));
        }
        let mut keys = Vec::new();
        for (key, found) in wanted.iter().zip(found) {
            let cause = match found {
                Some(own) if keys.contains(&own) => continue,
                Some(own) => {
                    keys.push(own);
                    continue;
                }
                None if !has_text => continue,
                None if seen.is_empty() => "this is not JSON Lines: each line must be one whole \
                                           object. For a JSON array, use jq -c '.[]' first"
                    .into(),
                None => format!(
                    "there is no key {key:?}: the keys are {}",
                    listed(seen.iter().map(String::as_str))
                ),
            };
            return Err(Error::input(&name, cause));
        }
        let layout = RecordLayout {
            name,
            added: keys.iter().map(|key| added_name(key)).collect(),
            ..RecordLayout::default()
        };
        Ok(Self {
            chunks,
            ahead,
            keys,
            layout,
        })
    }

    fn add_line(&self, number: u64, line: &str, records: &mut Records) -> Result<()> {
        let fault = |cause: String| Error::at(&self.layout.name, number, cause);
        let mut add_texts = |object: &JsonObject| {
            for (key, added) in self.keys.iter().zip(&self.layout.added) {
                if object.contains_key(&JsonText(added.into())) {
                    let cause = format!("there is a key {added:?} already: rename or remove it");
                    return Err(fault(cause));
                }
                let value = member(object, key).map_or("null", |(_, value)| value.get());
                let text = match value.as_bytes() {
                    b"null" => None,
                    [b'"', ..] => serde_json::from_str(value).ok().map(|JsonText(text)| text),
                    [b'[' | b'{', ..] => {
                        let cause =
                            format!("the value of {key:?} is not text, so its lemmas are null");
                        records.faults.push(fault(cause));
                        None
                    }
                    _ => Some(value.into()),
                };
                records.add_text(text.as_deref());
            }
            Ok(())
        };
        match with_object(line, &mut add_texts) {
            Ok(added) => {
                added?;
                let before_brace = &line[..line.trim_ascii_end().len() - 1];
                let cut = before_brace.trim_ascii_end().len();
                records.add_record(number, RecordRole::Data, Some((line, cut)));
            }
            Err(error) => {
                if !is_blank(line.as_bytes()) {
                    let place = match error.is_data() {
                        true => String::new(),
                        false => format!(" (invalid at byte {})", error.column()),
                    };
                    let cause =
                        format!("the line is not a JSON object{place}, so it is copied unchanged");
                    records.faults.push(fault(cause));
                }
                records.add_record(number, RecordRole::Other, Some((line, 0)));
            }
        }
        Ok(())
    }
}

impl RecordReader for JsonLinesReader {
    fn layout(&self) -> &RecordLayout {
        &self.layout
    }

    fn read(&mut self, records: &mut Records) -> Result<()> {
        let (first, chunk) = match self.ahead.pop_front() {
            Some(ahead) => ahead,
            None => {
                let mut chunk = Vec::new();
                let first = self.chunks.next(Unit::Line, &mut chunk)?;
                (first.unwrap_or_default(), chunk)
            }
        };
        for_each_line(&chunk, &self.layout.name, first, |number, line| {
            self.add_line(number, line, records)
        })
    }
}

pub(super) struct JsonLinesWriter<'a> {
    output: TextOutput<'a>,
    keys: Vec<String>,
}

impl<'a> JsonLinesWriter<'a> {
    pub fn new(output: TextOutput<'a>) -> Self {
        Self {
            output,
            keys: Vec::new(),
        }
    }
}

fn put_string(text: &str, output: &mut TextOutput) {
    serde_json::to_writer(&mut output.pending, text).expect("writing to a vector cannot fail");
}

impl RecordWriter for JsonLinesWriter<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        self.keys.clone_from(&layout.added);
        Ok(())
    }

    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()> {
        let (output, mut lists) = (&mut self.output, lemmas.iter());
        for record in records.iter() {
            let (before, after) = records.source(record).unwrap_or_default();
            output.put(before);
            let mut comma = if before.ends_with('{') { "" } else { "," };
            let texts = records.presence(record).zip(&self.keys);
            for ((is_present, key), list) in texts.zip(&mut lists) {
                output.put(std::mem::replace(&mut comma, ","));
                put_string(key, output);
                output.put(if is_present { ":[" } else { ":null" });
                for (index, (lemma, _)) in list.words().enumerate() {
                    output.put(if index > 0 { "," } else { "" });
                    put_string(lemma, output);
                }
                output.put(if is_present { "]" } else { "" });
            }
            output.put(after);
        }
        output.flush()
    }

    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}
