//! The check, before any work starts, that writing a result destroys nothing but an earlier result.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use same_file::Handle;

use super::output::behind_links;
use crate::base::{Error, Result};

/// How much of an existing file is read to tell what it is.
const HEAD: u64 = 1024;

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
    /// Tagged text. Nothing tells an earlier result from other text, so it may replace any.
    Annotation,
    /// Lemmas, as text or in a table. They too may replace any text.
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
            Self::Rules => "list of rules",
            Self::Annotation => "tagged text",
            Self::Lemmas => "lemmatized text",
        }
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
                first_row.len() >= 3 && !matches!(first_row[..], ["1", _, _, _, _, ..])
            }
            Self::Rules => {
                matches!(first_row[..], [gain, _, _, context] if gain.parse::<i32>().is_ok() && context.contains(" at "))
            }
            Self::Annotation | Self::Lemmas => !head.starts_with(b"FLEXIA\0"),
        }
    }
}

/// Fails if `output` is one of `inputs`, by any path or link, or holds anything but an earlier
/// `product`.
///
/// `-` is standard output or input. An empty file, such as `mktemp` leaves, holds nothing to lose.
pub fn check_overwrite<'a>(
    output: &Path,
    product: Product,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    let Some(target) = regular_file(output, Handle::stdout) else {
        return Ok(());
    };
    let is_target =
        |input: &&Path| regular_file(input, Handle::stdin).is_some_and(|input| input == target);
    if let Some(input) = inputs.into_iter().find(is_target) {
        let input = if is_standard(input) {
            "standard input".into()
        } else {
            input.display().to_string()
        };
        return Err(refusal(
            output,
            format!("the {} would overwrite an input ({input})", product.name()),
        ));
    }
    if !is_replaced(output) {
        return Ok(());
    }
    let mut head = Vec::new();
    let read = File::open(output).and_then(|file| file.take(HEAD).read_to_end(&mut head));
    read.map_err(|error| Error::io(output.display(), &error))?;
    if head.is_empty() || product.starts_like(&head) {
        return Ok(());
    }
    Err(refusal(
        output,
        format!(
            "the {0} would overwrite a file that is no {0} of Flexia's",
            product.name()
        ),
    ))
}

/// Whether writing puts a new file in the path's place. Open descriptors are appended to.
pub fn is_replaced(output: &Path) -> bool {
    !is_standard(output) && behind_links(output).is_some()
}

fn refusal(output: &Path, cause: String) -> Error {
    let name = if is_standard(output) {
        "<stdout>".into()
    } else {
        output.display().to_string()
    };
    let kind = std::io::ErrorKind::AlreadyExists;
    Error::io(
        name,
        &std::io::Error::new(kind, format!("{cause}: name another file, or add --force")),
    )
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
