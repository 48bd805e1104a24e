//! `flexia tag`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::ValueEnum;
use flexia_console::{LookalikeWatch, Progress, is_typed};
use flexia_core::dictionary::PositionalTable;
use flexia_core::io::{Lookalike, Product, ReadOptions, Stream, is_replaced, write_to};
use flexia_core::pipeline::{Input, OutputFormat, Pipeline, Report, StreamOptions};

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::stream_args::{InputFormatArg, or_all_cores, or_standard_input};

/// Tag and lemmatize text or CoNLL-U
#[derive(clap::Args)]
pub(super) struct Args {
    /// Files to tag, plain or packed with gzip or zstd; none, or -, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Write to this file, which changes only if all goes well and may be an input
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What the input is
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// What to write
    #[arg(long, value_name = "FORMAT", default_value = "conllu")]
    output_format: OutputFormatArg,
    /// The input's encoding, such as utf-8, utf-16, cp1251, koi8-r or cp866 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Take each line of running text for one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Keep the lemmas, tags and features that the input states, and fill only the gaps
    #[arg(long)]
    keep: bool,
    /// Add the probability of each word's tag
    #[arg(long)]
    confidence: bool,
    /// Add the probability, and every other reading whose probability is above P
    #[arg(long, value_name = "P", value_parser = probability)]
    alternatives: Option<f32>,
    /// How to spell lemmas [default: plain for lemmas and jsonl output, otherwise treebank]
    #[arg(long, value_name = "STYLE")]
    lemma_style: Option<LemmaStyle>,
    /// Write positional tags to XPOS, by a built-in table or your own
    #[arg(long, value_name = "ru|bg|FILE")]
    positional: Option<String>,
    /// Give a made-up head to each word that has none, so that the official UD scorer accepts the
    /// output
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
    /// A sentence on each line, lemmas apart by spaces
    Lemmas,
    /// A JSON object for each sentence, with character offsets
    Jsonl,
    /// ID, FORM, LEMMA, POS and FEATS
    Morphorueval,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LemmaStyle {
    /// Without markers such as -(се)
    Plain,
    /// As the model's treebank has them
    Treebank,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum OnError {
    /// Report it and end with an error
    Stop,
    /// Warn, pass it on untagged and continue
    Skip,
}

fn probability(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a number from 0 to 1")
}

impl Args {
    /// The text may be replaced by its tagged form, but not appended to while it is read, which
    /// would never end.
    fn check_destination(
        &self,
        destination: &Path,
        texts: &[PathBuf],
    ) -> flexia_core::base::Result<()> {
        let texts = if is_replaced(destination) { &[] } else { texts };
        let table = self.positional.as_ref().map(PathBuf::from);
        self.overwrite.check(
            destination,
            Product::Annotation,
            self.tagger.files().chain(&table).chain(texts),
        )
    }

    fn settings(&self, is_typed: bool) -> anyhow::Result<StreamOptions> {
        let output = match self.output_format {
            OutputFormatArg::Conllu => OutputFormat::Conllu,
            OutputFormatArg::Lemmas => OutputFormat::Lemmas,
            OutputFormatArg::Jsonl => OutputFormat::Jsonl,
            OutputFormatArg::Morphorueval => OutputFormat::MorphoRuEval,
        };
        let has_extras =
            self.confidence || self.alternatives.is_some() || self.positional.is_some();
        ensure!(
            !has_extras || matches!(output, OutputFormat::Conllu | OutputFormat::Jsonl),
            "--confidence, --alternatives and --positional need --output-format conllu or jsonl"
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
            name_inputs: self.files.len() > 1,
            threads: or_all_cores(self.threads),
        };
        Ok(settings.input(self.input_format.into()))
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let files = &or_standard_input(&args.files);
    let standard_output = Path::new("-");
    let destination = args.output.as_deref().unwrap_or(standard_output);
    args.check_destination(destination, files)?;
    let settings = args.settings(is_typed(files))?;
    let read = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, mut options) = args.tagger.load_for(&read)?;
    options = options.confidence(args.confidence);
    if let Some(least) = args.alternatives {
        options = options.alternatives(least);
    }

    let mut progress = Progress::new(files, destination, &model)?;
    let bar = progress.bar.clone();
    let is_detected = settings.read.format.is_none();
    let watch = LookalikeWatch::new(&read, &bar, advice);
    let inputs = files.iter().map(move |path| {
        let (name, stream) = flexia_core::io::open(path)?;
        let mut stream: Stream = Box::new(bar.wrap_read(stream));
        if is_detected {
            stream = watch.wrap(&name, stream);
        }
        Ok(Input { name, stream })
    });
    let pipeline = Pipeline {
        model: &model,
        options: &options,
        settings: &settings,
    };
    write_to(destination, |output, name| {
        let mut report = |report: Report| {
            progress.add(report.words, report.skipped);
            progress.check_language(report.texts());
        };
        pipeline.run(inputs, (output, name), &mut report)
    })?;
    progress.finish("skipped", "malformed sentence");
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
