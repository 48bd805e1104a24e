//! The container format of model and dictionary files. docs/architecture.md describes the layout.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use bytes::Bytes;

use crate::base::{Error, Result};

/// The latest format version. Each version only adds optional sections and keys, so one reader
/// opens them all.
const VERSION: u32 = 3;
/// The version of a file that needs nothing newer, so that older releases can still open it.
const DEFAULT_VERSION: u32 = 2;
/// The size of a file's header in bytes.
const HEADER: usize = 32;
/// Sections start on cache lines.
const ALIGNMENT: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum FileKind {
    Model,
    Dictionary,
}

impl FileKind {
    fn magic(self) -> &'static [u8; 8] {
        match self {
            Self::Model => b"FLEXIA\0M",
            Self::Dictionary => b"FLEXIA\0D",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Dictionary => "dictionary",
        }
    }

    /// What kind of file starts with these bytes.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        [Self::Model, Self::Dictionary]
            .into_iter()
            .find(|kind| bytes.starts_with(kind.magic()))
    }
}

/// Section names with their offset and length.
type Directory = BTreeMap<String, (usize, usize)>;

pub struct Writer {
    version: u32,
    bytes: Vec<u8>,
    directory: Directory,
}

impl Writer {
    pub fn new(kind: FileKind) -> Self {
        let mut bytes = kind.magic().to_vec();
        bytes.resize(HEADER, 0);
        Self {
            version: DEFAULT_VERSION,
            bytes,
            directory: Directory::new(),
        }
    }

    /// Marks the file as one that older releases would misread.
    pub(crate) fn require_latest_version(&mut self) {
        self.version = VERSION;
    }

    pub fn section(&mut self, name: &str, bytes: &[u8]) {
        self.bytes
            .resize(self.bytes.len().next_multiple_of(ALIGNMENT), 0);
        self.directory
            .insert(name.into(), (self.bytes.len(), bytes.len()));
        self.bytes.extend_from_slice(bytes);
    }

    pub fn finish(self) -> Bytes {
        let Self {
            version,
            mut bytes,
            directory,
        } = self;
        let directory_at = bytes.len() as u64;
        bytes.extend(serde_json::json!(directory).to_string().bytes());
        let length = bytes.len() as u64;
        bytes[8..12].copy_from_slice(&version.to_le_bytes());
        bytes[16..24].copy_from_slice(&length.to_le_bytes());
        bytes[24..32].copy_from_slice(&directory_at.to_le_bytes());
        let checksum = crc32fast::hash(&bytes[16..]);
        bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
        aligned(bytes.into())
    }
}

/// Returns the bytes at an address that is aligned for any section. They are copied only if they
/// are not aligned already.
pub(super) fn aligned(bytes: Bytes) -> Bytes {
    if bytes.as_ptr().align_offset(ALIGNMENT) == 0 {
        return bytes;
    }
    let mut buffer = padded(bytes.len());
    let start = buffer.len();
    buffer.extend_from_slice(&bytes);
    Bytes::from(buffer).slice(start..)
}

/// A buffer with room for `length` more bytes, the first of which will be aligned.
fn padded(length: usize) -> Vec<u8> {
    let mut buffer: Vec<u8> = Vec::with_capacity(length + ALIGNMENT + 1);
    buffer.resize(buffer.as_ptr().align_offset(ALIGNMENT), 0);
    buffer
}

/// Reads a whole model or dictionary file. Of any other file it reads only the header, which is
/// enough to reject it.
pub fn read_file(path: &Path) -> Result<Bytes> {
    let read = || {
        let mut file = std::fs::File::open(path)?;
        let mut head = Vec::new();
        file.by_ref().take(HEADER as u64).read_to_end(&mut head)?;
        if FileKind::of(&head).is_none() {
            return Ok(head.into());
        }
        let mut buffer = padded(file.metadata()?.len() as usize);
        let start = buffer.len();
        buffer.extend(head);
        file.read_to_end(&mut buffer)?;
        Ok(Bytes::from(buffer).slice(start..))
    };
    read().map_err(|error| Error::io(path.display(), &error))
}

fn field<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    bytes
        .get(at..)
        .and_then(<[u8]>::first_chunk)
        .copied()
        .unwrap_or([0; N])
}

/// The checksum that a file's header states.
pub(crate) fn checksum_of(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(field(bytes, 12))
}

pub struct Reader {
    file: String,
    bytes: Bytes,
    directory: Directory,
}

impl Reader {
    /// Opens a file and verifies its checksum.
    pub fn open(bytes: Bytes, kind: FileKind, file: &str) -> Result<Self> {
        Self::check_header(&bytes, kind, file)?;
        let (expected, found) = (checksum_of(&bytes), crc32fast::hash(&bytes[16..]));
        if expected != found {
            let cause =
                format!("the file is altered: expected checksum {expected:08x}, found {found:08x}");
            return Err(Error::model(file, cause));
        }
        Self::open_built_in(bytes, kind, file)
    }

    /// Opens bytes that are built into the program. It skips the checksum, which would load every
    /// page of them into memory.
    pub fn open_built_in(bytes: Bytes, kind: FileKind, file: &str) -> Result<Self> {
        Self::check_header(&bytes, kind, file)?;
        let directory = bytes
            .get(u64::from_le_bytes(field(&bytes, 24)) as usize..)
            .unwrap_or_default();
        let directory = serde_json::from_slice(directory).map_err(|error| {
            Error::model(
                file,
                format!("the file is damaged: its list of sections: {error}"),
            )
        })?;
        Ok(Self {
            file: file.into(),
            bytes: aligned(bytes),
            directory,
        })
    }

    fn check_header(bytes: &[u8], kind: FileKind, file: &str) -> Result<()> {
        let (name, found) = (kind.name(), bytes.len() as u64);
        let version = u32::from_le_bytes(field(bytes, 8));
        let length = u64::from_le_bytes(field(bytes, 16));
        let cause = match FileKind::of(bytes) {
            _ if bytes.is_empty() => format!("the file is empty: expected a Flexia {name}"),
            Some(other) if other != kind => {
                format!("expected a Flexia {name}, found a Flexia {}", other.name())
            }
            None if !kind.magic().starts_with(bytes) => {
                let start = bytes[..bytes.len().min(8)].escape_ascii();
                format!(
                    "not a Flexia {name}: expected it to start with \"FLEXIA\", found \"{start}\""
                )
            }
            _ if bytes.len() < HEADER => {
                format!(
                    "the file is cut short (truncated): expected at least {HEADER} bytes, found {found}"
                )
            }
            _ if version > VERSION => {
                format!(
                    "written by a newer Flexia: found format version {version}, this one reads up to {VERSION}"
                )
            }
            _ if version == 0 => {
                format!("the file is altered: expected format version 1 to {VERSION}, found 0")
            }
            _ if found < length => {
                format!("the file is cut short (truncated): expected {length} bytes, found {found}")
            }
            _ if found > length => {
                format!("the file is altered: expected {length} bytes, found {found}")
            }
            _ => return Ok(()),
        };
        Err(Error::model(file, cause))
    }

    /// The whole file.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    pub fn has(&self, name: &str) -> bool {
        self.directory.contains_key(name)
    }

    /// The names of all sections, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.directory.keys().map(String::as_str)
    }

    pub fn section(&self, name: &str) -> Result<Bytes> {
        let &(start, length) = self
            .directory
            .get(name)
            .ok_or_else(|| self.damaged(name, "is missing"))?;
        match start.checked_add(length) {
            Some(end) if end <= self.bytes.len() && start.is_multiple_of(ALIGNMENT) => {
                Ok(self.bytes.slice(start..end))
            }
            _ => Err(self.damaged(name, "lies outside the file")),
        }
    }

    /// Opens a section that contains a complete file, such as a model's dictionary.
    pub fn nested(&self, name: &str, kind: FileKind) -> Result<Self> {
        Self::open_built_in(self.section(name)?, kind, &self.file)
    }

    pub fn damaged(&self, section: &str, cause: impl Display) -> Error {
        Error::model(
            &self.file,
            format!("the file is damaged: section {section} {cause}"),
        )
    }

    /// Fails unless a section's content is `consistent` with the rest of the file.
    pub fn require(&self, section: &str, consistent: bool) -> Result<()> {
        if consistent {
            Ok(())
        } else {
            Err(self.damaged(section, "does not fit the rest of the file"))
        }
    }
}
