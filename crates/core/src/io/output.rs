//! Output that appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::base::{Error, Result};

/// An unbuffered file that takes its name only on [`Output::commit`], so it may replace one that is
/// being read.
///
/// Standard output (`-`), pipes and devices cannot be replaced, and are written as they are.
pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout(io::Stdout),
    Device(File),
    Temporary {
        file: File,
        temporary: TempPath,
        target: PathBuf,
        /// Only for a file that replaces another, since only that is waited for at the end.
        write_back: Option<WriteBack>,
    },
}

/// Sends a file to the disk while it grows, so that little is left to wait for at its end.
#[derive(Default)]
struct WriteBack {
    written: u64,
    sent: u64,
}

impl WriteBack {
    /// The bytes that are sent at once: whole pages, so that none is sent twice.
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

    /// What messages call this output.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Puts the file in place. Dropping it instead leaves the old one as it was.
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
                // Some file systems report a full disk only now. Waiting is worth it when there is
                // a file to lose.
                let synced = write_back.map_or(Ok(()), |_| file.sync_data());
                drop(file);
                synced.and_then(|()| temporary.persist(target).map_err(|failure| failure.error))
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
    let Some(target) = behind_links(path).filter(|_| is_regular) else {
        return OpenOptions::new().append(true).open(path).map(Sink::Device);
    };
    if old.is_some() {
        // Renaming would get round a file's write protection.
        OpenOptions::new().write(true).open(&target)?;
    }
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let create = |temporary: &Path| {
        OpenOptions::new()
            .write(true)
            .create_new(true)
            .open(temporary)
    };
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".flexia-")
        .suffix(".tmp")
        .make_in(folder, create)?
        .into_parts();
    if let Some(old) = &old {
        // File systems such as FAT have no permissions to keep.
        file.set_permissions(old.permissions()).ok();
    }
    Ok(Sink::Temporary {
        file,
        temporary,
        target,
        write_back: old.map(|_| WriteBack::default()),
    })
}

/// The file that a path leads to, which need not exist. `None` for an open descriptor such as
/// `/dev/stdout`.
pub(crate) fn behind_links(path: &Path) -> Option<PathBuf> {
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
