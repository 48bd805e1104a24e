//! One run of `flexia lemmatize`: the choice of readers and a writer for its files.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use flexia_console::{Progress, warn_about_output};
use flexia_core::base::{Error, Result};
use flexia_core::io::{
    Product, ReadOptions, TableGuard, check_output, is_input, is_replaced, write_to,
};
use flexia_core::model::Model;
use flexia_core::pipeline::{LemmaFilter, LemmaRequest};
use flexia_core::tagger::{Options, TaggerPool};

use super::columns::ColumnChoice;
use super::counts::CountWriter;
use super::delimited::DelimitedReader;
use super::earlier_result::protect_table;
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

/// What the flags of `flexia lemmatize` choose.
pub struct LemmatizeJob {
    /// At least one input; `-` is standard input.
    pub files: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    /// The model, user dictionary and rules, which the output must not replace.
    pub model_files: Vec<PathBuf>,
    pub force: bool,
    pub input_format: RecordFormat,
    /// The names or numbers of the columns to lemmatize.
    pub column: Vec<String>,
    pub no_header: bool,
    pub separator: Option<u8>,
    pub sheet: Option<String>,
    /// Whether to write a frequency list.
    pub counts: bool,
    pub threads: usize,
}

impl LemmatizeJob {
    fn destination(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// Refuses flags that contradict each other.
    pub fn check_flags(&self) -> anyhow::Result<()> {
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

    /// An input may be replaced only by a result that contains all of it, and any other table only
    /// if it is an earlier result. Returns the guard of a table for which that is still undecided.
    fn check_destination(
        &self,
        files: &[PathBuf],
        first: &RecordSource,
    ) -> Result<Option<TableGuard>> {
        let destination = self.destination();
        let is_same_format = match first {
            RecordSource::Lines(_) => false,
            RecordSource::Workbook(_) => is_workbook_name(destination),
            _ => !is_workbook_name(destination),
        };
        let keeps_input = is_same_format && !self.counts && files.len() == 1;
        let may_replace = keeps_input && is_replaced(destination);
        let inputs = if may_replace { &[] } else { files };
        let inputs = self.model_files.iter().chain(inputs);
        check_output(destination, Product::Lemmas, inputs, self.force)?;
        let is_by_name = self
            .column
            .iter()
            .any(|name| name.parse::<usize>().is_err());
        let guard = match self.force || is_input(destination, &files[0]) {
            true => None,
            false => protect_table(destination, self.counts || is_by_name)?,
        };
        warn_about_output(destination, Product::Lemmas);
        Ok(guard)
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

    /// Lemmatizes every input into the output.
    pub fn run(
        &self,
        model: &Model,
        options: &Options,
        filter: LemmaFilter,
        read: ReadOptions,
    ) -> Result<()> {
        let (files, destination) = (&self.files, self.destination());
        let mut runner = RecordRunner {
            request: LemmaRequest {
                filter,
                plain: true,
            },
            threads: self.threads,
            progress: Progress::new(files, destination, model)?,
            taggers: TaggerPool::new(model, options, self.threads),
        };
        let (read, bar) = (read.in_language(model.letters()), &runner.progress.bar);
        let opener = SourceOpener::new(self.input_format, !self.column.is_empty(), read, bar);
        let first = opener.open(&files[0])?;
        let guard = self.check_destination(files, &first)?;
        write_to(destination, guard, |stream, name| {
            let (mut writer, kind) = (self.writer(&first, stream, name)?, first.kind());
            self.lemmatize((&files[0], first), &mut runner, &mut *writer)?;
            for path in &files[1..] {
                let source = opener.open(path)?;
                if source.kind() != kind && !self.counts {
                    let cause = format!(
                        "this is {}, and the first input is {kind}: lemmatize each into a file of its own",
                        source.kind()
                    );
                    return Err(Error::input(path.display(), cause));
                }
                self.lemmatize((path, source), &mut runner, &mut *writer)?;
            }
            writer.finish()
        })?;
        runner.progress.finish("kept", "broken row");
        Ok(())
    }
}
