//! `flexia dict`.

use std::path::{Path, PathBuf};

use flexia_core::dictionary::{DictionaryBuilder, Entries, ListRow, PositionalTable, read_list};
use flexia_core::io::{Product, ReadOptions, write_atomically};
use flexia_learn::{Frequencies, Thresholds};

use super::overwrite::OverwriteArgs;

/// Compile or check a dictionary, or find the words that it lacks
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
    /// The encoding of the input [default: detected]
    #[arg(long, value_name = "NAME", global = true)]
    encoding: Option<String>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Compile a dictionary from a TSV or CSV table of form, lemma and tag, with rows in any order
    /// and any tagset
    Build {
        /// The tables to compile, or - for standard input
        #[arg(value_name = "LEXICON", default_value = "-")]
        lexicons: Vec<PathBuf>,
        /// Where to write the dictionary
        #[arg(short, long, value_name = "DICT")]
        output: PathBuf,
        /// A file that maps the tags to UD and gives the language's spelling rules
        #[arg(long, value_name = "TOML")]
        mapping: Option<PathBuf>,
        /// Read the tags as positional tags, such as Ncmsny. TABLE is ru, bg or a TOML file
        #[arg(long, value_name = "TABLE")]
        positional: Option<String>,
        #[command(flatten)]
        overwrite: OverwriteArgs,
    },
    /// Check that a dictionary contains every entry of a lexicon
    Check {
        /// A dictionary file, or ru or bg for a bundled dictionary
        dict: PathBuf,
        /// A table of form, lemma and tag, or - for standard input
        #[arg(default_value = "-")]
        lexicon: PathBuf,
    },
    /// Propose new lemmas and their paradigms, as a table for dict build or --user-dict
    Learn(LearnArgs),
}

#[derive(clap::Args)]
struct LearnArgs {
    /// A dictionary file, or ru or bg for a bundled dictionary
    dict: PathBuf,
    /// Files of plain text, or - for standard input
    #[arg(value_name = "TEXT", default_value = "-")]
    inputs: Vec<PathBuf>,
    /// The input is a frequency list, with a word and its frequency on each line
    #[arg(long)]
    frequencies: bool,
    /// Where to write the table
    #[arg(short, long, value_name = "TSV", default_value = "-")]
    output: PathBuf,
    /// Propose a lemma only if this many of its unknown forms occur
    #[arg(long, value_name = "N", default_value_t = 1)]
    min_forms: usize,
    /// Propose a lemma only if its unknown forms occur this often [default: 2, or 0 with --frequencies]
    #[arg(long, value_name = "N")]
    min_count: Option<f64>,
    /// Propose a lemma only if it is this probable, from 0 to 1
    #[arg(long, value_name = "P", default_value_t = 0.5, value_parser = probability)]
    min_confidence: f64,
    /// Hide a tenth of the known lemmas, and report how well they are recovered
    #[arg(long, conflicts_with = "output")]
    evaluate: bool,
    /// Allow overwriting an existing file
    #[arg(long)]
    force: bool,
}

fn probability(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|own| (0.0..=1.0).contains(own));
    number.ok_or("expected a number from 0 to 1")
}

fn learn(args: &LearnArgs, options: ReadOptions) -> anyhow::Result<()> {
    let inputs = args.inputs.iter().chain([&args.dict]);
    OverwriteArgs { force: args.force }.check(&args.output, Product::WordList, inputs)?;
    let dictionary = flexia_core::model::open_dictionary(&args.dict)?;
    let options = options.in_language(dictionary.letters());
    let mut counts = Frequencies::new(&dictionary);
    for path in &args.inputs {
        match args.frequencies {
            true => counts.read_frequencies(path, &options)?,
            false => counts.read_text(path, &options)?,
        }
    }
    anyhow::ensure!(!counts.is_empty(), "the input has no words");
    let thresholds = Thresholds {
        min_forms: args.min_forms,
        min_count: args
            .min_count
            .unwrap_or(if args.frequencies { 0.0 } else { 2.0 }),
        min_confidence: args.min_confidence,
    };
    if args.evaluate {
        let scores = flexia_learn::evaluate(&dictionary, &counts, thresholds);
        flexia_console::print(&scores.to_string())?;
    } else {
        let proposals = flexia_learn::learn(&dictionary, &counts, thresholds);
        write_atomically(
            &args.output,
            flexia_learn::proposal_table(&proposals).as_bytes(),
        )?;
    }
    Ok(())
}

/// Warns about columns that are not part of the form, lemma or tag.
fn warn_of_ignored(lexicon: &Path, columns: &[String]) {
    for column in columns {
        flexia_console::warn(format_args!(
            "warning: {}: the column {column:?} is ignored",
            lexicon.display()
        ));
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let options = ReadOptions::with_encoding(args.encoding.as_deref())?;
    match args.action {
        Action::Build {
            lexicons,
            output,
            mapping,
            positional,
            overwrite,
        } => {
            let table_file = positional.as_ref().map(PathBuf::from);
            let inputs = lexicons.iter().chain(&mapping).chain(&table_file);
            overwrite.check(&output, Product::Dictionary, inputs)?;
            let mut builder = DictionaryBuilder::new();
            if let Some(path) = &mapping {
                builder.read_mapping(path, &options.for_companion())?;
            }
            if let Some(table) = &positional {
                builder.set_positional(PositionalTable::load(table)?);
            }
            for path in &lexicons {
                warn_of_ignored(path, &builder.read_list(path, &options)?);
            }
            builder.save(&output)?;
        }
        Action::Learn(args) => learn(&args, options)?,
        Action::Check { dict, lexicon } => {
            let dictionary = flexia_core::model::open_dictionary(&dict)?;
            let options = options.in_language(dictionary.letters());
            let (mut entries, mut lines) = (Entries::default(), 0_u64);
            let ignored = read_list(&lexicon, &options, |row| {
                lines += 1;
                let ListRow::Entry {
                    form, lemma, tag, ..
                } = row
                else {
                    return Err("only a row of form, lemma and tag can be checked".into());
                };
                if dictionary.holds(form, lemma, &tag, &mut entries) {
                    Ok(())
                } else {
                    Err("the dictionary lacks this entry".into())
                }
            })?;
            warn_of_ignored(&lexicon, &ignored);
            flexia_console::print(&format!("all {lines} entries come back\n"))?;
        }
    }
    Ok(())
}
