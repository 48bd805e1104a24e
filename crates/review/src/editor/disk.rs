//! The reviewed file on disk: noticing another program's changes, and replacing it atomically.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use flexia_core::io::PartialFile;

use super::treebank::Snapshot;

/// How many bytes are written between syncs. On some file systems, syncing the journal waits for
/// all pending writes, and each key press waits for the journal.
const SYNC_INTERVAL: usize = 2 << 20;

/// Metadata that shows, without reading a file, that it has probably not changed.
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

/// Identifies the content of a file at one time.
#[derive(Clone)]
struct FileVersion {
    stamp: FileStamp,
    checksum: u32,
}

impl FileVersion {
    fn read(mut file: &File) -> io::Result<Self> {
        // The stamp is taken first, so that a write during the read is detected later as a change.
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
    /// The version that this process last read or wrote.
    own: FileVersion,
    /// The version that was last found on disk.
    seen: FileVersion,
}

/// A new version that is on disk under another name.
pub(super) struct Replacement {
    temporary: PartialFile,
    new: FileVersion,
    /// The version that it was derived from, and the version found on disk after it was written.
    base: FileVersion,
    found: FileVersion,
    /// The old file is kept open, so that the rename does not wait for its blocks to be freed.
    _old: File,
}

impl DiskFile {
    /// `path` must not be a symbolic link.
    pub fn read(path: &Path) -> io::Result<(Self, Vec<u8>)> {
        // Renaming would bypass the file's write protection, so check that it can be written.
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

    /// Writes the new version to a temporary file. This is the slow part of saving.
    pub fn prepare(&self, content: &Snapshot) -> io::Result<Replacement> {
        let path = companion(&self.path, "tmp");
        // A killed process may have left one.
        fs::remove_file(&path).ok();
        let open_old = || OpenOptions::new().read(true).write(true).open(&self.path);
        let (mut file, temporary) = PartialFile::create(&path, Some(&open_old()?))?;
        let checksum = write_synced(content, &mut file)?;
        // Another program may have replaced the file meanwhile, so it is opened again.
        let old = open_old()?;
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

    /// Renames the new version into place, unless the file has been changed or reloaded since
    /// `prepare`. Returns whether it was replaced.
    pub fn replace(&mut self, replacement: &Replacement) -> io::Result<bool> {
        let Replacement { base, found, .. } = replacement;
        if !base.has_bytes_of(&self.own) {
            return Ok(false);
        }
        self.seen = found.clone();
        if !found.has_bytes_of(base) || FileStamp::at(&self.path)? != found.stamp {
            return Ok(false);
        }
        replacement.temporary.rename_to(&self.path)?;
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

/// The hidden file `.NAME.review.EXTENSION` beside a file.
pub(super) fn companion(path: &Path, extension: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(format!(".review.{extension}"));
    path.with_file_name(name)
}

/// Syncs the folder of a file, where that is possible, so that its name survives a power failure.
pub(super) fn sync_name(path: &Path) {
    if let Some(Ok(folder)) = path.parent().map(File::open) {
        folder.sync_all().ok();
    }
}
