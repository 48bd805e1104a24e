//! `flexia dict`.

use std::path::{Path, PathBuf};

use flexia_core::dictionary::{DictionaryBuilder, Entries, PositionalTable, read_list};
use flexia_core::io::{Product, ReadOptions};

use super::overwrite::OverwriteArgs;

/// Compile or check a dictionary
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
    /// The encoding of the lexicon [default: detected]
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
        Action::Check { dict, lexicon } => {
            let dictionary = flexia_core::model::open_dictionary(&dict)?;
            let options = options.in_language(dictionary.letters());
            let (mut entries, mut lines) = (Entries::default(), 0_u64);
            let ignored = read_list(&lexicon, &options, |form, (lemma, _), tag| {
                lines += 1;
                if dictionary.holds(form, lemma, tag, &mut entries) {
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
