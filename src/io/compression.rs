//! Compressed input, known by its first bytes and not by its name.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Files that would otherwise be taken for text in some code page.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"\xfd7zXZ\0", "xz data: unpack it first, only gzip and zstd are read"),
    (b"BZh91AY", "bzip2 data: unpack it first, only gzip and zstd are read"),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive: unpack it first, only gzip and zstd are read"),
    (b"PK\x03\x04", "a zip archive or an office document: save it as plain text"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an office document: save it as plain text"),
    (b"%PDF-", "a PDF document: save it as plain text"),
    (b"{\\rtf1", "an RTF document: save it as plain text"),
    (b"FLEXIA\0", "a Flexia model or dictionary, not text"),
];

pub(super) fn unpack(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let mut head = Vec::new();
    // Whoever types a short line is waiting for the answer, so a line break ends the wait for more bytes.
    while head.len() < 8 && !head.contains(&b'\n') {
        let mut bytes = [0; 8];
        match read_some(&mut stream, &mut bytes)? {
            0 => return Ok(Box::new(Cursor::new(head))),
            length => head.extend(&bytes[..length]),
        }
    }
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(io::Error::new(io::ErrorKind::InvalidData, format!("this is {what}")));
    }
    let whole = Cursor::new(head.clone()).chain(stream);
    Ok(match head[..] {
        [0x1f, 0x8b, ..] => Box::new(Unpacked("gzip", flate2::read::MultiGzDecoder::new(whole))),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Box::new(Unpacked("zstd", Zstd { packed: BufReader::new(whole), frame: None }))
        }
        _ => Box::new(whole),
    })
}

pub(super) fn read_some(stream: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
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
        self.1.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(error.kind(), format!("the {} data is damaged or cut short: {error}", self.0)),
        })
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
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())? < length.into() {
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
                if self.packed.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            } else if !frame.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                frame.decode_blocks(&mut self.packed, one).map_err(io::Error::other)?;
            } else if frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) {
                return Err(io::Error::other("the checksum does not match"));
            } else {
                self.frame = None;
            }
        }
    }
}
