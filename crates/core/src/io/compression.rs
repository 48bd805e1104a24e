//! Compressed input, known by its first bytes and not by its name.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::foreign;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Layers of compression that are taken off. A web server may well gzip a file that is gzipped
/// already.
const MAX_LAYERS: usize = 4;

/// What a stream holds under its compression.
pub enum Content {
    Text,
    /// A zip archive, with the error for one that proves to be of no use.
    Zip(io::Error),
}

/// The text in a stream, or an error that says what else it holds.
pub fn unpack(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    match unpack_text_or_zip(stream)? {
        (stream, Content::Text) => Ok(stream),
        (_, Content::Zip(refusal)) => Err(refusal),
    }
}

/// As [`unpack`], but a zip archive passes too, since it may be a workbook.
pub fn unpack_text_or_zip(mut stream: Stream<'_>) -> io::Result<(Stream<'_>, Content)> {
    let refusal = |cause: String| io::Error::new(io::ErrorKind::InvalidData, cause);
    for _ in 0..=MAX_LAYERS {
        let (head, ended) = read_head(&mut stream)?;
        let described = foreign::describe(&head);
        let content = match described.map(|(what, advice)| format!("this is {what}: {advice}")) {
            None => Content::Text,
            Some(cause) if foreign::is_zip(&head) => Content::Zip(refusal(cause)),
            Some(cause) => return Err(refusal(cause)),
        };
        let method = Codec::of(&head);
        // A terminal that is read again after its end waits for more.
        let whole = Cursor::new(head).chain(if ended { Box::new(io::empty()) } else { stream });
        stream = match method {
            Some(Codec::Gzip) => Box::new(Unpacked(
                "gzip",
                Gzip(Some(GzDecoder::new(BufReader::new(whole)))),
            )),
            Some(Codec::Zstd) => Box::new(Unpacked(
                "zstd",
                Zstd {
                    packed: BufReader::new(whole),
                    frame: None,
                },
            )),
            None => return Ok((Box::new(whole), content)),
        };
    }
    Err(refusal(format!(
        "the data is compressed more than {MAX_LAYERS} times over: unpack it first"
    )))
}

enum Codec {
    Gzip,
    Zstd,
}

impl Codec {
    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }
}

/// Enough bytes to tell what a stream holds, and whether they are all of it.
fn read_head(stream: &mut Stream<'_>) -> io::Result<(Vec<u8>, bool)> {
    /// Bytes of a zip archive that are searched for the parts of a document.
    const ZIP_HEAD: usize = 16 << 10;
    let is_enough = |head: &[u8]| match foreign::is_zip(head) {
        true => head.len() >= ZIP_HEAD,
        // Whoever types a short line is waiting for the answer, so a line break ends the wait for
        // more bytes.
        false => head.len() >= foreign::HEAD || head.contains(&b'\n') || Codec::of(head).is_some(),
    };
    let (mut head, mut bytes) = (Vec::new(), [0; foreign::HEAD]);
    while !is_enough(&head) {
        match read_some(stream, &mut bytes)? {
            0 => return Ok((head, true)),
            length => head.extend(&bytes[..length]),
        }
    }
    Ok((head, false))
}

pub(crate) fn read_some(stream: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match stream.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Names the compression in a decoder's errors.
struct Unpacked<R>(&'static str, R);

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1
            .read(buffer)
            .map_err(|error| match error.raw_os_error() {
                Some(_) => error,
                None => io::Error::new(
                    error.kind(),
                    format!("the {} data is damaged or cut short: {error}", self.0),
                ),
            })
    }
}

/// Skips the zeros with which tapes and block devices fill a file up. Returns whether anything
/// follows them.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = packed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

/// The members of a gzip file, until it ends. `flate2`'s own reader of several takes padding for a
/// damaged one.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let goes_on = skip_padding(member.get_mut())?;
            self.0 = self
                .0
                .take()
                .filter(|_| goes_on)
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// `ruzstd`'s own reader stops after one frame and ignores checksums.
struct Zstd<R> {
    packed: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> Zstd<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        match frame.init(&mut self.packed) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                if io::copy(
                    &mut self.packed.by_ref().take(length.into()),
                    &mut io::sink(),
                )? < length.into()
                {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if !skip_padding(&mut self.packed)? {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            } else if !frame.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                frame
                    .decode_blocks(&mut self.packed, one)
                    .map_err(io::Error::other)?;
            } else if frame
                .get_checksum_from_data()
                .is_some_and(|sum| Some(sum) != frame.get_calculated_checksum())
            {
                return Err(io::Error::other("the checksum does not match"));
            } else {
                self.frame = None;
            }
        }
    }
}
