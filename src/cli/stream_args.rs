//! What the commands that read streams of sentences share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use flexia_core::pipeline::InputFormat;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum InputFormatArg {
    /// CoNLL-U, MorphoRuEval or text, by the first lines
    Auto,
    /// CoNLL-U or CoNLL-U Plus
    Conllu,
    /// Running text
    Text,
    /// A sentence on each line, words apart by spaces
    Tokens,
    /// A word on each line, and a blank line after each sentence
    Vertical,
    /// ID and FORM, perhaps with LEMMA, POS and FEATS
    Morphorueval,
}

impl From<InputFormatArg> for InputFormat {
    fn from(format: InputFormatArg) -> Self {
        match format {
            InputFormatArg::Auto => Self::Auto,
            InputFormatArg::Conllu => Self::Conllu,
            InputFormatArg::Text => Self::Text,
            InputFormatArg::Tokens => Self::Tokens,
            InputFormatArg::Vertical => Self::Vertical,
            InputFormatArg::Morphorueval => Self::MorphoRuEval,
        }
    }
}

/// The files to read: standard input if none is named.
pub(super) fn or_standard_input(files: &[PathBuf]) -> Vec<PathBuf> {
    match files {
        [] => vec![PathBuf::from("-")],
        files => files.to_vec(),
    }
}

/// The threads to use: one for each core unless `--threads` says otherwise.
pub(super) fn or_all_cores(threads: Option<NonZeroUsize>) -> usize {
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    threads.map_or(1, NonZeroUsize::get)
}
