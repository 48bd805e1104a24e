//! `flexia explain`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use askama::Template;

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::printable;
use crate::base::tag::{EMPTY, features};
use crate::io::{Product, ReadOptions, read_to_string, write_atomically};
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

struct Column {
    form: String,
    candidates: Vec<Inspected>,
    hidden: usize,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let is_piped = args.text.is_empty() || args.text == ["-"];
    if let Some(path) = &args.svg {
        let standard_input = is_piped.then(|| PathBuf::from("-"));
        args.overwrite.check(
            path,
            Product::Lattice,
            args.tagger.files().chain(&standard_input),
        )?;
    }
    let (model, options) = args.tagger.load()?;
    let text = if is_piped {
        read_to_string(Path::new("-"), &ReadOptions::default())?
    } else {
        args.text.join(" ")
    };
    let forms: Vec<_> = match args.tokens {
        true => {
            let mut segments = Segments::default();
            segments.split_pretokenized(&text);
            segments
                .sentences()
                .flatten()
                .map(|token| &text[token.range()])
                .collect()
        }
        false => model
            .tokenize(&text)
            .iter()
            .flatten()
            .map(|token| token.form())
            .collect(),
    };
    ensure!(!forms.is_empty(), "there is no sentence to explain");
    let column = |(form, mut candidates): (&&str, Vec<Inspected>)| {
        candidates.sort_by(|a, b| {
            b.is_chosen
                .cmp(&a.is_chosen)
                .then(b.total().total_cmp(&a.total()))
        });
        let hidden = candidates.len().saturating_sub(args.limit.into());
        candidates.truncate(args.limit.into());
        // Only differences within a word matter, so scores are shown relative to its chosen tag.
        let chosen = [
            candidates[0].lexical,
            candidates[0].context,
            candidates[0].transitions,
        ];
        for own in &mut candidates {
            [own.lexical, own.context, own.transitions] = [
                own.lexical - chosen[0],
                own.context - chosen[1],
                own.transitions - chosen[2],
            ];
            own.lemma = printable(&own.lemma);
        }
        Column {
            form: printable(form),
            candidates,
            hidden,
        }
    };
    let columns: Vec<_> = forms
        .iter()
        .zip(Inspector::new(&model, &options).inspect(&forms))
        .map(column)
        .collect();
    match &args.svg {
        Some(path) => Ok(write_atomically(
            path,
            Drawing::new(&columns).render()?.as_bytes(),
        )?),
        None => Ok(super::print(&table(&columns))?),
    }
}

impl Inspected {
    fn total(&self) -> f32 {
        self.lexical + self.context + self.transitions
    }

    fn label(&self) -> String {
        let xpos = if self.tag.xpos == EMPTY {
            String::new()
        } else {
            format!(" ({})", self.tag.xpos)
        };
        printable(&format!("{}{xpos}", self.tag.upos))
    }

    fn values(&self) -> String {
        let short = |(name, value)| if value == "Yes" { name } else { value };
        printable(
            &features(&self.tag.feats)
                .map(short)
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

fn table(columns: &[Column]) -> String {
    let width = |text: &str| text.chars().count().max(5);
    let forms = columns
        .iter()
        .map(|column| width(&column.form))
        .max()
        .unwrap_or(0);
    let lemmas = columns
        .iter()
        .flat_map(|column| &column.candidates)
        .map(|own| width(&own.lemma))
        .max()
        .unwrap_or(0);
    let mut text = format!(
        "{:forms$}    {:lemmas$}      p  lexical  context  neighbours   total  tag\n",
        "word", "lemma"
    );
    for column in columns {
        for own in &column.candidates {
            let (form, mark) = if own.is_chosen {
                (column.form.as_str(), '*')
            } else {
                ("", ' ')
            };
            let (
                Inspected {
                    lemma,
                    probability,
                    lexical,
                    context,
                    transitions,
                    ..
                },
                total,
            ) = (own, own.total());
            text += &format!("{form:forms$}  {mark} {lemma:lemmas$}  {probability:.3}  ");
            text += &format!(
                "{lexical:+7.1}  {context:+7.1}  {transitions:+10.1}  {total:+6.1}  {} {}\n",
                own.label(),
                printable(&own.tag.feats)
            );
        }
        if column.hidden > 0 {
            text += &format!("{:forms$}    and {} more\n", "", column.hidden);
        }
    }
    text
}

#[derive(Template)]
#[template(path = "lattice.svg")]
struct Drawing<'a> {
    /// Each with its left edge and its width.
    columns: Vec<(&'a Column, usize, usize)>,
    width: usize,
    height: usize,
}

impl<'a> Drawing<'a> {
    const GAP: usize = 36;
    const TOP: usize = 44;
    const ROW: usize = 72;

    fn new(columns: &'a [Column]) -> Self {
        let mut drawing = Self {
            columns: Vec::new(),
            width: Self::GAP / 2,
            height: 0,
        };
        for column in columns {
            let lines = column.candidates.iter().flat_map(|own| {
                [
                    8 * (own.lemma.chars().count() + own.label().len() + 7),
                    6 * own.values().len(),
                ]
            });
            let least = if column.candidates.len() > 1 { 224 } else { 0 };
            let width = lines.fold(least.max(10 * column.form.chars().count()), usize::max) + 16;
            drawing.columns.push((column, drawing.width, width));
            drawing.width += width + Self::GAP;
            drawing.height = drawing
                .height
                .max(Self::TOP + Self::ROW * column.candidates.len() + 24);
        }
        drawing
    }
}
