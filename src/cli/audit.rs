//! `flexia audit`.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::ensure;

use super::model::TaggerArgs;
use super::printable;
use crate::base::Error;
use crate::base::tag::EMPTY;
use crate::cli::annotation_errors::{Annotation, audit, doubt_by_folds, doubt_tags};
use crate::io::{ReadOptions, read_corpus_verbatim};
use crate::tagger::Inspector;
use crate::train::Trainer;

/// List the annotations of a treebank that are most likely to be wrong, the worst first
#[derive(clap::Args)]
pub(super) struct Args {
    /// The annotated file
    #[arg(default_value = "-")]
    file: PathBuf,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// In place of a model: cut the file in N parts, and audit each with a model trained on the others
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

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let input = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let tagger = args
        .folds
        .is_none()
        .then(|| args.tagger.load_for(&input))
        .transpose()?;
    let corpus = read_corpus_verbatim(&args.file, &input)?;
    let is_annotated = corpus
        .words()
        .any(|word| &*word.upos != EMPTY || &*word.lemma != EMPTY);
    ensure!(
        is_annotated,
        Error::input(
            &corpus.name,
            "no word has a UPOS or a lemma, so there is nothing to audit"
        )
    );
    let name = corpus.name.clone();
    let findings = audit(corpus, |corpus| match tagger {
        Some((model, options)) => Ok(doubt_tags(
            &mut Inspector::new(&model, &options),
            &corpus.sentences,
        )),
        None => {
            let trainer = args.dict.iter().try_fold(Trainer::new(), Trainer::dict)?;
            doubt_by_folds(&trainer, corpus, args.folds.unwrap_or_default().into())
        }
    })?;
    let shown = |own: &Annotation| printable(&format!("{} {} {}", own.lemma, own.upos, own.feats));
    let mut text = String::new();
    for finding in findings.iter().take(args.limit.unwrap_or(usize::MAX)) {
        if args.json {
            writeln!(text, "{}", serde_json::to_string(finding)?)?;
        } else {
            let form = printable(&finding.form);
            writeln!(
                text,
                "{name}:{}: {form}: {} (score {:.1})",
                finding.line,
                finding.reason.explain(),
                finding.score
            )?;
            writeln!(text, "    in   {}", printable(&finding.sentence))?;
            writeln!(
                text,
                "    has  {}\n    try  {}",
                shown(&finding.annotation),
                shown(&finding.suggestion)
            )?;
        }
    }
    Ok(super::print(&text)?)
}
