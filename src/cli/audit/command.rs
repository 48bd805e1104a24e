//! The flags of `flexia audit`, and its output.

use std::fmt::Write;
use std::path::PathBuf;

use indicatif::ProgressBar;

use super::finding::{Annotation, Finding};
use super::tags;
use super::treebank::{audit, audit_with_model};
use crate::base::Error;
use crate::base::sentence::{Corpus, Word};
use crate::base::tag::EMPTY;
use crate::cli::model::TaggerArgs;
use crate::cli::terminal::{first_warning, print, printable};
use crate::io::{ReadOptions, read_corpus_verbatim};
use crate::train::Trainer;

/// List the annotations of a treebank that are most likely to be wrong, the worst first
#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The annotated file
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// In place of a model: cut the file in N parts, and audit each with a model trained on the
    /// others
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    #[arg(conflicts_with_all = ["language", "model", "engine", "user_dict", "rules"])]
    folds: Option<u16>,
    /// With --folds, train with this dictionary: a file, or the bundled ru or bg
    #[arg(long, value_name = "DICT", requires = "folds")]
    dict: Option<PathBuf>,
    /// List at most N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print a JSON object on each line
    #[arg(long)]
    json: bool,
    /// The file's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    let (file, findings) = args.find_errors()?;
    let mut text = String::new();
    for finding in findings.iter().take(args.limit.unwrap_or(usize::MAX)) {
        if args.json {
            writeln!(text, "{}", serde_json::to_string(finding)?)?;
        } else {
            describe(finding, &file, &mut text)?;
        }
    }
    Ok(print(&text)?)
}

impl Args {
    fn read_corpus(&self, input: &ReadOptions) -> Result<Corpus, Error> {
        let corpus = read_corpus_verbatim(&self.file, input)?;
        let is_annotated = |word: &Word| &*word.upos != EMPTY || &*word.lemma != EMPTY;
        if !corpus.words().any(is_annotated) {
            let cause = "no word has a UPOS or a lemma, so there is nothing to audit";
            return Err(Error::input(&corpus.name, cause));
        }
        Ok(corpus)
    }

    /// The file's name in messages, and what is found in it.
    fn find_errors(&self) -> anyhow::Result<(String, Vec<Finding>)> {
        let input = ReadOptions::with_encoding(self.encoding.as_deref())?;
        if let Some(folds) = self.folds {
            let corpus = self.read_corpus(&input)?;
            let trainer = Trainer::new().on_warning(first_warning(ProgressBar::hidden()));
            let trainer = self.dict.iter().try_fold(trainer, Trainer::dict)?;
            let check = |corpus: &Corpus| tags::check_by_folds(&trainer, corpus, folds.into());
            Ok((corpus.name.clone(), audit(corpus, check)?))
        } else {
            let (model, options) = self.tagger.load_for(&input)?;
            let corpus = self.read_corpus(&input)?;
            Ok((
                corpus.name.clone(),
                audit_with_model(corpus, &model, &options)?,
            ))
        }
    }
}

fn describe(finding: &Finding, file: &str, out: &mut String) -> std::fmt::Result {
    let shown = |Annotation { lemma, upos, feats }: &Annotation| {
        printable(&format!("{lemma} {upos} {feats}"))
    };
    let Finding { line, score, .. } = finding;
    let (form, reason) = (printable(&finding.form), finding.reason.explain());
    writeln!(out, "{file}:{line}: {form}: {reason} (score {score:.1})")?;
    writeln!(out, "    in   {}", printable(&finding.sentence))?;
    writeln!(out, "    has  {}", shown(&finding.annotation))?;
    writeln!(out, "    try  {}", shown(&finding.suggestion))
}
