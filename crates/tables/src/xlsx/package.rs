//! The zip archive of a workbook: whether it is safe to unpack, and which part is which sheet.

use std::fmt::Display;
use std::io::{BufReader, Cursor, Read};

use bytes::Bytes;
use flexia_core::base::{Error, Result};
use flexia_core::io::Stream;
use quick_xml::XmlVersion;
use quick_xml::events::Event;
use zip::ZipArchive;

/// The most bytes of a workbook's file, which is held in memory.
const MAX_PACKED: u64 = 1 << 30;
/// The most bytes of its parts together.
const MAX_UNPACKED: u64 = 3 << 30;
/// Parts of more bytes than this must not be over [`MAX_RATIO`] times as large as the file. Real
/// sheets pack about tenfold.
const ALWAYS_UNPACKED: u64 = 64 << 20;
const MAX_RATIO: u64 = 200;

pub(super) type XlsxArchive = ZipArchive<Cursor<Bytes>>;
type AnyError = Box<dyn std::error::Error>;

#[derive(Clone)]
pub(crate) struct XlsxPackage {
    /// What messages call it.
    pub name: String,
    pub has_macros: bool,
    pub bytes: Bytes,
    pub(super) archive: XlsxArchive,
    /// Each sheet's name, and the index of its part.
    pub(super) sheets: Vec<(String, usize)>,
}

pub(super) fn damaged(name: &str, cause: impl Display) -> Error {
    Error::input(
        name,
        format!("the workbook is damaged or cut short: {cause}"),
    )
}

impl XlsxPackage {
    /// `None` for a zip archive that is no xlsx workbook.
    pub fn read(stream: Stream, name: &str) -> Result<Option<Self>> {
        let mut bytes = Vec::new();
        let read = stream.take(MAX_PACKED + 1).read_to_end(&mut bytes);
        let size = read.map_err(|error| Error::io(name, &error))? as u64;
        if size > MAX_PACKED {
            let cause = "the workbook is larger than the limit of 1 GiB: save it as CSV";
            return Err(Error::input(name, cause));
        }
        let bytes = Bytes::from(bytes);
        let archive = ZipArchive::new(Cursor::new(bytes.clone()));
        let mut archive = archive.map_err(|error| damaged(name, error))?;
        // The zip crate refuses to unpack more than a part declares.
        let parts = 0..archive.len();
        let declared = |index| archive.by_index_raw(index).map_or(0, |part| part.size());
        let unpacked = parts.map(declared).fold(0, u64::saturating_add);
        if unpacked > (MAX_RATIO * size).clamp(ALWAYS_UNPACKED, MAX_UNPACKED) {
            let cause = format!(
                "the workbook would unpack to {} MiB, past the limit of {MAX_RATIO} times its \
                 size or 3 GiB: save it as CSV",
                unpacked >> 20
            );
            return Err(Error::input(name, cause));
        }
        let mut package = Self {
            name: name.into(),
            has_macros: false,
            bytes,
            archive,
            sheets: Vec::new(),
        };
        package
            .find_sheets()
            .map_err(|error| damaged(name, error))?;
        Ok(Some(package).filter(|package| !package.sheets.is_empty()))
    }

    /// Follows the relationships of the Open Packaging Conventions from the root to the sheets.
    fn find_sheets(&mut self) -> Result<(), AnyError> {
        let roots = self.elements("_rels/.rels", "Relationship", ["Type", "Target"])?;
        let is_workbook = |[kind, path]: &&[String; 2]| {
            kind.ends_with("/officeDocument") && !path.ends_with(".bin")
        };
        let Some([_, path]) = roots.iter().find(is_workbook) else {
            return Ok(());
        };
        let path = path.trim_start_matches('/');
        let (folder, file) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let links = format!("{folder}_rels/{file}.rels");
        let links = self.elements(&links, "Relationship", ["Id", "Target"])?;
        for [name, id] in self.elements(path, "sheet", ["name", "id"])? {
            let target = links.iter().find(|[own, _]| *own == id);
            let path = target.map(|[_, target]| match target.strip_prefix('/') {
                Some(absolute) => absolute.to_owned(),
                None => format!("{folder}{target}"),
            });
            let index = path.and_then(|path| self.index_of(&path));
            let index = index.ok_or_else(|| format!("the sheet {name:?} is missing"))?;
            self.sheets.push((name, index));
        }
        let types = self.elements("[Content_Types].xml", "Override", ["ContentType"])?;
        self.has_macros = types
            .iter()
            .any(|[kind]| kind.contains("macroEnabled.main"));
        Ok(())
    }

    /// Some programs write the names of parts in other letter case, or with backslashes.
    fn index_of(&self, path: &str) -> Option<usize> {
        let is_same = |name: &[u8]| {
            let name = String::from_utf8_lossy(name).replace('\\', "/");
            name.eq_ignore_ascii_case(path)
        };
        let exact = self.archive.index_for_name(path);
        exact.or_else(|| self.archive.file_names_raw().position(is_same))
    }

    /// Some attributes of each `element` of a part, by their local names. What is missing is empty.
    fn elements<const N: usize>(
        &mut self,
        path: &str,
        element: &str,
        attributes: [&str; N],
    ) -> Result<Vec<[String; N]>, AnyError> {
        let (mut found, mut buffer) = (Vec::new(), Vec::new());
        let Some(index) = self.index_of(path) else {
            return Ok(found);
        };
        let part = BufReader::new(self.archive.by_index(index)?);
        let mut reader = quick_xml::Reader::from_reader(part);
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer)? {
                Event::Eof => return Ok(found),
                Event::Start(tag) | Event::Empty(tag) if tag.local_name().as_ref() == element => {
                    let mut values = [const { String::new() }; N];
                    for attribute in tag.attributes() {
                        let attribute = attribute?;
                        let key = attribute.key.local_name();
                        if let Some(at) = attributes.iter().position(|&own| own == key.as_ref()) {
                            values[at] =
                                attribute.normalized_value(XmlVersion::Implicit1_0)?.into();
                        }
                    }
                    found.push(values);
                }
                _ => {}
            }
        }
    }
}
