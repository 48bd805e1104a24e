//! The one place where bytes become UTF-8.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::compression::{Stream, read_some, unpack};
use super::options::ReadOptions;
use super::text::count_lines;
use super::{encoding, returns};
use crate::base::{Error, Result};

/// Bytes asked for in one read.
const READ: usize = 64 << 10;
/// The most bytes that are looked at to tell the encoding.
const SAMPLE: usize = 64 << 10;
/// The bytes that are awaited, short of a whole line, to find a byte-order mark or UTF-16 without
/// one.
const FIRST_BYTES: usize = 64;

/// A file's name for messages, and its bytes. `-` is standard input.
pub fn open(path: &Path) -> Result<(String, Box<dyn Read + Send>)> {
    if path == Path::new("-") {
        return Ok(("<stdin>".into(), Box::new(std::io::stdin())));
    }
    let file = std::fs::File::open(path).map_err(|error| Error::io(path.display(), &error))?;
    Ok((path.display().to_string(), Box::new(file)))
}

enum Decoding {
    /// Nothing is read yet. The user may have named an encoding.
    Start(Option<&'static Encoding>),
    /// Only ASCII so far, in this many lines.
    Ascii(u64),
    Utf8,
    Other(Decoder),
    End,
}

/// A file or stream, unpacked and decoded.
///
/// UTF-8 passes unchecked, and what another encoding cannot decode becomes the byte `0xff`. So a
/// single check, in whichever thread takes the text, finds the line of any damage. `\r\n` stays,
/// since offsets count it.
pub(super) struct Source<'a> {
    pub name: String,
    stream: Stream<'a>,
    state: Decoding,
    hint: encoding::Hint,
    buffer: Vec<u8>,
    /// Read and not yet decoded.
    raw: Vec<u8>,
    drained: bool,
    /// Whether lines end in `\r` alone, once the first lines have told.
    bare_returns: Option<bool>,
    /// Whether the bytes are UTF-8 without a byte-order mark. `None` while they may yet be any
    /// encoding that extends ASCII.
    pub is_plain_utf8: Option<bool>,
}

impl<'a> Source<'a> {
    pub fn new(stream: impl Read + Send + 'a, name: &str, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            stream: unpack(Box::new(stream)).map_err(|error| Error::io(name, &error))?,
            state: Decoding::Start(options.encoding),
            hint: options.hint.clone(),
            buffer: vec![0; READ],
            raw: Vec::new(),
            drained: false,
            bare_returns: None,
            is_plain_utf8: None,
        })
    }

    /// Appends the text that is ready, and waits only if there is none. Returns false at the end.
    pub fn read(&mut self, text: &mut Vec<u8>) -> Result<bool> {
        let start = text.len();
        while text.len() == start && self.decode(text)? {}
        if self.bare_returns.is_none()
            && let Some(first) = memchr::memchr2(b'\r', b'\n', &text[start..])
        {
            let mut ended = false;
            while self.bare_returns.is_none() {
                self.bare_returns = returns::end_lines(&text[start + first..], ended);
                ended = self.bare_returns.is_none() && !self.decode(text)?;
            }
        }
        if self.bare_returns == Some(true) {
            // Only the next byte tells whether a last return is alone.
            let most = text.len() + returns::WINDOW;
            while text[start..].ends_with(b"\r") && text.len() < most && self.decode(text)? {}
            returns::convert(&mut text[start..]);
        }
        Ok(text.len() > start)
    }

    /// Reads once more into `raw`.
    fn fill(&mut self) -> Result<bool> {
        if !self.drained {
            let length = read_some(&mut self.stream, &mut self.buffer)
                .map_err(|error| Error::io(&self.name, &error))?;
            self.raw.extend_from_slice(&self.buffer[..length]);
            self.drained = length == 0;
        }
        Ok(!self.drained)
    }

    /// Takes one step, which may append nothing. Returns false at the end.
    fn decode(&mut self, text: &mut Vec<u8>) -> Result<bool> {
        if self.raw.is_empty() {
            self.fill()?;
        }
        match &mut self.state {
            Decoding::End => return Ok(false),
            &mut Decoding::Start(named) => self.start(named)?,
            Decoding::Other(decoder) => {
                transcode(decoder, &self.raw, self.drained, text);
                self.raw.clear();
                if self.drained {
                    self.state = Decoding::End;
                }
            }
            _ if self.raw.is_empty() => self.state = Decoding::End,
            Decoding::Utf8 => text.append(&mut self.raw),
            Decoding::Ascii(lines) => match Encoding::ascii_valid_up_to(&self.raw) {
                0 => {
                    let line = *lines + 1;
                    self.detect(line)?;
                }
                ascii => {
                    *lines += count_lines(&self.raw[..ascii]);
                    text.extend(self.raw.drain(..ascii));
                }
            },
        }
        Ok(true)
    }

    fn start(&mut self, named: Option<&'static Encoding>) -> Result<()> {
        while self.raw.len() < FIRST_BYTES && !self.raw.contains(&b'\n') && self.fill()? {}
        if self.raw.starts_with(b"\xff\xfe\0\0") || self.raw.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::input(
                &self.name,
                "the file is in UTF-32, which no --encoding reads: save it as UTF-8",
            ));
        }
        let marked = Encoding::for_bom(&self.raw).map(|(encoding, mark)| {
            self.raw.drain(..mark);
            self.is_plain_utf8 = Some(false);
            encoding
        });
        let stated = marked.or(named);
        match stated.or_else(|| encoding::unmarked_utf16(&self.raw)) {
            Some(encoding) => self.choose(encoding),
            None => self.state = Decoding::Ascii(0),
        }
        Ok(())
    }

    /// Settles the encoding when `raw` starts with the first byte beyond ASCII.
    fn detect(&mut self, line: u64) -> Result<()> {
        while self.raw.len() < SAMPLE && !self.raw.contains(&b'\n') && self.fill()? {}
        loop {
            let judged = self.raw.len().min(SAMPLE);
            let is_all = judged == SAMPLE || self.drained;
            match self.hint.detect(&self.raw[..judged], is_all) {
                Ok(encoding) => {
                    self.choose(encoding);
                    return Ok(());
                }
                Err(guess) if is_all => {
                    let cause = format!(
                        "the text is not UTF-8 and its encoding is unclear, perhaps {}: name it with --encoding",
                        guess.name()
                    );
                    return Err(Error::at(&self.name, line, cause));
                }
                Err(_) => while self.raw.len() < SAMPLE.min(2 * judged) && self.fill()? {},
            }
        }
    }

    fn choose(&mut self, encoding: &'static Encoding) {
        self.is_plain_utf8.get_or_insert(encoding == UTF_8);
        self.state = if encoding == UTF_8 {
            Decoding::Utf8
        } else {
            Decoding::Other(encoding.new_decoder_without_bom_handling())
        };
    }
}

fn transcode(decoder: &mut Decoder, mut raw: &[u8], last: bool, text: &mut Vec<u8>) {
    let mut piece = [0; 4096];
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(raw, &mut piece, last);
        text.extend_from_slice(&piece[..written]);
        raw = &raw[read..];
        match result {
            DecoderResult::InputEmpty => return,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => text.push(0xff),
        }
    }
}
