//! `flexia tag`.

use std::io::{IsTerminal, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use clap::ValueEnum;
use flate2::Compression;
use flate2::write::GzEncoder;
use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::stream_args::{InputFormatArg, is_typed, or_standard_input};
use super::warn;
use crate::base::Error;
use crate::dictionary::PositionalTable;
use crate::io::{Output, Product, ReadOptions, is_replaced};
use crate::pipeline::{Input, OutputFormat, Pipeline, Report, StreamOptions};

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
    fn check_destination(&self, destination: &Path, texts: &[PathBuf]) -> crate::base::Result<()> {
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
        let threads = self
            .threads
            .or_else(|| std::thread::available_parallelism().ok());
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
            threads: threads.map_or(1, NonZeroUsize::get),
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

    // A bar would garble a screen that also shows the input or the output.
    let is_shown =
        settings.is_typed || destination == standard_output && std::io::stdout().is_terminal();
    let may_show = !is_shown && std::io::stderr().is_terminal();
    let mut progress = Progress::new(total_size(files)?, may_show);
    let bar = progress.bar.clone();
    let inputs = files.iter().map(move |path| {
        let (name, stream) = crate::io::open(path)?;
        Ok(Input {
            name,
            stream: Box::new(bar.wrap_read(stream)) as Box<dyn Read + Send>,
        })
    });
    let pipeline = Pipeline {
        model: &model,
        options: &options,
        settings: &settings,
    };
    let mut output = Output::create(destination)?;
    let name = output.name().to_owned();
    let mut report = |report: Report| progress.add(&report);
    match destination
        .extension()
        .and_then(|extension| extension.to_str())
    {
        Some("zst") => bail!("{name}: zstd is read but not written: name a plain or .gz file"),
        Some("gz") => {
            let mut packed = GzEncoder::new(&mut output, Compression::fast());
            pipeline.run(inputs, (&mut packed, &name), &mut report)?;
            packed.finish().map_err(|error| Error::io(&name, &error))?;
        }
        _ => pipeline.run(inputs, (&mut output, &name), &mut report)?,
    }
    output.commit()?;
    progress.bar.finish_and_clear();
    if progress.skipped > 0 {
        let noun = if progress.skipped == 1 {
            "sentence"
        } else {
            "sentences"
        };
        warn(format_args!(
            "skipped {} malformed {noun}",
            progress.skipped
        ));
    }
    Ok(())
}

/// The bytes to read, if all the files tell. A missing file is found here, before any work is done.
fn total_size(files: &[PathBuf]) -> crate::base::Result<Option<u64>> {
    let size = |path: &PathBuf| match path.metadata() {
        _ if path == Path::new("-") => Ok(None),
        Ok(file) => Ok(file.is_file().then_some(file.len())),
        Err(error) => Err(Error::io(path.display(), &error)),
    };
    let sizes: Vec<_> = files.iter().map(size).collect::<Result<_, _>>()?;
    Ok(sizes.into_iter().sum())
}

struct Progress {
    bar: ProgressBar,
    may_show: bool,
    start: Instant,
    words: u64,
    skipped: u64,
}

impl Progress {
    /// Runs shorter than this show no bar.
    const DELAY: Duration = Duration::from_millis(500);

    fn new(bytes: Option<u64>, may_show: bool) -> Self {
        let template = if bytes.is_some() {
            "{wide_bar} {percent}%, {msg}, {eta} left"
        } else {
            "{spinner} {msg}"
        };
        let style =
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar =
            ProgressBar::with_draw_target(bytes, ProgressDrawTarget::hidden()).with_style(style);
        Self {
            bar,
            may_show,
            start: Instant::now(),
            words: 0,
            skipped: 0,
        }
    }

    fn add(&mut self, report: &Report) {
        self.words += report.words;
        self.skipped += report.skipped.len() as u64;
        for fault in report.skipped {
            self.bar.suspend(|| warn(format_args!("warning: {fault}")));
        }
        if self.may_show && self.start.elapsed() > Self::DELAY {
            if self.bar.is_hidden() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            let rate = self.words as f64 / self.start.elapsed().as_secs_f64();
            self.bar.set_message(format!(
                "{} words, {} words/s",
                HumanCount(self.words),
                HumanCount(rate as u64)
            ));
        }
    }
}
