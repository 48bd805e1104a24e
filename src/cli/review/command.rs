//! The flags of `flexia review`, and its life from opening the file to the last save.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use anyhow::ensure;

use super::access::{AccessRules, random_token};
use super::api::ReviewApi;
use super::journal::Journal;
use super::routes::router;
use super::state::Review;
use super::working_file::WorkingFile;
use crate::base::tag::EMPTY;
use crate::cli::model::TaggerArgs;
use crate::cli::stream_args::InputFormatArg;
use crate::cli::web::Listener;
use crate::cli::{print, warn};
use crate::io::ReadOptions;
use crate::pipeline::{Pipeline, StreamOptions};

/// Correct a treebank in the browser, the least sure words first
#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// CoNLL-U to edit in place, or text to pre-annotate into a new file
    file: PathBuf,
    #[command(flatten)]
    tagger: TaggerArgs,
    /// Work on this file, which is made from FILE unless it exists [default for text: FILE with
    /// the extension .conllu]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What the input is
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// The input's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Take each line of running text for one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Give the words of text made-up heads, so that the official UD tools accept the new file
    #[arg(long)]
    placeholder_tree: bool,
    /// The address to listen on
    #[arg(long, value_name = "H", default_value = "127.0.0.1")]
    host: String,
    /// The port to listen on; 0 takes any free one
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
}

impl Args {
    /// The review, and the name of the file that it edits.
    fn open(&self) -> anyhow::Result<(Review, PathBuf)> {
        let read = ReadOptions::with_encoding(self.encoding.as_deref())?;
        let (model, options) = self.tagger.load_for(&read)?;
        ensure!(
            model
                .lexicon()
                .tags
                .iter()
                .any(|(_, tag)| tag.upos != EMPTY),
            "the model has only XPOS, and a review needs one with UPOS"
        );
        let settings = StreamOptions {
            read,
            sentence_per_line: self.sentence_per_line,
            placeholder_tree: self.placeholder_tree,
            threads: rayon::current_num_threads(),
            ..StreamOptions::default()
        };
        let settings = settings.input(self.input_format.into());
        let file = WorkingFile::choose(&self.file, self.output.as_deref(), &settings.read)?;
        // The lock comes first, so that two processes cannot both make the file.
        let journal = Journal::open(&file.path)?;
        let pipeline = Pipeline {
            model: &model,
            options: &options,
            settings: &settings,
        };
        if let Some(note) = file.make(&pipeline)? {
            warn(format_args!("{note}"));
        }
        Ok((
            Review::open(&file.path, journal, model, options)?,
            file.name,
        ))
    }
}

pub(in crate::cli) fn run(args: Args) -> anyhow::Result<()> {
    let (review, name) = args.open()?;
    let (reviewed, words) = (review.file.index.reviewed, review.file.index.words.len());
    let api = Arc::new(ReviewApi::new(review));
    // What a killed run left in the journal is in the file before the address is.
    api.saver.save_if_small().ok();

    let listener = Listener::bind(&args.host, args.port)?;
    let rules = AccessRules {
        token: random_token()?,
        host: args.host,
        address: listener.address().ip(),
    };
    if !rules.address.is_loopback() {
        warn(format_args!(
            "warning: the page is not encrypted, so others on the network can learn its address"
        ));
    }
    warn(format_args!(
        "{}: {reviewed} of {words} words reviewed. Open this address; Ctrl-C stops.",
        name.display()
    ));
    print(&format!("{}/{}/\n", listener.url(), rules.token))?;

    let (running, stopped) = mpsc::channel();
    std::thread::scope(|scope| {
        let saver = &api.saver;
        scope.spawn(move || saver.save_regularly(&stopped));
        listener.serve(router(api.clone(), rules));
        drop(running);
    });
    api.saver.finish()
}
