//! The zip archive of a workbook that is being written. A zip writer seeks back to fill in the size
//! of each part, so the archive is built in a temporary file and then copied to the output.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, OnceLock};

use flexia_core::base::{Error, Result};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// The Deflate level. At higher levels, compressing would take longer than lemmatizing.
const COMPRESSION_LEVEL: i64 = 2;
pub(super) const BUFFER_LENGTH: usize = 64 << 10;

pub(super) fn part_options() -> SimpleFileOptions {
    SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(COMPRESSION_LEVEL))
}

/// A temporary file that records its first error and from then on discards what is written.
///
/// The zip writer must not see the error. It would report it in the same way as damage in the input
/// workbook, and would print it again when dropped.
pub(super) struct ScratchFile {
    file: File,
    position: u64,
    length: u64,
    failure: Arc<OnceLock<io::Error>>,
}

impl ScratchFile {
    fn attempt(&mut self, action: impl FnOnce(&mut File) -> io::Result<()>) {
        if self.failure.get().is_none()
            && let Err(error) = action(&mut self.file)
        {
            self.failure.get_or_init(|| error);
        }
    }
}

impl Write for ScratchFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|file| file.write_all(bytes));
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for ScratchFile {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
        };
        self.attempt(|file| file.seek(SeekFrom::Start(position)).map(drop));
        self.position = position;
        Ok(position)
    }
}

pub(super) struct ScratchArchive<'a> {
    stream: &'a mut (dyn Write + Send),
    /// The name of the output in messages.
    pub name: &'a str,
    /// `None` once the archive is finished.
    zip: Option<ZipWriter<ScratchFile>>,
    failure: Arc<OnceLock<io::Error>>,
}

impl<'a> ScratchArchive<'a> {
    pub fn new(stream: &'a mut (dyn Write + Send), name: &'a str) -> Result<Self> {
        let failure = Arc::<OnceLock<_>>::default();
        let scratch = ScratchFile {
            file: tempfile::tempfile().map_err(|error| folder_error(&error))?,
            position: 0,
            length: 0,
            failure: failure.clone(),
        };
        Ok(Self {
            stream,
            name,
            zip: Some(ZipWriter::new(scratch)),
            failure,
        })
    }

    pub fn zip(&mut self) -> io::Result<&mut ZipWriter<ScratchFile>> {
        self.zip.as_mut().ok_or(io::ErrorKind::BrokenPipe.into())
    }

    /// Fails if the temporary file could not be written.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map(folder_error).map_or(Ok(()), Err)
    }

    /// Completes the archive and copies it to the output.
    pub fn finish(&mut self) -> Result<()> {
        let Some(zip) = self.zip.take() else {
            return Ok(());
        };
        let finished = zip.finish();
        self.check()?;
        let mut file = finished
            .map_err(|error| Error::input(self.name, error))?
            .file;
        file.rewind().map_err(|error| folder_error(&error))?;
        let mut buffer = vec![0; BUFFER_LENGTH];
        loop {
            let length = file
                .read(&mut buffer)
                .map_err(|error| folder_error(&error))?;
            if length == 0 {
                return Ok(());
            }
            let written = self.stream.write_all(&buffer[..length]);
            written.map_err(|error| Error::io(self.name, &error))?;
        }
    }
}

fn folder_error(error: &io::Error) -> Error {
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let cause = format!(
        "cannot build the workbook in this temporary folder: {error}. \
         Free some space there, or set {variable} to another folder"
    );
    Error::io(
        tempfile::env::temp_dir().display(),
        &io::Error::new(error.kind(), cause),
    )
}
