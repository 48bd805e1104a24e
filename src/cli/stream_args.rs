//! What the commands that read streams of sentences share.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::pipeline::InputFormat;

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

/// Whether a person is typing the input.
pub(super) fn is_typed(files: &[PathBuf]) -> bool {
    files == [Path::new("-")] && std::io::stdin().is_terminal()
}
