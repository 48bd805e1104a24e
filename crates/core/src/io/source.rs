//! Decoding input to UTF-8. All commands read their text through this module.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::compression::{Stream, decompress, read_some};
use super::options::ReadOptions;
use super::text::count_lines;
use super::{encoding, returns};
use crate::base::{Error, Result};

/// The size of one read, in bytes.
const READ_SIZE: usize = 64 << 10;
/// The maximum number of bytes that are used to detect the encoding.
const MAX_SAMPLE_LENGTH: usize = 64 << 10;
/// How many bytes to wait for, unless a line ends sooner, before looking for a byte-order mark or
/// for UTF-16 without one.
const MIN_HEAD_LENGTH: usize = 64;

/// Opens a file, and returns its name for messages too. `-` is standard input.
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

/// A file or stream, decompressed and decoded.
///
/// UTF-8 is passed on without validation, and bytes that are invalid in another encoding become
/// `0xff`. A single UTF-8 check, on the thread that processes the text, therefore finds the line of
/// any invalid bytes. `\r\n` is kept, because character offsets count both.
pub(super) struct Source<'a> {
    pub name: String,
    stream: Stream<'a>,
    state: Decoding,
    hint: encoding::Hint,
    buffer: Vec<u8>,
    /// Read and not yet decoded.
    raw: Vec<u8>,
    is_at_end: bool,
    /// Whether lines end in a lone `\r`. `None` until the first lines have been read.
    bare_returns: Option<bool>,
    /// Whether the bytes are UTF-8 without a byte-order mark. `None` while they may yet be any
    /// encoding that extends ASCII.
    pub is_plain_utf8: Option<bool>,
}

impl<'a> Source<'a> {
    pub fn new(stream: impl Read + Send + 'a, name: &str, options: &ReadOptions) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            stream: decompress(Box::new(stream)).map_err(|error| Error::io(name, &error))?,
            state: Decoding::Start(options.encoding),
            hint: options.hint.clone(),
            buffer: vec![0; READ_SIZE],
            raw: Vec::new(),
            is_at_end: false,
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
            // If the text ends in CR, the next byte is needed to know whether LF follows.
            let limit = text.len() + returns::WINDOW;
            while text[start..].ends_with(b"\r") && text.len() < limit && self.decode(text)? {}
            returns::convert(&mut text[start..]);
        }
        Ok(text.len() > start)
    }

    /// Reads once more into `raw`.
    fn fill(&mut self) -> Result<bool> {
        if !self.is_at_end {
            let length = read_some(&mut self.stream, &mut self.buffer)
                .map_err(|error| Error::io(&self.name, &error))?;
            self.raw.extend_from_slice(&self.buffer[..length]);
            self.is_at_end = length == 0;
        }
        Ok(!self.is_at_end)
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
                transcode(decoder, &self.raw, self.is_at_end, text);
                self.raw.clear();
                if self.is_at_end {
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
        while self.raw.len() < MIN_HEAD_LENGTH && !self.raw.contains(&b'\n') && self.fill()? {}
        if self.raw.starts_with(b"\xff\xfe\0\0") || self.raw.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::input(
                &self.name,
                "the file is in UTF-32, which --encoding does not support: save it as UTF-8",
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

    /// Detects the encoding. `raw` must start with the first non-ASCII byte.
    fn detect(&mut self, line: u64) -> Result<()> {
        while self.raw.len() < MAX_SAMPLE_LENGTH && !self.raw.contains(&b'\n') && self.fill()? {}
        loop {
            let sample_length = self.raw.len().min(MAX_SAMPLE_LENGTH);
            let is_all = sample_length == MAX_SAMPLE_LENGTH || self.is_at_end;
            match self.hint.detect(&self.raw[..sample_length], is_all) {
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
                Err(_) => {
                    while self.raw.len() < MAX_SAMPLE_LENGTH.min(2 * sample_length)
                        && self.fill()?
                    {}
                }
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
