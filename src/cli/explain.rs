//! `flexia explain`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use flexia_console::{Explanation, print};
use flexia_core::io::{Product, ReadOptions, read_to_string, write_atomically};
use flexia_core::model::Model;
use flexia_core::segment::Segments;
use flexia_core::tagger::{Inspector, Options};

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;

/// Explain how a sentence is tagged: show each word's candidates, their scores and which one was
/// chosen
#[derive(clap::Args)]
pub(super) struct Args {
    /// The sentence [default: read from standard input]
    #[arg(value_name = "SENTENCE")]
    text: Vec<String>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Treat the sentence as already tokenized, with tokens separated by spaces
    #[arg(long)]
    tokens: bool,
    /// Show at most N candidates for each word
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    limit: u16,
    /// Instead of printing a table, draw the lattice of candidates as SVG in this file (- for
    /// standard output)
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let is_piped = args.text.is_empty() || args.text == ["-"];
    if let Some(path) = &args.svg {
        let standard_input = is_piped.then(|| PathBuf::from("-"));
        let inputs = args.tagger.files().chain(&standard_input);
        args.overwrite.check(path, Product::Lattice, inputs)?;
    }
    let (model, options) = args.tagger.load()?;
    let text = if is_piped {
        read_to_string(Path::new("-"), &ReadOptions::default())?
    } else {
        args.text.join(" ")
    };
    let forms = if args.tokens {
        pretokenized_forms(&text)
    } else {
        tokenized_forms(&model, &options, &text)
    };
    ensure!(!forms.is_empty(), "there is no sentence to explain");
    let mut inspector = Inspector::new(&model, &options);
    let explanation = Explanation::new(&forms, inspector.inspect(&forms), args.limit.into());
    match &args.svg {
        Some(path) => write_atomically(path, explanation.svg()?.as_bytes())?,
        None => print(&explanation.table())?,
    }
    Ok(())
}

fn pretokenized_forms(text: &str) -> Vec<&str> {
    let mut segments = Segments::default();
    segments.split_pretokenized(text);
    let tokens = segments.sentences().flatten();
    tokens.map(|token| &text[token.range()]).collect()
}

fn tokenized_forms<'a>(model: &'a Model, options: &Options, text: &'a str) -> Vec<&'a str> {
    let tokens = model.tokenize_with(text, options).into_iter().flatten();
    tokens.map(|token| token.form()).collect()
}
