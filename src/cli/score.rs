//! `flexia score`.

use std::path::PathBuf;

use flexia_console::{SentenceScorer, is_typed};
use flexia_core::base::Error;
use flexia_core::io::ReadOptions;
use flexia_core::pipeline::{Input, SentenceReader, StreamOptions};

use super::model::ModelArgs;
use super::stream_args::{InputFormatArg, or_standard_input};

/// Print each sentence's log-probability and the text's perplexity under a model's HMM
///
/// The columns are the natural logarithm of the probability, the number of words, the perplexity
/// and the text. The last line starts with # and gives the totals.
#[derive(clap::Args)]
pub(super) struct Args {
    /// Files to score, in any format that `flexia tag` reads; with no file, or with -, read
    /// standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArgs,
    /// The format of the input
    #[arg(long, value_name = "FORMAT", default_value = "auto")]
    input_format: InputFormatArg,
    /// The input's encoding [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Treat each line of running text as one sentence
    #[arg(long)]
    sentence_per_line: bool,
    /// Print a JSON object for each sentence, and a last one with the totals
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let files = or_standard_input(&args.files);
    let settings = StreamOptions {
        read: ReadOptions::with_encoding(args.encoding.as_deref())?,
        sentence_per_line: args.sentence_per_line,
        is_typed: is_typed(&files),
        ..StreamOptions::default()
    };
    let settings = settings.input(args.input_format.into());
    let model = args.model.load()?;
    let inputs = files.iter().map(|path| {
        let (name, stream) = flexia_core::io::open(path)?;
        Ok(Input { name, stream })
    });
    let mut sentences = SentenceReader::new(inputs, &model, &settings);
    let mut scorer = SentenceScorer::new(&model, args.json, files.len() > 1);
    let unwritten = |error| Error::io("<stdout>", &error);
    while sentences.read_batch(|sentence| scorer.score(sentence).map_err(unwritten))? {
        // The program that writes the input may be waiting for this output before it sends more.
        scorer.flush().map_err(unwritten)?;
    }
    Ok(scorer.finish()?)
}
