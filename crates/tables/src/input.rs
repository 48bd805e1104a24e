//! Opening an input, and detecting its format.

use std::path::Path;

use clap::ValueEnum;
use flexia_console::LookalikeWatch;
use flexia_core::base::{Error, Result};
use flexia_core::io::{
    Chunks, Content, Lookalike, ReadOptions, Stream, decompress_text_or_zip, is_json_name, open,
    separator_of, starts_like_json_object,
};
use indicatif::ProgressBar;

use super::xlsx::XlsxPackage;

/// The maximum number of white space bytes to skip when looking for the first JSON object.
const MAX_BLANK_LENGTH: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum RecordFormat {
    /// Plain text without --column; with it, detect the format from the content
    Auto,
    /// Plain text, lemmatized line by line
    Text,
    /// A table whose separator is detected
    Csv,
    /// A tab-separated table
    Tsv,
    /// An Excel workbook
    Xlsx,
    /// A JSON object on each line
    Jsonl,
}

pub(super) enum RecordSource {
    Lines(Chunks<'static>),
    JsonLines(Chunks<'static>),
    Delimited(Chunks<'static>),
    Workbook(XlsxPackage),
}

impl RecordSource {
    /// The kind of input, for messages. Only inputs of the same kind can share an output.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Lines(_) => "text",
            Self::JsonLines(_) => "JSON Lines",
            Self::Delimited(_) | Self::Workbook(_) => "a table",
        }
    }
}

pub(super) struct SourceOpener {
    format: RecordFormat,
    has_columns: bool,
    options: ReadOptions,
    bar: ProgressBar,
    watch: LookalikeWatch,
}

impl SourceOpener {
    pub fn new(
        format: RecordFormat,
        has_columns: bool,
        options: ReadOptions,
        bar: &ProgressBar,
    ) -> Self {
        Self {
            format,
            has_columns,
            watch: LookalikeWatch::new(&options, bar, advice),
            options,
            bar: bar.clone(),
        }
    }

    pub fn open(&self, path: &Path) -> Result<RecordSource> {
        let (name, stream) = open(path)?;
        let mut stream: Stream = Box::new(self.bar.wrap_read(stream));
        if !self.has_columns {
            if self.format == RecordFormat::Auto {
                refuse_by_name(path, &name)?;
                stream = self.watch.wrap(&name, stream);
            }
            return Chunks::new(stream, &name, &self.options).map(RecordSource::Lines);
        }
        let failure = |error| Error::io(&name, &error);
        let (stream, content) = decompress_text_or_zip(stream).map_err(failure)?;
        if let Content::Zip(refusal) = content {
            let package = XlsxPackage::read(stream, &name)?;
            return package
                .map(RecordSource::Workbook)
                .ok_or_else(|| failure(refusal));
        }
        let mut chunks = Chunks::new(stream, &name, &self.options)?;
        let is_json = match self.format {
            RecordFormat::Xlsx => return Err(Error::input(&name, "this is not an xlsx workbook")),
            RecordFormat::Auto => is_json_name(path) || starts_like_json(&mut chunks)?,
            format => format == RecordFormat::Jsonl,
        };
        Ok(match is_json {
            true => RecordSource::JsonLines(chunks),
            false => RecordSource::Delimited(chunks),
        })
    }
}

fn starts_like_json(chunks: &mut Chunks) -> Result<bool> {
    let is_unclear =
        |text: &[u8]| text.len() < MAX_BLANK_LENGTH && matches!(text.trim_ascii(), b"" | b"{");
    while is_unclear(chunks.pending()) && chunks.read()? {}
    Ok(starts_like_json_object(chunks.pending()))
}

/// Refuses to read a file as plain text if its name says that it is a table or JSON Lines.
fn refuse_by_name(path: &Path, name: &str) -> Result<()> {
    let (kind, part) = match separator_of(path) {
        Some(_) => ("a table", "column"),
        None if is_json_name(path) => ("JSON Lines", "field"),
        None => return Ok(()),
    };
    let cause = format!(
        "this is {kind}: name the {part} to lemmatize with --column NAME, \
         or lemmatize whole lines with --input-format text"
    );
    Err(Error::input(name, cause))
}

fn advice(lookalike: Lookalike) -> Option<&'static str> {
    Some(match lookalike {
        Lookalike::Table => {
            "this looks like a table, but each whole line is lemmatized: \
             name a column with --column NAME"
        }
        Lookalike::JsonLines => {
            "this looks like JSON Lines, but each whole line is lemmatized: \
             name a field with --column NAME"
        }
        Lookalike::Html => {
            "this looks like HTML, and its markup is lemmatized too: extract the text first"
        }
        Lookalike::Corpus => {
            "this looks like a corpus or a table, but each whole line is lemmatized: \
             use flexia tag --output-format lemmas, or name a column with --column NAME"
        }
    })
}
