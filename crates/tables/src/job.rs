//! One run of `flexia lemmatize`: choosing a reader for each input and a writer for the output.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use flexia_console::{Progress, warn, warn_about_output};
use flexia_core::base::{Error, Result};
use flexia_core::io::{
    Product, ReadOptions, TableGuard, check_output, extension, is_input, is_json_name, is_replaced,
    separator_of, write_to,
};
use flexia_core::model::Model;
use flexia_core::pipeline::LemmaRequest;
use flexia_core::tagger::{Options, TaggerPool};

use super::columns::ColumnChoice;
use super::counts::{CountOptions, CountWriter};
use super::csv_file::{DelimitedFile, SeparatorChange};
use super::csv_head::SeparatorHint;
use super::delimited::DelimitedReader;
use super::earlier_result::protect_table;
use super::file_names::{is_foreign_name, is_workbook_name};
use super::input::{RecordFormat, RecordSource, SourceOpener};
use super::json_lines::{JsonLinesReader, JsonLinesWriter};
use super::lines::{LineReader, LineWriter};
use super::records::{RecordReader, RecordWriter};
use super::runner::RecordRunner;
use super::table::TableWriter;
use super::table_file::TableFile;
use super::text_output::TextOutput;
use super::xlsx::{SheetChoice, WorkbookEditor, WorkbookFile, WorkbookReader};

/// The settings of one run, as given by the command's flags.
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
    pub count_options: CountOptions,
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
            RecordFormat::Text => ensure!(
                self.column.is_empty(),
                "--column cannot be used with --input-format text"
            ),
            _ => ensure!(
                !self.column.is_empty(),
                "name the column or key to lemmatize with --column NAME"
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

    /// Whether a workbook given as input is copied whole, with new columns.
    fn edits_workbook(&self) -> bool {
        is_workbook_name(self.destination()) && self.files.len() <= 1 && !self.counts
    }

    /// The value of `--separator`, if it applies to the output. For a CSV or TSV input the flag
    /// describes that input, so it applies to the output only if a new `.csv` file is created.
    fn output_separator(&self, first: &RecordSource) -> Option<u8> {
        let is_csv = |path: &Path| separator_of(path) == Some(b',');
        let creates_csv = is_csv(self.destination()) && (self.counts || !is_csv(&self.files[0]));
        let is_delimited = matches!(first, RecordSource::Delimited(_));
        self.separator
            .filter(|&separator| !is_delimited || creates_csv && separator != b'\t')
    }

    fn separator_hint(&self, path: &Path, source: &RecordSource) -> SeparatorHint {
        let preferred = self.output_separator(source);
        let tab = (self.input_format == RecordFormat::Tsv).then_some(b'\t');
        SeparatorHint {
            required: self.separator.filter(|_| preferred.is_none()).or(tab),
            preferred,
            default: separator_of(path).unwrap_or(b','),
        }
    }

    /// Whether the file names or `--separator` ask for another separator than the input has.
    fn conversion(&self, first: &RecordSource) -> SeparatorChange {
        match (
            separator_of(&self.files[0]),
            separator_of(self.destination()),
        ) {
            _ if self.output_separator(first).is_some() => SeparatorChange::Always,
            (Some(input), Some(output)) if input != output => SeparatorChange::Always,
            (None, Some(_)) => SeparatorChange::BetweenCsvAndTsv,
            _ => SeparatorChange::Never,
        }
    }

    /// Warns if the output's extension suggests another format than the one that is written.
    fn check_extension(&self, first: &RecordSource) {
        let destination = self.destination();
        let is_json = matches!(first, RecordSource::JsonLines(_)) && !self.counts;
        let is_tab = |separator: u8| separator == b'\t';
        let format = match (separator_of(destination), self.output_separator(first)) {
            (Some(_), _) if is_json => first.kind(),
            (Some(named), Some(given)) if is_tab(named) != is_tab(given) => {
                if is_tab(given) {
                    "TSV"
                } else {
                    "CSV"
                }
            }
            _ if is_foreign_name(destination) || is_json_name(destination) && !is_json => {
                if self.counts { "a table" } else { first.kind() }
            }
            _ => return,
        };
        warn(format_args!(
            "warning: {}: the output is {format}, which does not match the extension .{}",
            destination.display(),
            extension(destination)
        ));
    }

    fn writer<'a>(
        &self,
        (first, model): (&RecordSource, &'a Model),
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
            let required = if has_macros { "xlsm" } else { "xlsx" };
            let cause = format!("Excel opens this workbook only if its name ends in .{required}");
            return Err(Error::input(name, cause));
        }
        if let Some(package) = source {
            return Ok(Box::new(WorkbookEditor::new(package, stream, name)?));
        }
        let usual = if self.counts { b'\t' } else { b',' };
        let requested = self.output_separator(first).or(separator_of(destination));
        let separator = requested.unwrap_or(usual);
        let table_file = |stream| -> Result<Box<dyn TableFile>> {
            Ok(match is_workbook {
                true => Box::new(WorkbookFile::new(stream, name)?),
                false => Box::new(DelimitedFile::new(
                    TextOutput::new(stream, name),
                    separator,
                    self.conversion(first),
                )),
            })
        };
        Ok(match first {
            _ if self.counts => Box::new(CountWriter::new(
                table_file(stream)?,
                separator,
                self.count_options,
                model,
            )),
            RecordSource::JsonLines(_) if is_workbook => {
                let cause = "JSON Lines input cannot be written as a workbook: name a .jsonl file";
                return Err(Error::input(name, cause));
            }
            RecordSource::JsonLines(_) => {
                Box::new(JsonLinesWriter::new(TextOutput::new(stream, name)))
            }
            RecordSource::Lines(_) if !is_workbook => {
                Box::new(LineWriter::new(TextOutput::new(stream, name), requested))
            }
            _ => Box::new(TableWriter::new(table_file(stream)?)),
        })
    }

    /// Lemmatizes one input, and passes its records to the writer.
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
        let hint = self.separator_hint(path, &source);
        match source {
            RecordSource::Lines(chunks) => runner.run(LineReader::new(chunks), writer),
            RecordSource::JsonLines(chunks) => {
                runner.run(JsonLinesReader::new(chunks, &self.column)?, writer)
            }
            RecordSource::Delimited(chunks) => run_table(
                DelimitedReader::new(chunks, &columns, hint)?,
                runner,
                writer,
            ),
            RecordSource::Workbook(package) => {
                let choice = SheetChoice {
                    name: self.sheet.as_deref(),
                    allows_several: self.counts || self.edits_workbook(),
                    is_edited: self.edits_workbook(),
                };
                let bar = runner.progress.bar.clone();
                let mut workbook = WorkbookReader::new(&package, choice)?;
                for plan in workbook.plan(&columns, &bar)? {
                    run_table(workbook.sheet(plan, &bar)?, runner, writer)?;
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
        request: LemmaRequest,
        read: ReadOptions,
    ) -> Result<()> {
        let (files, destination) = (&self.files, self.destination());
        let mut runner = RecordRunner {
            request,
            threads: self.threads,
            progress: Progress::new(files, destination, model)?,
            taggers: TaggerPool::new(model, options, self.threads),
        };
        let (read, bar) = (read.in_language(model.letters()), &runner.progress.bar);
        let opener = SourceOpener::new(self.input_format, !self.column.is_empty(), read, bar);
        let first = opener.open(&files[0])?;
        let guard = self.check_destination(files, &first)?;
        self.check_extension(&first);
        write_to(destination, guard, |stream, name| {
            let (mut writer, kind) = (self.writer((&first, model), stream, name)?, first.kind());
            self.lemmatize((&files[0], first), &mut runner, &mut *writer)?;
            for path in &files[1..] {
                let source = opener.open(path)?;
                if source.kind() != kind && !self.counts {
                    let cause = format!(
                        "this is {}, but the first input is {kind}: lemmatize each into a file of its own",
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

/// Shows the warnings about a table's layout, and then lemmatizes the table.
fn run_table(
    reader: impl RecordReader,
    runner: &mut RecordRunner,
    writer: &mut dyn RecordWriter,
) -> Result<()> {
    for warning in &reader.layout().warnings {
        runner
            .progress
            .bar
            .suspend(|| warn(format_args!("warning: {warning}")));
    }
    runner.run(reader, writer)
}
