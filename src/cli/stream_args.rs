//! What the commands that read streams of sentences share.

use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::base::{Error, Result};
use crate::io::Output;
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

/// The threads to use: one for each core unless `--threads` says otherwise.
pub(super) fn or_all_cores(threads: Option<NonZeroUsize>) -> usize {
    let threads = threads.or_else(|| std::thread::available_parallelism().ok());
    threads.map_or(1, NonZeroUsize::get)
}

/// Calls `write` with an output and its name for messages. A file changes only if all goes well,
/// and is packed if its name ends in `.gz`.
pub(super) fn write_to(
    destination: &Path,
    write: impl FnOnce(&mut (dyn Write + Send), &str) -> Result<()>,
) -> Result<()> {
    let mut output = Output::create(destination)?;
    let name = output.name().to_owned();
    match destination.extension().and_then(|end| end.to_str()) {
        Some("zst") => {
            let cause = "zstd is read but not written: name a plain or .gz file";
            return Err(Error::usage(format!("{name}: {cause}")));
        }
        Some("gz") => {
            let mut packed = GzEncoder::new(&mut output, Compression::fast());
            write(&mut packed, &name)?;
            packed.finish().map_err(|error| Error::io(&name, &error))?;
        }
        _ => write(&mut output, &name)?,
    }
    output.commit()
}
