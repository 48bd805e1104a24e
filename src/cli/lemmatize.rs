//! The flags of `flexia lemmatize`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use flexia_console::show_warning;
use flexia_core::io::{ReadOptions, can_separate};
use flexia_core::pipeline::{LemmaFilter, LemmaRequest, Negation, StopWordList};
use flexia_tables::{CountOptions, LemmatizeJob, RecordFormat};

use super::model::TaggerArgs;
use super::overwrite::OverwriteArgs;
use super::stream_args::{LemmaStyle, or_all_cores, or_standard_input};

/// Lemmatize text line by line, or add lemmas to a table or to JSON Lines
#[derive(clap::Args)]
pub(super) struct Args {
    /// Text, CSV, TSV, xlsx or JSON Lines, optionally compressed; - or no file reads standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Write to this file, which is changed only on success; .csv, .tsv or .xlsx selects that format
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The column or JSON key to lemmatize, by name (in any letter case) or by column number (from
    /// 1). Adds NAME_lemmas. May be repeated
    #[arg(short, long, value_name = "NAME")]
    column: Vec<String>,
    /// The table has no header row; give columns by number
    #[arg(long, requires = "column")]
    no_header: bool,
    /// The character between cells, or "tab", in a CSV input and in any CSV that is created
    /// [default: detected in the input, a comma in a new CSV]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// The sheet of a workbook, by name or number [default: all sheets that have the columns]
    #[arg(long, value_name = "NAME", requires = "column")]
    sheet: Option<String>,
    /// The format of the input
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: RecordFormat,
    /// The input's encoding, such as utf-8, utf-16, cp1251, koi8-r or cp866 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Keep only these parts of speech, such as NOUN,ADJ
    #[arg(long, value_name = "UPOS,...", value_delimiter = ',')]
    pos: Option<Vec<String>>,
    /// Drop function words: keep only NOUN, PROPN, VERB, ADJ, ADV, NUM and X
    #[arg(long)]
    content_words: bool,
    /// Keep punctuation
    #[arg(long)]
    punctuation: bool,
    /// Drop the words whose lemma or form is listed in this file, in any letter case
    #[arg(long, value_name = "FILE")]
    stop_words: Option<PathBuf>,
    /// Keep negation, such as не, even if --content-words, --pos or --stop-words would drop it
    #[arg(long, value_name = "HOW")]
    negation: Option<NegationArg>,
    /// Write lemmas in lower case, names too
    #[arg(long)]
    lowercase: bool,
    /// How to spell lemmas
    #[arg(long, value_name = "STYLE", default_value = "plain")]
    lemma_style: LemmaStyle,
    /// Write a frequency list instead: lemma, UPOS and count, the most frequent first
    #[arg(long)]
    counts: bool,
    /// Count lemmas together if they differ only in capitals or in letters such as ё and е
    #[arg(long, requires = "counts")]
    merge_spellings: bool,
    /// Add to the frequency list the number of rows or lines in which each lemma occurs
    #[arg(long, requires = "counts")]
    count_rows: bool,
    /// Threads to use; the output is the same for any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    overwrite: OverwriteArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum NegationArg {
    /// As a word of its own: не советовать
    Keep,
    /// Joined to the word that it negates: не_советовать
    Join,
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if can_separate(byte) => Ok(byte),
        _ => Err("expected one ASCII punctuation mark, a space, or the word tab"),
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let job = LemmatizeJob {
        files: or_standard_input(&args.files),
        output: args.output,
        model_files: args
            .tagger
            .files()
            .chain(&args.stop_words)
            .cloned()
            .collect(),
        force: args.overwrite.force,
        input_format: args.input_format,
        column: args.column,
        no_header: args.no_header,
        separator: args.separator,
        sheet: args.sheet,
        counts: args.counts,
        count_options: CountOptions {
            merges_spellings: args.merge_spellings,
            counts_rows: args.count_rows,
        },
        threads: or_all_cores(args.threads),
    };
    job.check_flags()?;
    let read = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&read)?;
    let pos = args.pos.as_deref();
    let mut filter = LemmaFilter::new(&model, pos, args.content_words, args.punctuation)?;
    if let Some(path) = &args.stop_words {
        let list = StopWordList::read(path, &read.for_companion().in_language(model.letters()))?;
        show_warning(list.warning);
        filter = filter.stop_words(&model, &list.words);
    }
    let negation = args.negation.map(|negation| match negation {
        NegationArg::Keep => Negation::Keep,
        NegationArg::Join => Negation::Join,
    });
    let request = LemmaRequest {
        filter: filter.negation(&model, negation)?,
        plain: args.lemma_style == LemmaStyle::Plain,
        lowercase: args.lowercase,
    };
    Ok(job.run(&model, &options, request, read)?)
}
