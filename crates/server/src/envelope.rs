//! Assembling the JSON of a response from converted batches.
//!
//! The worker threads do the JSON escaping, so joining the batches costs little more than a copy.

use std::io::{self, Write};

use flexia_core::pipeline::conversion::ConvertedBatch;
use serde::Serializer;
use serde_json::Value;
use serde_json::ser::Formatter;

use super::models::ServedModel;

/// A new chunk of the response is started once the current one has this many bytes.
const CHUNK_LENGTH: usize = 128 << 10;

/// The JSON structure around a result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Envelope {
    /// For `/process`: the output for the single input, as one string.
    Udpipe,
    /// For `/tag`: an array of sentences for each input. A sentence is the same object as in the
    /// JSON Lines output format.
    Sentences,
}

/// A batch as it will appear in the response, except that its sentence numbers are missing.
pub(super) struct EncodedBatch {
    /// The index of the input that it belongs to.
    input: usize,
    bytes: Vec<u8>,
    /// The positions in `bytes` where sentence numbers have to be inserted.
    numbers: Vec<usize>,
}

impl EncodedBatch {
    pub fn new(converted: &ConvertedBatch, input: usize, envelope: Envelope) -> Self {
        let mut bytes = Vec::with_capacity(converted.size() + converted.size() / 4);
        let mut numbers = Vec::new();
        for (index, chunk) in converted.chunks().enumerate() {
            if index > 0 {
                numbers.push(bytes.len());
            }
            match envelope {
                Envelope::Udpipe => put_escaped(chunk, &mut bytes),
                Envelope::Sentences => {
                    let in_array = |&byte: &u8| if byte == b'\n' { b',' } else { byte };
                    bytes.extend(chunk.iter().map(in_array));
                }
            }
        }
        Self {
            input,
            bytes,
            numbers,
        }
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }
}

/// Writes a JSON string without its quotes.
struct Unquoted;

impl Formatter for Unquoted {
    fn begin_string<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        Ok(())
    }

    fn end_string<W: Write + ?Sized>(&mut self, _: &mut W) -> io::Result<()> {
        Ok(())
    }
}

fn put_escaped(utf8: &[u8], out: &mut Vec<u8>) {
    let text = simdutf8::basic::from_utf8(utf8).expect("the pipeline writes UTF-8");
    let mut serializer = serde_json::Serializer::with_formatter(out, Unquoted);
    serializer
        .serialize_str(text)
        .expect("writing to a vector cannot fail");
}

/// Joins batches, which must be pushed in order, and numbers their sentences.
pub(super) struct EnvelopeWriter {
    envelope: Envelope,
    full_chunks: Vec<Vec<u8>>,
    chunk: Vec<u8>,
    /// Text to write before the first sentence. It is empty once it has been written.
    heading: &'static str,
    /// The number of inputs whose results have been started.
    inputs: usize,
    /// The number of sentences written for the current input.
    sentences: u64,
}

impl EnvelopeWriter {
    pub fn new(
        envelope: Envelope,
        served: &ServedModel,
        heading: &'static str,
        warning: Option<&str>,
    ) -> Self {
        let (name, credits) = (Value::from(&*served.name), &served.acknowledgements);
        let warning = warning.map(|text| format!(r#""warning":{},"#, Value::from(text)));
        let warning = warning.unwrap_or_default();
        let start = match envelope {
            Envelope::Udpipe => {
                format!(r#"{{"model":{name},{warning}"acknowledgements":{credits},"result":""#)
            }
            Envelope::Sentences => format!(r#"{{"model":{name},{warning}"results":["#),
        };
        Self {
            envelope,
            full_chunks: Vec::new(),
            chunk: start.into(),
            heading,
            inputs: 0,
            sentences: 0,
        }
    }

    pub fn push(&mut self, batch: &EncodedBatch) {
        if batch.bytes.is_empty() {
            return;
        }
        self.begin_inputs(batch.input + 1);
        if !self.heading.is_empty() {
            put_escaped(
                std::mem::take(&mut self.heading).as_bytes(),
                &mut self.chunk,
            );
        }
        if self.chunk.len() >= CHUNK_LENGTH {
            self.full_chunks.push(std::mem::take(&mut self.chunk));
        }
        // Reserve room for sentence numbers of up to eight digits.
        self.chunk
            .reserve(batch.bytes.len() + 8 * batch.numbers.len());
        let mut start = 0;
        for &position in &batch.numbers {
            self.sentences += 1;
            self.chunk.extend_from_slice(&batch.bytes[start..position]);
            write!(self.chunk, "{}", self.sentences).expect("writing to a vector cannot fail");
            start = position;
        }
        self.chunk.extend_from_slice(&batch.bytes[start..]);
    }

    /// Starts results until there are `inputs` of them. Any skipped input gets an empty result.
    fn begin_inputs(&mut self, inputs: usize) {
        while self.envelope == Envelope::Sentences && self.inputs < inputs {
            if self.inputs > 0 {
                self.close("]},");
            }
            self.chunk.extend_from_slice(br#"{"sentences":["#);
            (self.inputs, self.sentences) = (self.inputs + 1, 0);
        }
    }

    /// Closes an array, after removing the comma that follows its last item.
    fn close(&mut self, brackets: &str) {
        self.chunk.pop_if(|last| *last == b',');
        self.chunk.extend_from_slice(brackets.as_bytes());
    }

    /// Returns the body of the response in chunks. `inputs` is the number of inputs in the request.
    pub fn finish(mut self, inputs: usize) -> Vec<Vec<u8>> {
        self.begin_inputs(inputs);
        match self.envelope {
            Envelope::Udpipe => self.chunk.extend_from_slice(b"\"}\n"),
            Envelope::Sentences if inputs == 0 => self.close("]}\n"),
            Envelope::Sentences => self.close("]}]}\n"),
        }
        self.full_chunks.push(self.chunk);
        self.full_chunks
    }
}
