//! The zip archive of a workbook: checking that it is safe to decompress, and finding its parts.

use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use bytes::Bytes;
use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use flexia_core::base::{Error, Result};
use flexia_core::io::Stream;
use quick_xml::events::{BytesStart, Event};
use zip::{CompressionMethod, ZipArchive};

use super::scratch::BUFFER_LENGTH;
use super::xml::{attribute, for_each_event, is_set};

/// The maximum size of a workbook's file, which is held in memory.
const MAX_FILE_SIZE: u64 = 1 << 30;
/// The maximum total size of its parts after decompression.
const MAX_CONTENT_SIZE: u64 = 3 << 30;
/// The maximum compression ratio, as a guard against zip bombs. Real sheets compress about tenfold.
const MAX_RATIO: u64 = 200;
/// Content up to this size is accepted at any compression ratio.
const SMALL_CONTENT_SIZE: u64 = 64 << 20;

/// The decompressed content of a part.
pub(super) type PartContent = Box<dyn BufRead + Send>;

/// Here and elsewhere, a part is identified by its index in the archive.
#[derive(Clone)]
pub(super) struct SheetPart {
    pub name: String,
    pub part: usize,
    /// False for a chart sheet or a macro sheet.
    pub is_worksheet: bool,
    /// The parts of the sheet's Excel tables.
    pub tables: Vec<usize>,
}

#[derive(Clone)]
pub(crate) struct XlsxPackage {
    /// The name of the workbook in messages.
    pub name: String,
    pub has_macros: bool,
    pub(super) bytes: Bytes,
    pub(super) archive: ZipArchive<Cursor<Bytes>>,
    /// The main part, which lists the sheets.
    pub(super) workbook_part: usize,
    pub(super) workbook_path: String,
    pub(super) shared_strings: Option<usize>,
    pub(super) sheets: Vec<SheetPart>,
    /// Whether the workbook asks spreadsheets to evaluate all formulas when they open it.
    pub(super) recalculates_on_load: bool,
}

/// A link from one part to another, as the Open Packaging Conventions define it.
struct Relationship {
    id: String,
    /// The last segment of the relationship's type, such as `worksheet`.
    kind: String,
    path: String,
}

pub(super) fn damaged(name: &str, cause: impl Display) -> Error {
    Error::input(
        name,
        format!("the workbook is damaged or truncated: {cause}"),
    )
}

impl XlsxPackage {
    /// Returns `None` for a zip archive that is not an xlsx workbook.
    pub fn read(stream: Stream, name: &str) -> Result<Option<Self>> {
        let mut bytes = Vec::new();
        let read = stream.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes);
        let size = read.map_err(|error| Error::io(name, &error))? as u64;
        if size > MAX_FILE_SIZE {
            let cause = "the workbook is larger than the limit of 1 GiB: save it as CSV";
            return Err(Error::input(name, cause));
        }
        let bytes = Bytes::from(bytes);
        let archive = ZipArchive::new(Cursor::new(bytes.clone()));
        let mut archive = archive.map_err(|error| damaged(name, error))?;
        // No part is decompressed beyond the size that it declares.
        let parts = 0..archive.len();
        let declared = |index| archive.by_index_raw(index).map_or(0, |part| part.size());
        let content_size = parts.map(declared).fold(0, u64::saturating_add);
        if content_size > (MAX_RATIO * size).clamp(SMALL_CONTENT_SIZE, MAX_CONTENT_SIZE) {
            let cause = format!(
                "the workbook would decompress to {} MiB, over the limit of {MAX_RATIO} times its \
                 size or 3 GiB: save it as CSV",
                content_size >> 20
            );
            return Err(Error::input(name, cause));
        }
        let mut package = Self {
            name: name.into(),
            has_macros: false,
            bytes,
            archive,
            workbook_part: 0,
            workbook_path: String::new(),
            shared_strings: None,
            sheets: Vec::new(),
            recalculates_on_load: false,
        };
        package
            .find_sheets()
            .map_err(|error| damaged(name, error))?;
        Ok(Some(package).filter(|package| !package.sheets.is_empty()))
    }

    /// Follows the relationships from the root of the package to the sheets and their tables.
    fn find_sheets(&mut self) -> io::Result<()> {
        let is_workbook =
            |link: &Relationship| link.kind == "officeDocument" && !link.path.ends_with(".bin");
        let root = self.relationships("")?.into_iter().find(is_workbook);
        let Some((main, path)) =
            root.and_then(|root| Some((self.index_of(&root.path)?, root.path)))
        else {
            return Ok(());
        };
        let links = self.relationships(&path)?;
        let name_and_id = |tag: &BytesStart| attribute(tag, "name").zip(attribute(tag, "id"));
        for (name, id) in self.elements(Some(main), "sheet", name_and_id)? {
            let link = links.iter().find(|link| link.id == id);
            let found = link.and_then(|link| Some((link, self.index_of(&link.path)?)));
            let missing = || io::Error::other(format!("the sheet {name:?} is missing"));
            let (link, part) = found.ok_or_else(missing)?;
            let tables = self
                .relationships(&link.path)?
                .into_iter()
                .filter(|link| link.kind == "table");
            let tables = tables
                .filter_map(|link| self.index_of(&link.path))
                .collect();
            self.sheets.push(SheetPart {
                name,
                part,
                is_worksheet: link.kind == "worksheet",
                tables,
            });
        }
        let strings = links.iter().find(|link| link.kind == "sharedStrings");
        self.shared_strings = strings.and_then(|link| self.index_of(&link.path));
        let recalculates = |tag: &BytesStart| Some(is_set(tag, "fullCalcOnLoad"));
        self.recalculates_on_load = self
            .elements(Some(main), "calcPr", recalculates)?
            .contains(&true);
        let types = self.index_of("[Content_Types].xml");
        let types = self.elements(types, "Override", |tag| attribute(tag, "ContentType"))?;
        self.has_macros = types.iter().any(|kind| kind.contains("macroEnabled.main"));
        (self.workbook_part, self.workbook_path) = (main, path);
        Ok(())
    }

    /// The part that lists the relationships of the part at `path`.
    pub(super) fn links_part(&self, path: &str) -> Option<usize> {
        let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        self.index_of(&format!("{folder}_rels/{file}.rels"))
    }

    fn relationships(&self, path: &str) -> io::Result<Vec<Relationship>> {
        self.elements(self.links_part(path), "Relationship", |tag| {
            Some(Relationship {
                id: attribute(tag, "Id").unwrap_or_default(),
                kind: attribute(tag, "Type")?.rsplit('/').next()?.into(),
                path: resolve(path, &attribute(tag, "Target")?),
            })
        })
    }

    /// Some programs write the names of parts in a different letter case, or with backslashes.
    fn index_of(&self, path: &str) -> Option<usize> {
        let is_same = |name: &[u8]| {
            let name = String::from_utf8_lossy(name).replace('\\', "/");
            name.eq_ignore_ascii_case(path)
        };
        let exact = self.archive.index_for_name(path);
        exact.or_else(|| self.archive.file_names_raw().position(is_same))
    }

    pub(super) fn path(&self, part: usize) -> io::Result<String> {
        Ok(self
            .archive
            .clone()
            .by_index_raw(part)?
            .name()?
            .into_owned())
    }

    /// Opens a part. Unlike the zip crate's reader, the result does not borrow the archive.
    pub(super) fn open(&self, part: usize) -> io::Result<PartContent> {
        let mut archive = self.archive.clone();
        // This fails for an encrypted part, and for any compression method but Deflate.
        let part = archive.by_index(part)?;
        let mut bytes = Cursor::new(self.bytes.clone());
        bytes.set_position(part.data_start().unwrap_or_default());
        let stored = bytes.take(part.compressed_size());
        let content: Box<dyn Read + Send> = match part.compression() {
            CompressionMethod::Stored => Box::new(stored),
            _ => Box::new(DeflateDecoder::new(stored)),
        };
        let checked = CheckedPart {
            content: CrcReader::new(content.take(part.size())),
            checksum: part.crc32(),
        };
        Ok(Box::new(BufReader::with_capacity(BUFFER_LENGTH, checked)))
    }

    /// Applies `read` to each element of a part that has the local name `name`.
    pub(super) fn elements<T>(
        &self,
        part: Option<usize>,
        name: &str,
        read: impl Fn(&BytesStart) -> Option<T>,
    ) -> io::Result<Vec<T>> {
        let mut found = Vec::new();
        if let Some(part) = part {
            for_each_event(self.open(part)?, |event| {
                if let Event::Start(tag) | Event::Empty(tag) = event
                    && tag.local_name().as_ref() == name
                {
                    found.extend(read(&tag));
                }
                Ok(())
            })?;
        }
        Ok(found)
    }
}

/// A reader that fails at the end of a part if the part's CRC-32 is wrong.
struct CheckedPart<R> {
    content: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for CheckedPart<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.content.read(buffer)? {
            0 if self.content.crc().sum() != self.checksum => {
                Err(io::Error::other("a part has the wrong checksum"))
            }
            length => Ok(length),
        }
    }
}

/// The path in the archive of a relationship's `target`, which is absolute or relative to `source`.
pub(super) fn resolve(source: &str, target: &str) -> String {
    let base = if target.starts_with('/') { "" } else { source };
    let mut segments = Vec::from_iter(base.split('/'));
    segments.pop();
    for segment in target.split('/') {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}
