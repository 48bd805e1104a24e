//! Checking, before any work starts, that an output overwrites nothing except an earlier result.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::compression::{Content, decompress_text_or_zip};
use super::extensions::{OutputShape, refuse_workbook_name};
use super::output::{Output, resolve_links};
use super::permissions::losses;
use crate::base::{Error, Result};

/// How many bytes of an existing file are read to identify it.
const HEAD_LENGTH: u64 = 64 << 10;

/// What a command is about to write.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Product {
    Model,
    Dictionary,
    LearningCurve,
    Lattice,
    Report,
    /// A method's tags, from `compare`.
    Predictions,
    /// The rules of the transformation-based tagger.
    Rules,
    /// Proposed lexemes. An earlier list may have been corrected by hand, so it is never replaced.
    WordList,
    /// Tagged text, with the name of its format. It may replace any text, since lines of lemmas
    /// cannot be told from other text. A [`TableGuard`](super::TableGuard) protects tables.
    Annotation(&'static str, OutputShape),
    /// Lemmas, as text or in a table. They may replace any text or workbook that a `TableGuard`
    /// accepts.
    Lemmas,
}

impl Product {
    fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Dictionary => "dictionary",
            Self::LearningCurve => "learning curve",
            Self::Lattice => "lattice",
            Self::Report => "report",
            Self::Predictions => "table of predictions",
            Self::WordList => "word list",
            Self::Rules => "list of rules",
            Self::Annotation(..) => "tagged text",
            Self::Lemmas => "lemmatized text",
        }
    }

    /// What the output is, for messages about its extension. Lemmas have no fixed format, since the
    /// extension chooses it.
    pub fn format(self) -> Option<(&'static str, OutputShape)> {
        Some(match self {
            Self::Model => ("a model", OutputShape::Other),
            Self::Dictionary => ("a dictionary", OutputShape::Other),
            Self::LearningCurve | Self::Lattice => ("an SVG image", OutputShape::Other),
            Self::Report => ("an HTML page", OutputShape::Other),
            Self::Predictions | Self::Rules | Self::WordList => {
                ("tab-separated text", OutputShape::TabSeparated)
            }
            Self::Annotation(name, shape) => (name, shape),
            Self::Lemmas => return None,
        })
    }

    /// Whether a file that starts with `head` is an earlier result of this kind.
    fn starts_like(self, head: &[u8]) -> bool {
        let text = String::from_utf8_lossy(head);
        let first_row: Vec<_> = text
            .lines()
            .next()
            .unwrap_or_default()
            .split('\t')
            .collect();
        match self {
            Self::Model => head.starts_with(b"FLEXIA\0M"),
            Self::Dictionary => head.starts_with(b"FLEXIA\0D"),
            Self::LearningCurve => {
                text.starts_with("<svg") && text.contains("<title>Accuracy against training size")
            }
            Self::Lattice => {
                text.starts_with("<svg") && text.contains("<title>The lattice of a sentence")
            }
            Self::Report => text.starts_with("<!DOCTYPE html>") && text.contains("<title>Flexia: "),
            Self::Predictions => {
                // A blank line follows each sentence. Other tables have none, and corpora have IDs.
                let is_corpus = matches!(first_row[..], ["1", _, _, _, _, ..]);
                first_row.len() >= 3 && !is_corpus && text.contains("\n\n")
            }
            Self::WordList => false,
            Self::Rules => {
                matches!(first_row[..], [gain, _, _, context] if gain.parse::<i32>().is_ok() && context.contains(" at "))
            }
            Self::Annotation(..) | Self::Lemmas => match decompress_text_or_zip(Box::new(head)) {
                Ok((_, Content::Text)) => true,
                Ok((_, Content::Zip(_))) => self == Self::Lemmas,
                Err(_) => false,
            },
        }
    }
}

/// Fails if `output` is named like a workbook and `product` is not one. Without `force`, also fails
/// if `output` is one of `inputs`, or contains anything other than an earlier `product`.
///
/// `-` is standard output or input. An empty file, such as one from `mktemp`, may be replaced.
pub fn check_output<'a>(
    output: &Path,
    product: Product,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    force: bool,
) -> Result<()> {
    if let Some((content, _)) = product.format() {
        refuse_workbook_name(output, content)?;
    }
    if force || regular_file(output, Handle::stdout).is_none() {
        return Ok(());
    }
    let name = product.name();
    if let Some(input) = inputs.into_iter().find(|input| is_input(output, input)) {
        let input = display_name(input, "standard input");
        let cause = format!("the {name} would overwrite an input ({input})");
        return Err(refusal(output, &cause));
    }
    if !is_replaced(output) {
        return Ok(());
    }
    let mut head = Vec::new();
    let read = File::open(output).and_then(|file| file.take(HEAD_LENGTH).read_to_end(&mut head));
    read.map_err(|error| Error::io(output.display(), &error))?;
    if head.is_empty() || product.starts_like(&head) {
        return Ok(());
    }
    let cause = match product {
        Product::WordList => format!("the {name} would overwrite a file that may hold corrections"),
        _ => {
            format!("the {name} would overwrite a file that is not an earlier result of this kind")
        }
    };
    Err(refusal(output, &cause))
}

/// [`check_output`] for a model, which also tries to create the file. It is called before training,
/// so that an output that cannot be written does not waste a long run.
pub fn check_model_output<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    force: bool,
) -> Result<()> {
    check_output(output, Product::Model, inputs, force)?;
    Output::create(output).map(drop)
}

/// Whether `output` and `input` are the same regular file, through any path, link or redirection.
pub fn is_input(output: &Path, input: &Path) -> bool {
    let output = regular_file(output, Handle::stdout);
    output.is_some() && output == regular_file(input, Handle::stdin)
}

/// Warnings about what cannot be kept when `output` is replaced by a new file.
pub fn replacement_warnings(output: &Path) -> Vec<String> {
    let metadata = output.metadata().ok();
    let metadata = metadata.filter(|old| old.is_file() && is_replaced(output));
    let losses = metadata.iter().flat_map(losses);
    let named = losses.map(|loss| format!("{}: {loss}", output.display()));
    named.collect()
}

/// Whether writing to `output` replaces the file. Open descriptors are appended to instead.
pub fn is_replaced(output: &Path) -> bool {
    !is_standard(output) && resolve_links(output).is_some()
}

pub(super) fn refusal(output: &Path, cause: &str) -> Error {
    let message = format!("{cause}: name another file, or add --force");
    let error = std::io::Error::new(std::io::ErrorKind::AlreadyExists, message);
    Error::io(display_name(output, "<stdout>"), &error)
}

fn display_name(path: &Path, standard: &str) -> String {
    match is_standard(path) {
        true => standard.into(),
        false => path.display().to_string(),
    }
}

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// The identity of an existing regular file. Other paths are not opened, since opening a named pipe
/// waits.
fn regular_file(path: &Path, standard: fn() -> std::io::Result<Handle>) -> Option<Handle> {
    if is_standard(path) {
        return standard()
            .ok()
            .filter(|stream| stream.as_file().metadata().is_ok_and(|file| file.is_file()));
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}
