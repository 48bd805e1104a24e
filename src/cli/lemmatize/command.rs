//! The flags of `flexia lemmatize`, and the choice of readers and a writer.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::ensure;

use super::columns::ColumnChoice;
use super::counts::CountWriter;
use super::delimited::{DelimitedReader, can_separate};
use super::input::{RecordFormat, RecordSource, SourceOpener};
use super::json_lines::{JsonLinesReader, JsonLinesWriter};
use super::lines::{LineReader, LineWriter, TextOutput};
use super::records::RecordWriter;
use super::runner::RecordRunner;
use super::table::TableWriter;
use super::table_file::{
    DelimitedFile, TableFile, WorkbookFile, extension, is_workbook_name, separator_of,
};
use super::xlsx::{SheetChoice, WorkbookEditor, WorkbookReader};
use crate::base::{Error, Result};
use crate::cli::model::TaggerArgs;
use crate::cli::overwrite::OverwriteArgs;
use crate::cli::progress::Progress;
use crate::cli::stream_args::{or_all_cores, or_standard_input, write_to};
use crate::io::{Product, ReadOptions, is_replaced};
use crate::pipeline::{LemmaFilter, LemmaRequest};

/// Lemmatize text line for line, or columns of a table or of JSON Lines
#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// Text, CSV, TSV, xlsx or JSON Lines, plain or packed; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Write to this file, which changes only if all goes well; a name in .xlsx makes a workbook
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Add NAME_lemmas for this column or key: its name in any letter case, or a column's number
    /// from 1. May be repeated
    #[arg(short, long, value_name = "NAME")]
    column: Vec<String>,
    /// Take the first row of a table for data; columns then go by number
    #[arg(long, requires = "column")]
    no_header: bool,
    /// The character between cells, or "tab" [default: detected]
    #[arg(long, value_name = "CHAR", requires = "column", value_parser = separator)]
    separator: Option<u8>,
    /// The sheet of a workbook, by name or number [default: those that have the columns]
    #[arg(long, value_name = "NAME", requires = "column")]
    sheet: Option<String>,
    /// What the input is
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: RecordFormat,
    /// The input's encoding, such as utf-8, utf-16, cp1251, koi8-r or cp866 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Keep only these parts of speech, such as NOUN,ADJ
    #[arg(long, value_name = "UPOS,...", value_delimiter = ',')]
    pos: Option<Vec<String>>,
    /// Drop function words: keep only NOUN, PROPN, VERB, ADJ, ADV, NUM and X
    #[arg(long)]
    content_words: bool,
    /// Keep punctuation
    #[arg(long)]
    punctuation: bool,
    /// Write a frequency list instead: lemma, UPOS and count, the commonest first
    #[arg(long)]
    counts: bool,
    /// Threads to use; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if can_separate(byte) => Ok(byte),
        _ => Err("expected one ASCII punctuation mark, a space, or the word tab"),
    }
}

impl Args {
    fn destination(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    fn check_flags(&self) -> anyhow::Result<()> {
        match self.input_format {
            RecordFormat::Auto => {}
            RecordFormat::Text => ensure!(self.column.is_empty(), "text has no --column"),
            _ => ensure!(
                !self.column.is_empty(),
                "name what to lemmatize with --column NAME"
            ),
        }
        let destination = self.destination();
        ensure!(
            !["xls", "xlsb", "ods"].contains(&extension(destination).as_str()),
            "{}: workbooks are written only as xlsx",
            destination.display()
        );
        Ok(())
    }

    /// An input may be replaced only by a result that holds all of it.
    fn check_destination(&self, files: &[PathBuf], first: &RecordSource) -> Result<()> {
        let destination = self.destination();
        let is_same_format = match first {
            RecordSource::Lines(_) => false,
            RecordSource::Workbook(_) => is_workbook_name(destination),
            _ => !is_workbook_name(destination),
        };
        let keeps_input = is_same_format && !self.counts && files.len() == 1;
        let may_replace = keeps_input && is_replaced(destination);
        let inputs = if may_replace { &[] } else { files };
        let inputs = self.tagger.files().chain(inputs);
        self.overwrite.check(destination, Product::Lemmas, inputs)
    }

    /// Whether the output is the input's workbook, with new cells.
    fn edits_workbook(&self) -> bool {
        is_workbook_name(self.destination()) && self.files.len() <= 1 && !self.counts
    }

    /// Whether the names of the files ask for TSV from CSV, or the other way round.
    fn converts(&self) -> bool {
        let input = self.files.first().and_then(|path| separator_of(path));
        let separators = input.zip(separator_of(self.destination()));
        separators.is_some_and(|(input, output)| input != output)
    }

    fn writer<'a>(
        &self,
        first: &RecordSource,
        stream: &'a mut (dyn Write + Send),
        name: &'a str,
    ) -> Result<Box<dyn RecordWriter + 'a>> {
        let destination = self.destination();
        let is_workbook = is_workbook_name(destination);
        let source = match first {
            RecordSource::Workbook(package) if self.edits_workbook() => Some(package),
            _ => None,
        };
        let has_macros = source.is_some_and(|package| package.has_macros);
        if is_workbook && has_macros != (extension(destination) == "xlsm") {
            let fitting = if has_macros { "xlsm" } else { "xlsx" };
            let cause = format!("Excel opens this workbook only if its name ends in .{fitting}");
            return Err(Error::input(name, cause));
        }
        if let Some(package) = source {
            return Ok(Box::new(WorkbookEditor::new(package, stream, name)?));
        }
        let usual = if self.counts { b'\t' } else { b',' };
        let separator = separator_of(destination).unwrap_or(usual);
        let table_file = |stream| -> Result<Box<dyn TableFile>> {
            Ok(match is_workbook {
                true => Box::new(WorkbookFile::new(stream, name)?),
                false => Box::new(DelimitedFile::new(
                    TextOutput::new(stream, name),
                    separator,
                    self.converts(),
                )),
            })
        };
        Ok(match first {
            _ if self.counts => Box::new(CountWriter::new(table_file(stream)?, separator)),
            RecordSource::JsonLines(_) if is_workbook => {
                let cause = "JSON Lines are written as JSON Lines, not as a workbook";
                return Err(Error::input(name, cause));
            }
            RecordSource::JsonLines(_) => {
                Box::new(JsonLinesWriter::new(TextOutput::new(stream, name)))
            }
            RecordSource::Lines(_) if !is_workbook => {
                Box::new(LineWriter(TextOutput::new(stream, name)))
            }
            _ => Box::new(TableWriter::new(table_file(stream)?)),
        })
    }

    /// Takes all records of one input to the writer.
    fn lemmatize(
        &self,
        (path, source): (&Path, RecordSource),
        runner: &mut RecordRunner,
        writer: &mut dyn RecordWriter,
    ) -> Result<()> {
        let columns = ColumnChoice {
            wanted: self.column.clone(),
            has_header: !self.no_header,
        };
        match source {
            RecordSource::Lines(chunks) => runner.run(LineReader::new(chunks), writer),
            RecordSource::JsonLines(chunks) => {
                runner.run(JsonLinesReader::new(chunks, &self.column)?, writer)
            }
            RecordSource::Delimited(chunks) => {
                let tab = (self.input_format == RecordFormat::Tsv).then_some(b'\t');
                let separators = (self.separator.or(tab), separator_of(path).unwrap_or(b','));
                runner.run(DelimitedReader::new(chunks, &columns, separators)?, writer)
            }
            RecordSource::Workbook(package) => {
                let choice = SheetChoice {
                    name: self.sheet.as_deref(),
                    takes_several: self.counts || self.edits_workbook(),
                };
                let bar = runner.progress.bar.clone();
                let mut workbook = WorkbookReader::new(&package)?;
                for plan in workbook.plan(choice, &columns, &bar)? {
                    runner.run(workbook.sheet(plan, &bar)?, writer)?;
                }
                Ok(())
            }
        }
    }
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    args.check_flags()?;
    let (files, destination) = (&or_standard_input(&args.files), args.destination());
    let read = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&read)?;
    let pos = args.pos.as_deref();
    let filter = LemmaFilter::new(&model, pos, args.content_words, args.punctuation)?;
    let mut runner = RecordRunner {
        model: &model,
        options: &options,
        request: LemmaRequest {
            filter,
            plain: true,
        },
        threads: or_all_cores(args.threads),
        progress: Progress::new(files, destination)?,
        idle: Mutex::default(),
    };
    let (read, bar) = (read.in_language(model.letters()), &runner.progress.bar);
    let opener = SourceOpener::new(args.input_format, !args.column.is_empty(), read, bar);
    let first = opener.open(&files[0])?;
    args.check_destination(files, &first)?;
    write_to(destination, |stream, name| {
        let (mut writer, kind) = (args.writer(&first, stream, name)?, first.kind());
        args.lemmatize((&files[0], first), &mut runner, &mut *writer)?;
        for path in &files[1..] {
            let source = opener.open(path)?;
            if source.kind() != kind && !args.counts {
                let cause = format!(
                    "this is {}, and the first input is {kind}: lemmatize each into a file of its own",
                    source.kind()
                );
                return Err(Error::input(path.display(), cause));
            }
            args.lemmatize((path, source), &mut runner, &mut *writer)?;
        }
        writer.finish()
    })?;
    runner.progress.finish("kept", "broken row");
    Ok(())
}
