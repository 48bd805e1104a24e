//! Putting converted batches into the JSON of an answer.
//!
//! The workers escape each batch, so that joining them takes little more than copying.

use std::io::{self, Write};

use flexia_core::pipeline::conversion::ConvertedBatch;
use serde::Serializer;
use serde_json::Value;
use serde_json::ser::Formatter;

use super::models::ServedModel;

/// A chunk of the answer ends once it is this long.
const CHUNK: usize = 128 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Envelope {
    /// UDPipe's: the output of the one input, as a string.
    Udpipe,
    /// For each input, an array of the objects of JSON Lines.
    Sentences,
}

/// A batch as it will stand in the answer, but for the numbers of its sentences.
pub(super) struct EncodedBatch {
    /// Which input it belongs to, from 0.
    input: usize,
    bytes: Vec<u8>,
    /// Places in `bytes` for sentence numbers.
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
        .expect("a vector takes any bytes");
}

/// Takes the batches in their order.
pub(super) struct EnvelopeWriter {
    envelope: Envelope,
    full_chunks: Vec<Vec<u8>>,
    chunk: Vec<u8>,
    /// Text to write before the first sentence. It is empty once it has been written.
    heading: &'static str,
    /// The inputs that have been begun.
    inputs: usize,
    /// Of the current input.
    sentences: u64,
}

impl EnvelopeWriter {
    pub fn new(envelope: Envelope, served: &ServedModel, heading: &'static str) -> Self {
        let (name, credits) = (Value::from(&*served.name), &served.acknowledgements);
        let start = match envelope {
            Envelope::Udpipe => {
                format!(r#"{{"model":{name},"acknowledgements":{credits},"result":""#)
            }
            Envelope::Sentences => format!(r#"{{"model":{name},"results":["#),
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
        if self.chunk.len() >= CHUNK {
            self.full_chunks.push(std::mem::take(&mut self.chunk));
        }
        // Room for numbers of up to eight digits.
        self.chunk
            .reserve(batch.bytes.len() + 8 * batch.numbers.len());
        let mut start = 0;
        for &place in &batch.numbers {
            self.sentences += 1;
            self.chunk.extend_from_slice(&batch.bytes[start..place]);
            write!(self.chunk, "{}", self.sentences).expect("a vector takes any bytes");
            start = place;
        }
        self.chunk.extend_from_slice(&batch.bytes[start..]);
    }

    /// Goes on to the last of so many inputs. Those on the way have no sentences.
    fn begin_inputs(&mut self, inputs: usize) {
        while self.envelope == Envelope::Sentences && self.inputs < inputs {
            if self.inputs > 0 {
                self.close("]},");
            }
            self.chunk.extend_from_slice(br#"{"sentences":["#);
            (self.inputs, self.sentences) = (self.inputs + 1, 0);
        }
    }

    /// Ends an array, whose last item has a comma too many.
    fn close(&mut self, brackets: &str) {
        self.chunk.pop_if(|last| *last == b',');
        self.chunk.extend_from_slice(brackets.as_bytes());
    }

    /// The answer to a request with so many inputs, in chunks.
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
