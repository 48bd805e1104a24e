//! The flags of `flexia audit`.

use std::fmt::Write;
use std::path::PathBuf;

use flexia_console::{first_warning, print, show_warning};
use flexia_core::io::ReadOptions;
use flexia_core::tagger::LanguageCheck;
use flexia_review::audit::{Finding, audit_by_folds, audit_with_model, read_annotated};
use flexia_train::Trainer;
use indicatif::ProgressBar;

use super::model::TaggerArgs;

/// List the annotations in a treebank that are probably wrong, starting with the most likely errors
#[derive(clap::Args)]
pub(super) struct Args {
    /// The annotated file
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Use cross-validation instead of a model: split the file into N parts, and audit each with a
    /// model trained on the others
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    #[arg(conflicts_with_all = ["language", "model", "engine", "user_dict", "rules"])]
    folds: Option<u16>,
    /// With --folds, train with this dictionary: a file, or the bundled ru or bg
    #[arg(long, value_name = "DICT", requires = "folds")]
    dict: Option<PathBuf>,
    /// List at most N findings
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print a JSON object on each line
    #[arg(long)]
    json: bool,
    /// The file's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (file, findings) = args.find_errors()?;
    let mut text = String::new();
    for finding in findings.iter().take(args.limit.unwrap_or(usize::MAX)) {
        if args.json {
            writeln!(text, "{}", serde_json::to_string(finding)?)?;
        } else {
            finding.describe(&file, &mut text)?;
        }
    }
    Ok(print(&text)?)
}

impl Args {
    /// Returns the file's name for messages, and the findings.
    fn find_errors(&self) -> anyhow::Result<(String, Vec<Finding>)> {
        let input = ReadOptions::with_encoding(self.encoding.as_deref())?;
        if let Some(folds) = self.folds {
            let corpus = read_annotated(&self.file, &input)?;
            let trainer = Trainer::new().on_warning(first_warning(ProgressBar::hidden()));
            let trainer = self.dict.iter().try_fold(trainer, Trainer::dict)?;
            Ok((
                corpus.name.clone(),
                audit_by_folds(corpus, &trainer, folds.into())?,
            ))
        } else {
            let (model, options) = self.tagger.load_for(&input)?;
            let corpus = read_annotated(&self.file, &input)?;
            let forms = corpus.words().map(|word| &word.form);
            show_warning(LanguageCheck::of_all(&model, forms));
            Ok((
                corpus.name.clone(),
                audit_with_model(corpus, &model, &options)?,
            ))
        }
    }
}
