//! Writing a workbook again with new columns. All else in it is copied, so its formats, formulas,
//! charts and other sheets stay as they are.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Seek, Write};

use flate2::bufread::DeflateDecoder;
use flexia_core::base::{Error, Result};
use flexia_core::pipeline::LemmaLists;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::limits::check_excel_limits;
use super::package::{XlsxArchive, XlsxPackage, damaged};
use super::sheet_xml::SheetCopier;
use crate::records::{RecordLayout, RecordRole, RecordWriter, Records};

/// Deflate's level. Higher ones would take longer than the lemmas do.
const COMPRESSION: i64 = 2;
const BUFFER: usize = 64 << 10;

pub(crate) struct WorkbookEditor<'a> {
    stream: &'a mut (dyn Write + Send),
    name: &'a str,
    source: XlsxPackage,
    /// A zip writer goes back to fill in sizes, so it writes to a temporary file.
    zip: Option<ZipWriter<File>>,
    /// The parts of the sheets that are not yet written.
    waiting: Vec<usize>,
    layout: RecordLayout,
    copier: Option<SheetCopier<Box<dyn BufRead + Send>>>,
}

impl<'a> WorkbookEditor<'a> {
    pub fn new(
        source: &XlsxPackage,
        stream: &'a mut (dyn Write + Send),
        name: &'a str,
    ) -> Result<Self> {
        let scratch = tempfile::tempfile().map_err(|error| Error::io(name, &error))?;
        let (sheets, others): (Vec<_>, Vec<_>) = (0..source.archive.len())
            .partition(|&index| source.sheets.iter().any(|sheet| sheet.1 == index));
        let mut editor = Self {
            stream,
            name,
            source: source.clone(),
            zip: Some(ZipWriter::new(scratch)),
            waiting: sheets,
            layout: RecordLayout::default(),
            copier: None,
        };
        let copied = editor.copy_parts(&others);
        copied.map_err(|error| editor.failure(error))?;
        Ok(editor)
    }

    /// The system's errors are the output's, and all others the input's.
    fn failure(&self, error: io::Error) -> Error {
        match error.raw_os_error() {
            Some(_) => Error::io(self.name, &error),
            None => damaged(&self.source.name, error),
        }
    }

    fn copy_parts(&mut self, parts: &[usize]) -> io::Result<()> {
        for &index in parts {
            let part = self.source.archive.by_index_raw(index)?;
            open_zip(&mut self.zip)?.raw_copy_file(part)?;
        }
        Ok(())
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        let Some(mut copier) = self.copier.take() else {
            return Ok(());
        };
        let mut out = BufWriter::with_capacity(BUFFER, open_zip(&mut self.zip)?);
        copier.copy_rest(&mut out)?;
        out.flush()
    }

    fn start_sheet(&mut self) -> io::Result<()> {
        self.end_sheet()?;
        let RecordLayout {
            width,
            added,
            sheet,
            ..
        } = &self.layout;
        let (name, rows) = sheet.as_ref().map_or(("", 0), |own| (&own.name, own.rows));
        let is_it = |&index: &usize| self.source.sheets.contains(&(name.into(), index));
        let at = self.waiting.iter().position(is_it);
        let at = at.ok_or_else(|| io::Error::other(format!("the sheet {name:?} is missing")))?;
        let (path, part) = unpacked(&self.source, self.waiting.remove(at))?;
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(COMPRESSION));
        open_zip(&mut self.zip)?.start_file(path, options)?;
        let columns = *width as u32..(width + added.len()) as u32;
        self.copier = Some(SheetCopier::new(
            part,
            columns,
            rows.saturating_sub(1) as u32,
        ));
        Ok(())
    }

    fn close(&mut self) -> io::Result<()> {
        self.end_sheet()?;
        let unchanged = std::mem::take(&mut self.waiting);
        self.copy_parts(&unchanged)?;
        if let Some(zip) = self.zip.take() {
            let mut scratch = zip.finish()?;
            scratch.rewind()?;
            io::copy(&mut scratch, self.stream)?;
        }
        Ok(())
    }
}

fn open_zip(zip: &mut Option<ZipWriter<File>>) -> io::Result<&mut ZipWriter<File>> {
    zip.as_mut().ok_or(io::ErrorKind::BrokenPipe.into())
}

/// A part's name and content. The archive's own reader would borrow it for as long as it is read.
fn unpacked(source: &XlsxPackage, index: usize) -> io::Result<(String, Box<dyn BufRead + Send>)> {
    let mut archive: XlsxArchive = source.archive.clone();
    // Reading it through once checks its size and its checksum.
    let mut part = archive.by_index(index)?;
    io::copy(&mut part, &mut io::sink())?;
    let start = part.data_start().unwrap_or_default() as usize;
    let bytes = Cursor::new(source.bytes.slice(start..));
    let packed = io::Read::take(bytes, part.compressed_size());
    let content: Box<dyn BufRead + Send> = match part.compression() {
        CompressionMethod::Stored => Box::new(packed),
        _ => Box::new(BufReader::with_capacity(
            BUFFER,
            DeflateDecoder::new(packed),
        )),
    };
    Ok((part.name()?.into_owned(), content))
}

impl RecordWriter for WorkbookEditor<'_> {
    fn start(&mut self, layout: &RecordLayout) -> Result<()> {
        check_excel_limits(self.name, 0, layout.width + layout.added.len() - 1, "")?;
        self.layout = layout.clone();
        self.start_sheet().map_err(|error| self.failure(error))
    }

    fn write(&mut self, records: &Records, lemmas: &LemmaLists) -> Result<()> {
        let RecordLayout { width, added, .. } = &self.layout;
        let (mut lists, mut texts, mut xml) = (lemmas.iter(), Vec::new(), Vec::new());
        for record in records.iter() {
            texts.clear();
            match record.role {
                RecordRole::Other => continue,
                RecordRole::Header => texts.extend(added.iter().map(String::as_str)),
                RecordRole::Data => {
                    texts.extend(lists.by_ref().take(added.len()).map(|list| list.joined()));
                }
            }
            let (row, is_header) = (record.line - 1, record.role == RecordRole::Header);
            for (column, text) in (*width..).zip(&texts) {
                check_excel_limits(self.name, row, column, text)?;
            }
            if let Some(copier) = &mut self.copier {
                let copied = copier.add_cells(row as u32, &texts, is_header, &mut xml);
                copied.map_err(|error| damaged(&self.layout.name, error))?;
            }
        }
        let written = open_zip(&mut self.zip).and_then(|zip| zip.write_all(&xml));
        written.map_err(|error| self.failure(error))
    }

    fn finish(&mut self) -> Result<()> {
        self.close().map_err(|error| self.failure(error))
    }
}
