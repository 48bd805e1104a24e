//! Decompressing input. The format is detected from the first bytes, not from the file name.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::foreign;

pub type Stream<'a> = Box<dyn Read + Send + 'a>;

/// The maximum number of nested compression layers. A web server may gzip a file that is already
/// gzipped.
const MAX_LAYERS: usize = 4;

/// What a stream contains once it is decompressed.
pub enum Content {
    Text,
    /// A zip archive, with the error to report if it turns out not to be a workbook.
    Zip(io::Error),
}

/// Decompresses a stream of text. For any other content, the error says what it is.
pub fn decompress(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    match decompress_text_or_zip(stream)? {
        (stream, Content::Text) => Ok(stream),
        (_, Content::Zip(refusal)) => Err(refusal),
    }
}

/// Like [`decompress`], but also accepts a zip archive, since it may be a workbook.
pub fn decompress_text_or_zip(mut stream: Stream<'_>) -> io::Result<(Stream<'_>, Content)> {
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
        // Reading a terminal again after its end of file would wait for more input.
        let whole = Cursor::new(head).chain(if ended { Box::new(io::empty()) } else { stream });
        stream = match method {
            Some(Codec::Gzip) => Box::new(NamedDecoder(
                "gzip",
                Gzip(Some(GzDecoder::new(BufReader::new(whole)))),
            )),
            Some(Codec::Zstd) => Box::new(NamedDecoder(
                "zstd",
                Zstd {
                    compressed: BufReader::new(whole),
                    frame: None,
                },
            )),
            None => return Ok((Box::new(whole), content)),
        };
    }
    Err(refusal(format!(
        "the data is compressed more than {MAX_LAYERS} times: decompress it first"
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

/// Reads enough bytes to detect the content. Also returns whether the stream has ended.
fn read_head(stream: &mut Stream<'_>) -> io::Result<(Vec<u8>, bool)> {
    /// How many bytes of a zip archive are searched for the file names of an office document.
    const ZIP_HEAD_LENGTH: usize = 16 << 10;
    let is_enough = |head: &[u8]| match foreign::is_zip(head) {
        true => head.len() >= ZIP_HEAD_LENGTH,
        // A user who types a short line expects an answer, so stop reading at a line break.
        false => {
            head.len() >= foreign::HEAD_LENGTH || head.contains(&b'\n') || Codec::of(head).is_some()
        }
    };
    let (mut head, mut bytes) = (Vec::new(), [0; foreign::HEAD_LENGTH]);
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

/// Wraps a decoder, and adds the name of the compression format to its errors.
struct NamedDecoder<R>(&'static str, R);

impl<R: Read> Read for NamedDecoder<R> {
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

/// Skips the zero bytes with which tapes and block devices pad a file. Returns whether any data
/// follows.
fn skip_padding(compressed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = compressed.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => compressed.consume(zeros),
        }
    }
}

/// Reads all members of a gzip file. `flate2`'s `MultiGzDecoder` is not used, because it reports
/// padding as a damaged member.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_padding(member.get_mut())?;
            self.0 = self
                .0
                .take()
                .filter(|_| has_more)
                .map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// `ruzstd`'s own reader stops after one frame and ignores checksums.
struct Zstd<R> {
    compressed: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> Zstd<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        match frame.init(&mut self.compressed) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                if io::copy(
                    &mut self.compressed.by_ref().take(length.into()),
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
                if !skip_padding(&mut self.compressed)? {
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
                    .decode_blocks(&mut self.compressed, one)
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
