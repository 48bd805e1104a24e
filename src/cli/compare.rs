//! `flexia compare`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::ValueEnum;
use flexia_baselines::{
    Experiment, MethodName, Smoothing, TagClasses, TagColumns, TestData, UnknownWordModel,
};
use flexia_console::{first_warning, print};
use flexia_core::io::{self, Product};
use flexia_train::Trainer;
use indicatif::{ProgressBar, ProgressFinish};

use super::overwrite::OverwriteArgs;

/// Train classical taggers and Flexia's engines on a corpus, and compare their accuracy
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("measure").required(true).args(["test", "folds"]))]
pub(super) struct Args {
    /// Annotated files to train on: CoNLL-U, MorphoRuEval, or columns of word and tag
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    train: Vec<PathBuf>,
    /// The annotated file to test on
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
    /// Cross-validate on N consecutive blocks of the training files
    #[arg(long, value_name = "N")]
    folds: Option<usize>,
    /// The methods to run, separated by commas [default: all]
    #[arg(long, value_name = "NAME", value_enum, value_delimiter = ',', num_args = 1..)]
    methods: Vec<MethodName>,
    /// The columns that make up a word's tag
    #[arg(long, value_enum, default_value_t)]
    tags: TagColumns,
    /// A dictionary for hmm and context: a file from `flexia dict build`, or the bundled ru or bg
    #[arg(long, value_name = "DICT")]
    dict: Option<PathBuf>,
    /// How the classical methods turn counts into probabilities
    #[arg(long, value_enum, default_value_t)]
    estimate: Smoothing,
    /// How the classical methods treat unknown words [default: hapax for most-frequent, suffix for
    /// the rest]
    #[arg(long, value_name = "MODEL", value_enum)]
    unknown: Option<UnknownWordModel>,
    /// A table that merges tags into classes; the methods are then trained and scored on the
    /// classes
    #[arg(long, value_name = "TSV")]
    classes: Option<PathBuf>,
    /// Also train on 1/32 to 1/2 of the data to get a learning curve, and plot it if a file is
    /// given
    #[arg(long, value_name = "SVG")]
    curve: Option<Option<PathBuf>>,
    /// Write each method's tags to FOLDER/METHOD.tsv
    #[arg(long, value_name = "FOLDER")]
    predictions: Option<PathBuf>,
    /// Write the rules that the tbl method learned to FILE, or to standard output if FILE is -
    #[arg(long, value_name = "FILE", conflicts_with = "folds")]
    tbl_rules: Option<PathBuf>,
    /// Print one JSON object instead of the tables
    #[arg(long)]
    json: bool,
    /// The encoding of the files [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

impl Args {
    fn check_outputs(&self, methods: &[MethodName]) -> anyhow::Result<()> {
        let mut outputs = Vec::new();
        if let Some(Some(path)) = &self.curve {
            outputs.push((path.clone(), Product::LearningCurve));
        }
        if let Some(path) = &self.tbl_rules {
            outputs.push((path.clone(), Product::Rules));
        }
        if let Some(folder) = &self.predictions {
            for &method in methods {
                outputs.push((predictions_file(folder, method), Product::Predictions));
            }
        }
        let optional_inputs = [&self.test, &self.dict, &self.classes];
        let inputs = self
            .train
            .iter()
            .chain(optional_inputs.into_iter().flatten());
        let mut taken = HashSet::new();
        for (path, product) in outputs {
            self.overwrite.check(&path, product, inputs.clone())?;
            let is_free = !io::is_replaced(&path) || taken.insert(std::path::absolute(&path)?);
            ensure!(
                is_free,
                "{}: two results would be written to this same file",
                path.display()
            );
        }
        Ok(())
    }
}

fn predictions_file(folder: &Path, method: MethodName) -> PathBuf {
    folder.join(format!("{method}.tsv"))
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut methods = if args.methods.is_empty() {
        MethodName::value_variants().to_vec()
    } else {
        args.methods.clone()
    };
    methods.sort_unstable();
    methods.dedup();
    ensure!(
        args.tbl_rules.is_none() || methods.contains(&MethodName::Tbl),
        "--tbl-rules needs tbl among --methods"
    );
    args.check_outputs(&methods)?;

    let options = io::ReadOptions::with_encoding(args.encoding.as_deref())?;
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let trainer = Trainer::new().on_warning(first_warning(spinner.clone()));
    let read_classes = |path: PathBuf| TagClasses::read(&path, &options);
    let experiment = Experiment {
        methods,
        columns: args.tags,
        smoothing: args.estimate,
        unknown_words: args.unknown,
        classes: args.classes.map(read_classes).transpose()?,
        trainer: args.dict.iter().try_fold(trainer, Trainer::dict)?,
        curve: args.curve.is_some(),
        keep_predictions: args.predictions.is_some(),
    };
    let read = |path: &PathBuf| io::read_corpus_verbatim(path, &options);
    let train: Vec<_> = args.train.iter().map(read).collect::<Result<_, _>>()?;
    let test = match &args.test {
        Some(path) => TestData::Corpus(read(path)?),
        None => TestData::Folds(args.folds.unwrap_or_default()),
    };

    let outcomes = experiment.run(&train, &test, &|step| spinner.set_message(step))?;
    spinner.finish_and_clear();

    // Print the results first, so that they are not lost after a long run if a file cannot be
    // written.
    let text = if args.json {
        serde_json::to_string_pretty(&outcomes)? + "\n"
    } else {
        outcomes.to_string()
    };
    let printed = print(&text);
    if let Some(Some(path)) = &args.curve {
        io::write_atomically(path, outcomes.plot()?.as_bytes())?;
    }
    for (name, outcome) in &outcomes.0 {
        if let Some(folder) = &args.predictions {
            std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
            io::write_atomically(
                &predictions_file(folder, *name),
                outcome.predictions.as_bytes(),
            )?;
        }
        if let (Some(path), Some(rules)) = (&args.tbl_rules, &outcome.rules) {
            io::write_atomically(path, rules.as_bytes())?;
        }
    }
    Ok(printed?)
}
