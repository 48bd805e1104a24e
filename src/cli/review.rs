//! The flags of `flexia review`.

use std::path::PathBuf;

use flexia_core::io::ReadOptions;
use flexia_core::pipeline::StreamOptions;
use flexia_review::editor::{ReviewSettings, review};

use super::model::TaggerArgs;
use super::stream_args::{InputFormatArg, or_all_cores};

/// Correct a treebank in the browser, starting with the least certain words
#[derive(clap::Args)]
pub(super) struct Args {
    /// CoNLL-U to edit in place, or text to pre-annotate into a new file
    file: PathBuf,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Edit this file, which is created from FILE if it does not exist [default for text: FILE with
    /// the extension .conllu]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format of the input
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// The input's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Treat each line of running text as one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Attach every word that has no head to the root, so that the official UD tools accept the
    /// file
    #[arg(long)]
    placeholder_tree: bool,
    /// The address to listen on
    #[arg(long, value_name = "H", default_value = "127.0.0.1")]
    host: String,
    /// The port to listen on; 0 chooses a free port
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let read = ReadOptions::with_encoding(args.encoding.as_deref())?;
    let (model, options) = args.tagger.load_for(&read)?;
    let stream = StreamOptions {
        read,
        sentence_per_line: args.sentence_per_line,
        placeholder_tree: args.placeholder_tree,
        threads: or_all_cores(None),
        ..StreamOptions::default()
    };
    let settings = ReviewSettings {
        file: args.file,
        output: args.output,
        stream: stream.input(args.input_format.into()),
        host: args.host,
        port: args.port,
    };
    review(settings, model, options)
}
