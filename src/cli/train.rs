//! `flexia train`.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;
use flexia_core::io::{ReadOptions, parse_toml, read_to_string};
use flexia_train::{Role, Trainer, TrainingSetup};
use indicatif::{ProgressBar, ProgressStyle};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Lexical {
    /// A neural classifier over the word's letters, corpus counts and dictionary entries
    Learned,
    /// Corpus counts smoothed over the dictionary's tags; unknown words are guessed from suffixes
    /// and capitalization
    Counts,
}

/// Train a model on treebanks
#[derive(clap::Args)]
pub(super) struct Args {
    /// Annotated corpora whose conventions the model should follow: CoNLL-U, MorphoRuEval, or
    /// columns of word and tag [default: standard input, unless --from has --partial files]
    #[arg(value_name = "TRAIN")]
    corpora: Vec<PathBuf>,
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Continue from this model, and not from nothing: a file, or the bundled ru or bg
    #[arg(
        long,
        value_name = "MODEL",
        group = "has_dictionary",
        conflicts_with_all = ["dict", "other", "silver", "text", "max_size"]
    )]
    from: Option<PathBuf>,
    /// A dictionary to include in the model: a file from `flexia dict build`, or the bundled ru or
    /// bg
    #[arg(long, value_name = "DICT", group = "has_dictionary")]
    dict: Option<PathBuf>,
    /// Do not include the dictionary in the model; load it from this path, relative to the model's
    /// folder
    #[arg(long, value_name = "PATH", requires = "has_dictionary")]
    link_dict: Option<String>,
    /// A held-out corpus on which to calibrate probabilities [default: 3% of TRAIN]
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// Also learn from a partly annotated corpus; may be repeated
    #[arg(long, value_name = "FILE")]
    partial: Vec<PathBuf>,
    /// Also learn from a corpus with different annotation conventions; may be repeated
    #[arg(long, value_name = "FILE")]
    other: Vec<PathBuf>,
    /// Also learn from model-labelled text, and from its soft labels if it has any; may be repeated
    #[arg(long, value_name = "FILE")]
    silver: Vec<PathBuf>,
    /// Also learn lexeme frequencies and the contexts of homographs from plain text; may be
    /// repeated
    #[arg(long, value_name = "FILE")]
    text: Vec<PathBuf>,
    /// Prune the model to at most this many megabytes, not counting its dictionary
    #[arg(long, value_name = "MB", value_parser = megabytes)]
    max_size: Option<usize>,
    /// How to estimate the probability of a tag given a word [default: learned, or as in the --from
    /// model]
    #[arg(long, value_enum)]
    lexical: Option<Lexical>,
    /// With --lexical counts, the smoothing constant added to the count of each candidate tag
    /// [default: 0.5]
    #[arg(long)]
    alpha: Option<f32>,
    /// The number of passes over the corpus [default: depends on its size]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    epochs: Option<u16>,
    /// A file with the model's name, description, credit and license, for `flexia info`
    #[arg(long, value_name = "TOML")]
    card: Option<PathBuf>,
    /// The encoding of the input files [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Allow the output to overwrite an input, or a file that is not a model
    #[arg(long)]
    force: bool,
}

/// Parses a number of megabytes and returns it in bytes.
fn megabytes(text: &str) -> Result<usize, &'static str> {
    let number = text.parse::<f64>().ok().filter(|&number| number > 0.0);
    number
        .map(|number| (number * 1e6) as usize)
        .ok_or("expected a positive number of megabytes, such as 14.5")
}

pub(super) fn run(mut args: Args) -> anyhow::Result<()> {
    ensure!(
        args.alpha.is_none() || args.lexical == Some(Lexical::Counts),
        "--alpha can be used only with --lexical counts"
    );
    if args.corpora.is_empty() && (args.from.is_none() || args.partial.is_empty()) {
        args.corpora.push("-".into());
    }
    let corpora = args
        .corpora
        .iter()
        .chain(&args.dev)
        .chain(&args.partial)
        .chain(&args.other)
        .chain(&args.silver)
        .chain(&args.text);
    flexia_core::io::check_model_output(
        &args.output,
        corpora
            .chain(&args.from)
            .chain(&args.dict)
            .chain(&args.card),
        args.force,
    )?;
    flexia_console::warn_about_output(&args.output, flexia_core::io::Product::Model);
    let bar = ProgressBar::new(1000).with_style(ProgressStyle::with_template(
        "{msg:18} {wide_bar} {percent:>3}% {elapsed}",
    )?);
    let (shown, hidden) = (bar.clone(), bar.clone());
    let setup = TrainingSetup {
        epochs: args.epochs.map(usize::from),
        reading: ReadOptions::with_encoding(args.encoding.as_deref())?,
        progress: Some(Arc::new(move |stage, done| {
            shown.set_message(stage.to_owned());
            shown.set_position((done * 1000.0) as u64);
        })),
        ..TrainingSetup::default()
    };
    let mut trainer = Trainer { setup }.on_warning(move |message| {
        hidden.suspend(|| {
            flexia_console::warn(format_args!(
                "warning: {}",
                flexia_console::printable(message)
            ))
        })
    });
    if let Some(path) = &args.card {
        let text = read_to_string(path, &trainer.setup.reading.for_companion())?;
        trainer.setup.notes = parse_toml(&text, &path.display().to_string())?;
    }
    if let Some(parent) = &args.from {
        trainer = trainer.continue_from_named(parent)?;
    }
    if let Some(lexical) = args.lexical {
        trainer = trainer.lexical(lexical == Lexical::Counts, args.alpha)?;
    }
    if let Some(dictionary) = &args.dict {
        trainer = trainer.dict(dictionary)?;
    }
    for (role, paths) in [
        (Role::Dev, args.dev.as_slice()),
        (Role::Partial, &args.partial),
        (Role::Other, &args.other),
    ] {
        trainer = paths
            .iter()
            .try_fold(trainer, |trainer, path| trainer.with(role, path))?;
    }
    trainer = args.silver.iter().try_fold(trainer, Trainer::silver)?;
    trainer = args.text.iter().try_fold(trainer, Trainer::text)?;
    if let Some(bytes) = args.max_size {
        trainer = trainer.max_size(bytes);
    }
    let model = trainer.train(&args.corpora);
    bar.finish_and_clear();
    match &args.link_dict {
        Some(file) => model?.save_linked(&args.output, file)?,
        None => model?.save(&args.output)?,
    }
    Ok(())
}
