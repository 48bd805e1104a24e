//! `flexia normalize`.

use std::ops::Range;

use anyhow::ensure;
use flexia_console::{print, printable};
use flexia_core::base::{Error, Result};
use flexia_core::inflection::{Inflector, character_span};
use flexia_core::io::ReadOptions;
use flexia_core::tagger::Tagger;

use super::model::TaggerArgs;
use super::phrase_lines::answer_lines;

/// Print the dictionary form of a phrase, keeping its agreement and number
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    tagger: TaggerArgs,
    /// The phrases. With none, or with -, one is read from each line of standard input
    #[arg(value_name = "PHRASE")]
    phrases: Vec<String>,
    /// Normalize the part of the text from this character, counted from 0. The rest is its context
    #[arg(long, value_name = "N")]
    start: Option<usize>,
    /// Normalize the part of the text before this character
    #[arg(long, value_name = "N")]
    end: Option<usize>,
    /// Read a text, a start and an end from each line, separated by tabs
    #[arg(long, conflicts_with_all = ["start", "end"])]
    spans: bool,
    /// The encoding of standard input [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let input = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&input)?;
    let mut tagger = Tagger::with_options(&model, &options);
    let inflector = Inflector::normalizing(&model, &options)?;
    let reads_lines = args.phrases.is_empty() || args.phrases == ["-"];
    ensure!(
        args.start.or(args.end).is_none() || (args.phrases.len() == 1 && !reads_lines),
        "--start and --end need one text as an argument"
    );
    ensure!(
        reads_lines || !args.spans,
        "--spans reads standard input, and takes no phrases"
    );
    if args.spans {
        return answer_lines(input, &model, |line| {
            let (text, span) = text_and_span(line)?;
            inflector.span(&mut tagger, text, span)
        });
    } else if reads_lines {
        return answer_lines(input, &model, |line| {
            inflector.span(&mut tagger, line, 0..line.len())
        });
    }
    for text in &args.phrases {
        let span = character_span(text, args.start, args.end)?;
        print(&format!(
            "{}\n",
            printable(&inflector.span(&mut tagger, text, span)?)
        ))?;
    }
    Ok(())
}

/// Further columns are ignored.
fn text_and_span(line: &str) -> Result<(&str, Range<usize>)> {
    let mut columns = line.split('\t');
    let text = columns.next().unwrap_or_default();
    let mut offset = || columns.next()?.trim().parse().ok();
    let (start, end) = offset()
        .zip(offset())
        .ok_or_else(|| Error::usage("expected a text, a start and an end, separated by tabs"))?;
    Ok((text, character_span(text, Some(start), Some(end))?))
}
