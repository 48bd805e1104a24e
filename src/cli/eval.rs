//! `flexia eval`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::model::ModelArgs;
use super::overwrite::OverwriteArgs;
use crate::eval::{Metric, Settings, evaluate, report};
use crate::io;

/// Score a prediction against gold annotation
///
/// With a model, also score its known and unknown words apart, and its candidates.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The gold annotation
    gold: PathBuf,
    /// The same text as a tagger annotated it, or - for standard input
    predicted: PathBuf,
    /// The rules to score by
    #[arg(long, value_enum, default_value_t)]
    metric: Metric,
    #[command(flatten)]
    model: ModelArgs,
    /// Compare with another prediction, with a 95% bootstrap interval
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Print one JSON object in place of the tables
    #[arg(long)]
    json: bool,
    /// Also write a page with confusion matrices and the commonest errors
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// The encoding of the files [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    ensure!(
        args.metric == Metric::Ud || args.report.is_none(),
        "--report needs --metric ud"
    );
    let inputs = || {
        [&args.gold, &args.predicted]
            .into_iter()
            .chain(&args.baseline)
    };
    ensure!(
        inputs().filter(|path| *path == Path::new("-")).count() < 2,
        "only one file can be standard input"
    );
    if let Some(report) = &args.report {
        args.overwrite.check(
            report,
            io::Product::Report,
            inputs().chain(args.model.file()),
        )?;
    }

    let model = args.model.load_if_given()?;
    let options = io::ReadOptions::with_encoding(args.encoding.as_deref())?;
    let read = |path: &PathBuf| io::read_corpus_verbatim(path, &options);
    let (gold, predicted) = (read(&args.gold)?, read(&args.predicted)?);
    let baseline = args.baseline.as_ref().map(read).transpose()?;
    let settings = Settings {
        metric: args.metric,
        model: model.as_ref(),
        baseline: baseline.as_ref(),
    };
    let evaluation = evaluate(&gold, &predicted, settings)?;
    if let Some(path) = &args.report {
        io::write_atomically(
            path,
            report::render(&evaluation, &gold, &predicted, model.as_ref())?.as_bytes(),
        )?;
    }
    let text = if args.json {
        serde_json::to_string_pretty(&evaluation)? + "\n"
    } else {
        evaluation.to_string()
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}
