//! `flexia dict`.

use std::path::{Path, PathBuf};

use super::overwrite::OverwriteArgs;
use crate::base::{Error, Result};
use crate::dictionary::positional::Table;
use crate::dictionary::{Builder, Entries, Mapping, read_list};
use crate::io::{Product, ReadOptions, read_to_string, write_atomically};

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
    /// Compile a table of form, lemma and tag (TSV or CSV), in any order and with any tagset
    Build {
        #[arg(value_name = "LEXICON", default_value = "-")]
        lexicons: Vec<PathBuf>,
        /// Where to write the dictionary
        #[arg(short, long, value_name = "DICT")]
        output: PathBuf,
        /// How the tags read in UD, and how the language is spelled
        #[arg(long, value_name = "TOML")]
        mapping: Option<PathBuf>,
        /// The tags are positional, like Ncmsny: by the table for ru or bg, or by a file
        #[arg(long, value_name = "TABLE")]
        positional: Option<String>,
        #[command(flatten)]
        overwrite: OverwriteArgs,
    },
    /// Check that every line of a lexicon comes back from a dictionary
    Check {
        /// A dictionary file, or the bundled ru or bg
        dict: PathBuf,
        #[arg(default_value = "-")]
        lexicon: PathBuf,
    },
}

/// Calls `each` with form, lemma and tag, and tells the user of columns that are none of these.
fn read_lexicon(
    path: &Path,
    options: &ReadOptions,
    each: impl FnMut(&str, &str, &str) -> Result<(), String>,
) -> Result<()> {
    for column in read_list(path, options, each)? {
        super::warn(format_args!(
            "warning: {}: the column {column:?} is ignored",
            path.display()
        ));
    }
    Ok(())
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
            overwrite.check(
                &output,
                Product::Dictionary,
                lexicons.iter().chain(&mapping).chain(&table_file),
            )?;
            let parse = |path: PathBuf| {
                Mapping::parse(
                    &read_to_string(&path, &options.for_companion())?,
                    &path.display().to_string(),
                )
            };
            let mapping = mapping.map(parse).transpose()?.unwrap_or_default();
            let table = positional.as_deref().map(Table::load).transpose()?;
            let mut builder = Builder::default();
            for path in &lexicons {
                read_lexicon(path, &options, |form, lemma, tag| {
                    if let Some(table) = table.as_ref().filter(|_| !builder.has_tag(tag)) {
                        table.to_ud(tag)?;
                    }
                    builder.add(form, lemma, tag);
                    Ok(())
                })?;
                anyhow::ensure!(
                    !builder.is_empty(),
                    Error::input(path.display(), "the lexicon has no entries")
                );
            }
            let read_tag = |tag: &str| {
                table
                    .as_ref()?
                    .to_ud(tag)
                    .ok()
                    .map(|tag| (tag.upos, tag.feats))
            };
            write_atomically(&output, builder.finish(mapping, read_tag)?.bytes())?;
        }
        Action::Check { dict, lexicon } => {
            let dictionary = crate::model::open_dictionary(&dict)?;
            let options = options.in_language(dictionary.letters());
            let (mut entries, mut lines) = (Entries::default(), 0_u64);
            read_lexicon(&lexicon, &options, |form, lemma, tag| {
                lines += 1;
                dictionary
                    .holds(form, lemma, tag, &mut entries)
                    .then_some(())
                    .ok_or_else(|| "the dictionary lacks this entry".into())
            })?;
            super::print(&format!("all {lines} entries come back\n"))?;
        }
    }
    Ok(())
}
