//! `flexia explain`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use askama::Template;

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::terminal::{print, printable};
use crate::base::tag::{EMPTY, features};
use crate::io::{Product, ReadOptions, read_to_string, write_atomically};
use crate::model::Model;
use crate::segment::Segments;
use crate::tagger::{Inspected, Inspector};

/// Show one sentence's lattice, with the chosen path and the scores that decided it
#[derive(clap::Args)]
pub(super) struct Args {
    /// The sentence; without it, standard input
    #[arg(value_name = "SENTENCE")]
    text: Vec<String>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// The words are already apart by spaces
    #[arg(long)]
    tokens: bool,
    /// Show at most N candidates of each word
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    limit: u16,
    /// Draw the lattice into this file, or - for standard output, in place of the table
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

/// A word, and the candidates that are shown of it: the chosen one, then the best of the rest.
struct ExplainedWord {
    form: String,
    candidates: Vec<Inspected>,
    hidden: usize,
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
        tokenized_forms(&model, &text)
    };
    ensure!(!forms.is_empty(), "there is no sentence to explain");
    let lattice = Inspector::new(&model, &options).inspect(&forms);
    let mut words = Vec::new();
    for (form, candidates) in forms.iter().zip(lattice) {
        words.push(ExplainedWord::new(form, candidates, args.limit.into()));
    }
    match &args.svg {
        Some(path) => write_atomically(path, Drawing::new(&words).render()?.as_bytes())?,
        None => print(&table(&words))?,
    }
    Ok(())
}

fn pretokenized_forms(text: &str) -> Vec<&str> {
    let mut segments = Segments::default();
    segments.split_pretokenized(text);
    let tokens = segments.sentences().flatten();
    tokens.map(|token| &text[token.range()]).collect()
}

fn tokenized_forms<'a>(model: &'a Model, text: &'a str) -> Vec<&'a str> {
    let tokens = model.tokenize(text).into_iter().flatten();
    tokens.map(|token| token.form()).collect()
}

impl ExplainedWord {
    fn new(form: &str, mut candidates: Vec<Inspected>, limit: usize) -> Self {
        candidates.sort_by(|a, b| {
            let chosen_first = b.is_chosen.cmp(&a.is_chosen);
            chosen_first.then(b.total().total_cmp(&a.total()))
        });
        let hidden = candidates.len().saturating_sub(limit);
        candidates.truncate(limit);
        // Only differences within a word matter, so scores are shown relative to its chosen tag.
        let chosen = &candidates[0];
        let (lexical, context, transitions) = (chosen.lexical, chosen.context, chosen.transitions);
        for candidate in &mut candidates {
            candidate.lexical -= lexical;
            candidate.context -= context;
            candidate.transitions -= transitions;
            candidate.lemma = printable(&candidate.lemma);
        }
        Self {
            form: printable(form),
            candidates,
            hidden,
        }
    }
}

impl Inspected {
    fn total(&self) -> f32 {
        self.lexical + self.context + self.transitions
    }

    fn label(&self) -> String {
        match self.tag.xpos.as_str() {
            EMPTY => printable(&self.tag.upos),
            xpos => printable(&format!("{} ({xpos})", self.tag.upos)),
        }
    }

    /// The features in short: their values, or the name where the value is `Yes`.
    fn values(&self) -> String {
        let short = |(name, value)| if value == "Yes" { name } else { value };
        let values: Vec<_> = features(&self.tag.feats).map(short).collect();
        printable(&values.join(" "))
    }
}

fn column_width<'a>(cells: impl Iterator<Item = &'a String>) -> usize {
    let widths = cells.map(|cell| cell.chars().count());
    widths.fold("lemma".len(), usize::max)
}

fn table(words: &[ExplainedWord]) -> String {
    let form_width = column_width(words.iter().map(|word| &word.form));
    let candidates = words.iter().flat_map(|word| &word.candidates);
    let lemma_width = column_width(candidates.map(|candidate| &candidate.lemma));
    let mut text = format!(
        "{:form_width$}    {:lemma_width$}      p  lexical  context  neighbours   total  tag\n",
        "word", "lemma"
    );
    for word in words {
        for candidate in &word.candidates {
            let (form, mark) = if candidate.is_chosen {
                (word.form.as_str(), '*')
            } else {
                ("", ' ')
            };
            let lemma = &candidate.lemma;
            text += &format!("{form:form_width$}  {mark} {lemma:lemma_width$}  ");
            text += &format!(
                "{:.3}  {:+7.1}  {:+7.1}  {:+10.1}  {:+6.1}  {} {}\n",
                candidate.probability,
                candidate.lexical,
                candidate.context,
                candidate.transitions,
                candidate.total(),
                candidate.label(),
                printable(&candidate.tag.feats)
            );
        }
        if word.hidden > 0 {
            text += &format!("{:form_width$}    and {} more\n", "", word.hidden);
        }
    }
    text
}

/// The lattice as a column of boxes for each word. All lengths are in pixels.
#[derive(Template)]
#[template(path = "lattice.svg")]
struct Drawing<'a> {
    /// Each with its left edge and its width.
    columns: Vec<(&'a ExplainedWord, usize, usize)>,
    width: usize,
    height: usize,
}

impl<'a> Drawing<'a> {
    const GAP: usize = 36;
    const TOP: usize = 44;
    const ROW: usize = 72;
    const BOTTOM: usize = 24;
    const PADDING: usize = 8;
    /// SVG cannot measure text, so these estimate a character's width in the template's fonts.
    const FORM_CHARACTER: usize = 10;
    const LEMMA_CHARACTER: usize = 8;
    const FEATURE_CHARACTER: usize = 6;
    /// Characters that the probability and the spaces take on a lemma's line.
    const PROBABILITY_CHARACTERS: usize = 7;
    /// The line of scores that every candidate but the chosen one has.
    const SCORES_WIDTH: usize = 224;

    fn new(words: &'a [ExplainedWord]) -> Self {
        let mut columns = Vec::new();
        let mut left = Self::GAP / 2;
        let mut rows = 0;
        for word in words {
            let width = Self::text_width(word) + 2 * Self::PADDING;
            columns.push((word, left, width));
            left += width + Self::GAP;
            rows = rows.max(word.candidates.len());
        }
        Self {
            columns,
            width: left,
            height: Self::TOP + Self::ROW * rows + Self::BOTTOM,
        }
    }

    fn text_width(word: &ExplainedWord) -> usize {
        let mut width = Self::FORM_CHARACTER * word.form.chars().count();
        if word.candidates.len() > 1 {
            width = width.max(Self::SCORES_WIDTH);
        }
        for candidate in &word.candidates {
            let names = candidate.lemma.chars().count() + candidate.label().len();
            width = width.max(Self::LEMMA_CHARACTER * (names + Self::PROBABILITY_CHARACTERS));
            width = width.max(Self::FEATURE_CHARACTER * candidate.values().len());
        }
        width
    }
}
