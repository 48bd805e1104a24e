//! Arguments shared by the commands that read streams of sentences.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueEnum;
use flexia_core::pipeline::InputFormat;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum InputFormatArg {
    /// Detect CoNLL-U, MorphoRuEval, vertical with tags, or text from the first lines
    Auto,
    /// CoNLL-U or CoNLL-U Plus
    Conllu,
    /// Running text
    Text,
    /// One sentence per line, with words separated by spaces
    Tokens,
    /// One word per line; a blank line or a tag such as `</s>` ends a sentence
    Vertical,
    /// ID and FORM, optionally with LEMMA, POS and FEATS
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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum LemmaStyle {
    /// The headword of a dictionary, without markers such as -(се)
    Plain,
    /// As they are written in the model's treebank
    Treebank,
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
