//! `flexia eval`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use flexia_console::{print, warn};
use flexia_core::io;
use flexia_train::eval::{Evaluation, EvaluationSetup, Metric, report};

use super::model::ModelArgs;
use super::overwrite::OverwriteArgs;

/// Score a prediction against gold annotation
///
/// With -l or -m, also report the accuracy on the model's known and unknown words, and how often
/// the right tag is among its candidates.
#[derive(clap::Args)]
pub(super) struct Args {
    /// The gold annotation
    gold: PathBuf,
    /// The tagger's output for the same text, or - for standard input
    predicted: PathBuf,
    /// The scoring rules
    #[arg(long, default_value = "ud", value_parser = metric_parser())]
    metric: Metric,
    #[command(flatten)]
    model: ModelArgs,
    /// Compare with a second prediction, and give a 95% bootstrap interval for the difference
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Print one JSON object instead of the tables
    #[arg(long)]
    json: bool,
    /// Also write an HTML report with confusion matrices and the most frequent errors
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// The encoding of the files [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

fn metric_parser() -> impl TypedValueParser<Value = Metric> {
    let names = [
        PossibleValue::new("ud").help("The official scorer of Universal Dependencies"),
        PossibleValue::new("morphorueval").help("The MorphoRuEval-2017 shared task"),
    ];
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "morphorueval" => Metric::MorphoRuEval,
        _ => Metric::Ud,
    })
}

impl Args {
    fn check(&self) -> anyhow::Result<()> {
        let mut inputs = vec![&self.gold, &self.predicted];
        inputs.extend(&self.baseline);
        let piped = inputs.iter().filter(|path| **path == Path::new("-"));
        ensure!(piped.count() < 2, "only one file can be standard input");
        if let Some(report) = &self.report {
            inputs.extend(self.model.file());
            self.overwrite.check(report, io::Product::Report, inputs)?;
        }
        Ok(())
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    args.check()?;
    let model = args.model.load_if_given()?;
    let options = io::ReadOptions::with_encoding(args.encoding.as_deref())?;
    let read = |path: &PathBuf| io::read_corpus_verbatim(path, &options);
    let (gold, predicted) = (read(&args.gold)?, read(&args.predicted)?);
    let baseline = args.baseline.as_ref().map(read).transpose()?;
    let setup = EvaluationSetup {
        metric: args.metric,
        model: model.as_ref(),
        baseline: baseline.as_ref(),
    };
    let evaluation = Evaluation::new(&gold, &predicted, setup)?;
    if let Some(path) = &args.report {
        let page = report::render(&evaluation, &gold, &predicted, setup)?;
        io::write_atomically(path, page.as_bytes())?;
    }
    if args.json {
        return Ok(print(&format!("{:#}\n", evaluation.json()))?);
    }
    print(&evaluation.to_string())?;
    for missing in evaluation.missing_columns() {
        warn(format_args!(
            "note: {missing}, so ignore the scores for that column"
        ));
    }
    Ok(())
}
