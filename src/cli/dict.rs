//! `flexia dict`.

use std::path::{Path, PathBuf};

use super::overwrite::OverwriteArgs;
use crate::dictionary::{Builder, Entries, Mapping};
use crate::io::{Product, ReadOptions, cells, read_lines, read_to_string, write_atomically};
use crate::positional::Table;
use crate::{Error, Result};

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
    /// Compile lines of form, lemma and tag, apart by tabs, in any order and with any tagset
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

/// Calls `each` with form, lemma and tag. The tag is all that follows the lemma, so UPOS and FEATS may be two columns.
fn read_lexicon(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(&str, &str, &str) -> Result<(), String>,
) -> Result<()> {
    let name = if path == Path::new("-") { "<stdin>".into() } else { path.display().to_string() };
    read_lines(path, options, |number, line| {
        let outcome = match &cells(line).collect::<Vec<_>>()[..] {
            [alone] if alone.is_empty() || alone.starts_with('#') => Ok(()),
            [form, lemma, _, ..] if form.is_empty() || lemma.is_empty() => Err("the form or the lemma is empty".into()),
            [form, lemma, _, ..] if form.len().max(lemma.len()) > Builder::LONGEST_WORD => {
                Err(format!("a word is longer than the limit of {} bytes", Builder::LONGEST_WORD))
            }
            [form, lemma, tag] => each(form, lemma, tag),
            [form, lemma, tag @ ..] if !tag.is_empty() => each(form, lemma, &tag.join(" ")),
            cells => Err(format!("expected form, lemma and tag apart by tabs, found {} column(s)", cells.len())),
        };
        outcome.map_err(|cause| Error::at(&name, number, cause))
    })
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let options = ReadOptions::with_encoding(args.encoding.as_deref())?;
    match args.action {
        Action::Build { lexicons, output, mapping, positional, overwrite } => {
            let table_file = positional.as_ref().map(PathBuf::from);
            overwrite.check(&output, Product::Dictionary, lexicons.iter().chain(&mapping).chain(&table_file))?;
            let parse = |path: PathBuf| {
                Mapping::parse(&read_to_string(&path, &ReadOptions::default())?, &path.display().to_string())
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
                anyhow::ensure!(!builder.is_empty(), Error::input(path.display(), "the lexicon has no entries"));
            }
            let read_tag = |tag: &str| table.as_ref()?.to_ud(tag).ok().map(|tag| (tag.upos, tag.feats));
            write_atomically(&output, builder.finish(mapping, read_tag)?.bytes())?;
        }
        Action::Check { dict, lexicon } => {
            let dictionary = crate::model::open_dictionary(&dict)?;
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
