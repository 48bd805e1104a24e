//! Atomic output: a file is either replaced completely or left unchanged.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::partial_file::PartialFile;
use crate::base::{Error, Result};

/// An unbuffered file that gets its name only on [`Output::commit`], so it may replace a file that
/// is being read.
///
/// Standard output (`-`), pipes and devices cannot be replaced, so they are written directly.
pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout(io::Stdout),
    Device(File),
    Temporary {
        file: File,
        temporary: PartialFile,
        target: PathBuf,
        /// Present only when an existing file is replaced, since only then is the new file synced.
        write_back: Option<WriteBack>,
    },
}

/// Starts writing a file to disk while it grows, so that the final sync is short.
#[derive(Default)]
struct WriteBack {
    written: u64,
    sent: u64,
}

impl WriteBack {
    /// The number of bytes that are sent at once. It is a multiple of the page size, so no page is
    /// written twice.
    const STEP: u64 = 2 << 20;

    fn add(&mut self, file: &File, length: usize) {
        self.written += length as u64;
        let end = self.written - self.written % Self::STEP;
        if end > self.sent {
            start_writing(file, std::mem::replace(&mut self.sent, end)..end);
        }
    }
}

/// On this advice, Linux starts to write the range's dirty pages and does not wait for them.
#[cfg(target_os = "linux")]
fn start_writing(file: &File, bytes: Range<u64>) {
    use rustix::fs::{Advice, fadvise};
    let length = std::num::NonZeroU64::new(bytes.end - bytes.start);
    // `commit` reports a failure to write.
    fadvise(file, bytes.start, length, Advice::DontNeed).ok();
}

#[cfg(not(target_os = "linux"))]
fn start_writing(_: &File, _: Range<u64>) {}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self {
                name: "<stdout>".into(),
                sink: Sink::Stdout(io::stdout()),
            });
        }
        let name = path.display().to_string();
        Ok(Self {
            sink: open(path).map_err(|error| Error::io(&name, &error))?,
            name,
        })
    }

    /// The name of this output in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The temporary path of a file that is not yet committed.
    pub(super) fn partial_path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::Temporary { temporary, .. } => Some(temporary.path()),
            _ => None,
        }
    }

    /// Gives the file its final name. If the output is dropped instead, the old file is unchanged.
    pub fn commit(self) -> Result<()> {
        let committed = match self.sink {
            Sink::Stdout(mut stdout) => stdout.flush(),
            Sink::Device(_) => Ok(()),
            Sink::Temporary {
                file,
                temporary,
                target,
                write_back,
            } => {
                // Some file systems report a full disk only on sync. That is worth waiting for when
                // an existing file could be lost.
                let synced = write_back.map_or(Ok(()), |_| file.sync_data());
                drop(file);
                synced.and_then(|()| temporary.rename_to(&target))
            }
        };
        committed.map_err(|error| Error::io(&self.name, &error))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stdout(stdout) => stdout,
            Sink::Device(file) | Sink::Temporary { file, .. } => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.writer().write(bytes)?;
        if let Sink::Temporary {
            file,
            write_back: Some(write_back),
            ..
        } = &mut self.sink
        {
            write_back.add(file, length);
        }
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

fn open(path: &Path) -> io::Result<Sink> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        found => found.ok(),
    };
    let is_regular = old.as_ref().is_none_or(fs::Metadata::is_file);
    let Some(target) = resolve_links(path).filter(|_| is_regular) else {
        return OpenOptions::new().append(true).open(path).map(Sink::Device);
    };
    // Renaming would bypass the file's write protection, so check that it can be written.
    let old = old.map(|_| OpenOptions::new().write(true).open(&target));
    let old = old.transpose()?;
    let name = format!(
        ".flexia-{}-{:08x}.tmp",
        std::process::id(),
        fastrand::u32(..)
    );
    let (file, temporary) = PartialFile::create(&target.with_file_name(name), old.as_ref())?;
    Ok(Sink::Temporary {
        file,
        temporary,
        target,
        write_back: old.map(|_| WriteBack::default()),
    })
}

/// Follows symbolic links to a file, which need not exist. Returns `None` for an open descriptor
/// such as `/dev/stdout`.
pub(crate) fn resolve_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..64 {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            break;
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent()?.join(target),
            Err(_) => return Some(path),
        }
    }
    None
}

/// Writes a whole file through [`Output`].
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut output = Output::create(path)?;
    output
        .write_all(bytes)
        .map_err(|error| Error::io(output.name(), &error))?;
    output.commit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write_atomically(&path, b"old").unwrap();
        let mut output = Output::create(&path).unwrap();
        output.write_all(b"new").unwrap();
        drop(output);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_stay() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        symlink("file", &link).unwrap();
        write_atomically(&link, b"old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}
