//! `flexia info`.

use std::path::PathBuf;

use flexia_console::print;
use flexia_core::dictionary::Dictionary;
use flexia_core::model::{Model, as_text};
use flexia_core::store::{FileKind, read_file};

use super::model::ModelArgs;

/// Describe a model or dictionary: its sources, size and licence
#[derive(clap::Args)]
pub(super) struct Args {
    /// A model or dictionary file
    #[arg(conflicts_with_all = ["language", "model"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let description = match &args.file {
        Some(path) if FileKind::of(&read_file(path)?) == Some(FileKind::Dictionary) => {
            Dictionary::open(path)?.description()
        }
        Some(path) => Model::open(path)?.description(),
        None => args.model.load()?.description(),
    };
    let text = if args.json {
        format!("{description:#}\n")
    } else {
        as_text(&description)
    };
    Ok(print(&text)?)
}
