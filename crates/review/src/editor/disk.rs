//! The reviewed file on disk: noticing another program's changes, and replacing it atomically.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::treebank::Snapshot;

/// Bytes that are written between two syncs. A file system may make the journal's sync wait for
/// all that is under way, and a key waits for the journal.
const SYNC_INTERVAL: usize = 2 << 20;

/// What tells, without reading a file, that it has probably not changed.
#[derive(Clone, PartialEq)]
struct FileStamp {
    length: u64,
    modified: Option<SystemTime>,
    #[cfg(unix)]
    inode: u64,
}

impl FileStamp {
    fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            inode: std::os::unix::fs::MetadataExt::ino(metadata),
        }
    }

    fn at(path: &Path) -> io::Result<Self> {
        Ok(Self::of(&fs::metadata(path)?))
    }
}

/// What a file held at one time.
#[derive(Clone)]
struct FileVersion {
    stamp: FileStamp,
    checksum: u32,
}

impl FileVersion {
    fn read(mut file: &File) -> io::Result<Self> {
        // Taken first, so that a write during the reading shows as a later change.
        let stamp = FileStamp::of(&file.metadata()?);
        let (mut hasher, mut buffer) = (crc32fast::Hasher::new(), vec![0; 1 << 16]);
        while let length @ 1.. = file.read(&mut buffer)? {
            hasher.update(&buffer[..length]);
        }
        let checksum = hasher.finalize();
        Ok(Self { stamp, checksum })
    }

    fn has_bytes_of(&self, other: &Self) -> bool {
        self.checksum == other.checksum && self.stamp.length == other.stamp.length
    }
}

#[derive(Clone)]
pub(super) struct DiskFile {
    path: PathBuf,
    /// What this process last read or wrote.
    own: FileVersion,
    /// What was last found there.
    seen: FileVersion,
}

/// A new version that is on disk under another name.
pub(super) struct Replacement {
    temporary: tempfile::TempPath,
    new: FileVersion,
    /// The version from which it was made, and the one that was there once it was written.
    base: FileVersion,
    found: FileVersion,
    /// Held open, so that the slow freeing of its blocks is no part of the renaming.
    _old: File,
}

impl DiskFile {
    /// `path` must not be a symbolic link.
    pub fn read(path: &Path) -> io::Result<(Self, Vec<u8>)> {
        // Renaming would get round a file's write protection.
        let mut file = OpenOptions::new().read(true).write(true).open(path)?;
        let (stamp, mut bytes) = (FileStamp::of(&file.metadata()?), Vec::new());
        file.read_to_end(&mut bytes)?;
        let checksum = crc32fast::hash(&bytes);
        let own = FileVersion { stamp, checksum };
        let (path, seen) = (path.into(), own.clone());
        Ok((Self { path, own, seen }, bytes))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the file is gone, or has other bytes than this process last read or wrote.
    pub fn has_changed(&mut self) -> bool {
        if !FileStamp::at(&self.path).is_ok_and(|stamp| stamp == self.seen.stamp) {
            match File::open(&self.path).and_then(|file| FileVersion::read(&file)) {
                Ok(version) => self.seen = version,
                Err(_) => return true,
            }
        }
        !self.seen.has_bytes_of(&self.own)
    }

    /// The slow half of saving, which changes nothing that others see.
    pub fn prepare(&self, content: &Snapshot) -> io::Result<Replacement> {
        let path = companion(&self.path, "tmp");
        // A killed process may have left one.
        fs::remove_file(&path).ok();
        let mut file = options_like(&self.path).create_new(true).open(&path)?;
        let temporary = tempfile::TempPath::try_from_path(path)?;
        let checksum = write_synced(content, &mut file)?;
        let old = OpenOptions::new().read(true).write(true).open(&self.path)?;
        copy_permissions(&old.metadata()?, &file);
        let stamp = FileStamp::of(&file.metadata()?);
        Ok(Replacement {
            temporary,
            new: FileVersion { stamp, checksum },
            base: self.own.clone(),
            // The bytes are compared, since an edit may keep both the length and the time.
            found: FileVersion::read(&old)?,
            _old: old,
        })
    }

    /// Puts a new version in place, unless the file has changed or been read again since that was
    /// begun. Returns whether it did.
    pub fn replace(&mut self, replacement: &Replacement) -> io::Result<bool> {
        let Replacement { base, found, .. } = replacement;
        if !base.has_bytes_of(&self.own) {
            return Ok(false);
        }
        self.seen = found.clone();
        if !found.has_bytes_of(base) || FileStamp::at(&self.path)? != found.stamp {
            return Ok(false);
        }
        fs::rename(&replacement.temporary, &self.path)?;
        (self.own, self.seen) = (replacement.new.clone(), replacement.new.clone());
        Ok(true)
    }
}

/// Returns the checksum of what it wrote.
fn write_synced(content: &Snapshot, file: &mut File) -> io::Result<u32> {
    let (mut hasher, mut buffer) = (crc32fast::Hasher::new(), Vec::new());
    let mut pieces = content.pieces().peekable();
    while let Some(piece) = pieces.next() {
        buffer.extend_from_slice(piece);
        if buffer.len() >= SYNC_INTERVAL || pieces.peek().is_none() {
            hasher.update(&buffer);
            file.write_all(&buffer)?;
            file.sync_data()?;
            buffer.clear();
        }
    }
    Ok(hasher.finalize())
}

/// As far as it can: file systems such as FAT have none, and only root may give a file away.
fn copy_permissions(old: &Metadata, new: &File) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        fchown(new, None, Some(old.gid())).ok();
        fchown(new, Some(old.uid()), None).ok();
    }
    new.set_permissions(old.permissions()).ok();
}

/// The hidden file `.NAME.review.EXTENSION` beside a file.
pub(super) fn companion(path: &Path, extension: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(format!(".review.{extension}"));
    path.with_file_name(name)
}

/// Options to write a file that, if it is new, nobody can read who cannot read `original`.
#[cfg_attr(not(unix), expect(unused_variables))]
pub(super) fn options_like(original: &Path) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    #[cfg(unix)]
    if let Ok(metadata) = fs::metadata(original) {
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(metadata.mode() & 0o666 | 0o600);
    }
    options
}

/// Makes a file's name survive a power cut, where folders can be synced.
pub(super) fn sync_name(path: &Path) {
    if let Some(Ok(folder)) = path.parent().map(File::open) {
        folder.sync_all().ok();
    }
}
