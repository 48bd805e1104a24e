//! `flexia tag`.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::ensure;
use clap::ValueEnum;
use flexia_console::{LookalikeWatch, Progress, is_typed, warn, warn_about_output};
use flexia_core::dictionary::PositionalTable;
use flexia_core::io::{
    InputFile, Lookalike, OutputShape, Product, ReadOptions, Stream, TableGuard, check_output,
    input_files, is_input, is_replaced, result_paths, sample_text, write_to,
};
use flexia_core::pipeline::{FileTask, Input, OutputFormat, Pipeline, Report, StreamOptions, lock};

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::stream_args::{InputFormatArg, LemmaStyle, or_all_cores, or_standard_input};

/// Tag and lemmatize text or CoNLL-U
#[derive(clap::Args)]
pub(super) struct Args {
    /// Files to tag, optionally compressed with gzip or zstd, or folders of them; with no file, or
    /// -, read standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Write to this file, which is replaced only on success and may be one of the inputs
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write a result for each input into this folder, with the extension of the output format
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    output_dir: Option<PathBuf>,
    /// The format of the input
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// The format of the output
    #[arg(long, value_name = "FORMAT", default_value = "conllu")]
    output_format: OutputFormatArg,
    /// The input's encoding, such as utf-8, utf-16, cp1251, koi8-r or cp866 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Treat each line of running text as one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Keep the lemmas, tags and features that the input already has, and predict only the rest
    #[arg(long)]
    keep: bool,
    /// Add the probability of each word's tag
    #[arg(long)]
    confidence: bool,
    /// Add the probability, and every other reading whose probability is above P
    #[arg(long, value_name = "P", value_parser = probability)]
    alternatives: Option<f32>,
    /// How to spell lemmas [default: treebank for conllu and morphorueval output, otherwise plain]
    #[arg(long, value_name = "STYLE")]
    lemma_style: Option<LemmaStyle>,
    /// Write positional tags to XPOS, using a built-in table or your own
    #[arg(long, value_name = "ru|bg|FILE")]
    positional: Option<String>,
    /// Attach words that have no head to the root, so that the official UD validator and scorer
    /// accept the output
    #[arg(long)]
    placeholder_tree: bool,
    /// What to do with a malformed sentence
    #[arg(long, value_name = "ACTION", default_value = "stop")]
    on_error: OnError,
    /// Threads to use; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum OutputFormatArg {
    /// CoNLL-U
    Conllu,
    /// One sentence per line, with lemmas separated by spaces
    Lemmas,
    /// A JSON object for each sentence, with character offsets
    Jsonl,
    /// ID, FORM, LEMMA, POS and FEATS
    Morphorueval,
    /// For CWB and Sketch Engine: one word per line, between tags such as `<doc>` and `<s>`
    Vertical,
    /// For a spreadsheet: a header, and one word per row
    Tsv,
}

impl OutputFormatArg {
    fn extension(self) -> &'static str {
        match self {
            Self::Conllu => "conllu",
            Self::Lemmas | Self::Morphorueval => "txt",
            Self::Jsonl => "jsonl",
            Self::Vertical => "vert",
            Self::Tsv => "tsv",
        }
    }

    fn product(self) -> Product {
        match self {
            Self::Conllu => Product::Annotation("CoNLL-U", OutputShape::TabSeparated),
            Self::Lemmas => Product::Annotation("lines of lemmas", OutputShape::Other),
            Self::Jsonl => Product::Annotation("JSON Lines", OutputShape::JsonLines),
            Self::Morphorueval => Product::Annotation("MorphoRuEval", OutputShape::TabSeparated),
            Self::Vertical => Product::Annotation("a vertical file", OutputShape::TabSeparated),
            Self::Tsv => Product::Annotation("TSV", OutputShape::TabSeparated),
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum OnError {
    /// Stop with an error
    Stop,
    /// Warn, copy the sentence untagged, and continue
    Skip,
}

fn probability(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a number from 0 to 1")
}

impl Args {
    /// An input may be replaced by its tagged form. Appending to it while it is read is refused,
    /// since that would never end. Returns the guard of an existing table, if there is one.
    fn check_destination(
        &self,
        destination: &Path,
        texts: &[PathBuf],
    ) -> flexia_core::base::Result<Option<TableGuard>> {
        let protected = if is_replaced(destination) { &[] } else { texts };
        let table = self.positional.as_ref().map(PathBuf::from);
        let inputs = self.tagger.files().chain(&table).chain(protected);
        let product = self.output_format.product();
        check_output(destination, product, inputs, self.overwrite.force)?;
        let guard = match self.overwrite.force {
            true => None,
            false => TableGuard::new(destination, sample_text)?,
        };
        let is_in_place = texts.iter().any(|text| is_input(destination, text));
        let guard = guard.filter(|guard| !(is_in_place && guard.is_corpus));
        // An earlier result in these formats would have been recognized, and would have no guard.
        if let Some(guard) = &guard
            && matches!(
                self.output_format,
                OutputFormatArg::Conllu | OutputFormatArg::Jsonl | OutputFormatArg::Tsv
            )
        {
            return Err(guard.refusal());
        }
        warn_about_output(destination, product);
        Ok(guard)
    }

    /// The destination of each input in `folder`. Unlike `-o`, it may not replace an input.
    fn tasks(&self, files: &[InputFile], folder: &Path) -> anyhow::Result<Vec<FileTask>> {
        ensure!(
            folder.is_dir() || !folder.exists(),
            "{}: --output-dir needs a folder, but this is a file",
            folder.display()
        );
        let outputs = result_paths(files, folder, self.output_format.extension())?;
        let resolved = files
            .iter()
            .map(|file| (file.path.canonicalize().ok(), &file.path));
        let inputs: HashMap<_, _> = resolved.filter(|(path, _)| path.is_some()).collect();
        let task = |(file, output): (&InputFile, PathBuf)| {
            let replaced = inputs.get(&output.canonicalize().ok()).copied();
            check_output(
                &output,
                self.output_format.product(),
                replaced,
                self.overwrite.force,
            )?;
            let (input, guard) = (file.path.clone(), self.check_destination(&output, &[])?);
            Ok(FileTask {
                input,
                output,
                guard,
            })
        };
        files.iter().zip(outputs).map(task).collect()
    }

    fn settings(&self, is_typed: bool) -> anyhow::Result<StreamOptions> {
        let output = match self.output_format {
            OutputFormatArg::Conllu => OutputFormat::Conllu,
            OutputFormatArg::Lemmas => OutputFormat::Lemmas,
            OutputFormatArg::Jsonl => OutputFormat::Jsonl,
            OutputFormatArg::Morphorueval => OutputFormat::MorphoRuEval,
            OutputFormatArg::Vertical => OutputFormat::Vertical,
            OutputFormatArg::Tsv => OutputFormat::Tsv,
        };
        let is_full = matches!(output, OutputFormat::Conllu | OutputFormat::Jsonl);
        let is_table = is_full || output == OutputFormat::Tsv;
        ensure!(
            self.alternatives.is_none() || is_full,
            "--alternatives needs --output-format conllu or jsonl"
        );
        ensure!(
            !self.confidence || is_table,
            "--confidence needs --output-format conllu or jsonl, or tsv"
        );
        ensure!(
            self.positional.is_none() || is_table || output == OutputFormat::Vertical,
            "--positional needs --output-format conllu or jsonl, or tsv or vertical"
        );
        ensure!(
            !self.placeholder_tree || output == OutputFormat::Conllu,
            "--placeholder-tree needs --output-format conllu"
        );
        let read = ReadOptions::with_encoding(self.encoding.as_deref())?;
        let positional = self.positional.as_deref().map(PositionalTable::load);
        let settings = StreamOptions {
            read,
            output,
            keep: self.keep,
            sentence_per_line: self.sentence_per_line,
            is_typed,
            skip_errors: self.on_error == OnError::Skip,
            plain_lemmas: self.lemma_style.map(|style| style == LemmaStyle::Plain),
            positional: positional.transpose()?,
            placeholder_tree: self.placeholder_tree,
            name_inputs: self.output_dir.is_none()
                && (self.files.len() > 1 || self.files.iter().any(|path| path.is_dir())),
            byte_order_mark: self.output_dir.is_some()
                || self.output.as_deref().is_some_and(is_replaced),
            threads: or_all_cores(self.threads),
        };
        Ok(settings.input(self.input_format.into()))
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let destination = args.output.as_ref().or(args.output_dir.as_ref());
    let destination = destination.map_or(Path::new("-"), PathBuf::as_path);
    let found = input_files(&or_standard_input(&args.files), destination)?;
    let files = &Vec::from_iter(found.iter().map(|file| file.path.clone()));
    let (tasks, guard) = match &args.output_dir {
        Some(folder) => (args.tasks(&found, folder)?, None),
        None => (Vec::new(), args.check_destination(destination, files)?),
    };
    let settings = args.settings(is_typed(files))?;
    let read = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, mut options) = args.tagger.load_for(&read)?;
    options = options.confidence(args.confidence);
    if let Some(min_probability) = args.alternatives {
        options = options.alternatives(min_probability);
    }

    let progress = Progress::new(files, destination, &model)?;
    let bar = progress.bar.clone();
    let watch = LookalikeWatch::new(&read, &bar, advice);
    let open = |path: &Path| {
        let (name, stream) = flexia_core::io::open(path)?;
        let mut stream: Stream = Box::new(bar.wrap_read(stream));
        if settings.read.format.is_none() {
            stream = watch.wrap(&name, stream);
        }
        Ok(Input { name, stream })
    };
    let progress = Mutex::new(progress);
    let report = |report: Report| {
        let mut progress = lock(&progress);
        progress.add(report.words, report.skipped);
        progress.check_language(report.texts());
    };
    let pipeline = Pipeline {
        model: &model,
        options: &options,
        settings: &settings,
    };
    let mut failures = 0;
    if args.output_dir.is_some() {
        pipeline.run_separately(tasks, &open, &report, &mut |error| {
            bar.suspend(|| warn(format_args!("{error}")));
            failures += 1;
        })?;
    } else {
        write_to(destination, guard, |output, name| {
            let inputs = files.iter().map(|path| open(path));
            pipeline.run(inputs, (output, name), &mut |done| report(done))
        })?;
    }
    lock(&progress).finish("skipped", "malformed sentence");
    ensure!(
        failures == 0,
        "{failures} of the {} inputs failed, and got no result",
        files.len()
    );
    Ok(())
}

fn advice(lookalike: Lookalike) -> Option<&'static str> {
    match lookalike {
        Lookalike::Table => Some(
            "this looks like a table, but is tagged as running text: \
             to lemmatize a column, use flexia lemmatize --column NAME",
        ),
        Lookalike::JsonLines => Some(
            "this looks like JSON Lines, but is tagged as running text: \
             to lemmatize a field, use flexia lemmatize --input-format jsonl --column NAME",
        ),
        Lookalike::Html => {
            Some("this looks like HTML, and its markup is tagged as words: extract the text first")
        }
        Lookalike::Corpus => None,
    }
}
