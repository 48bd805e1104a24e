//! Reads a phrase from each line of standard input, and writes a line for each.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::ensure;
use flexia_console::{show_warning, warn};
use flexia_core::base::{Error, Result};
use flexia_core::io::{ReadOptions, read_line_batches};
use flexia_core::model::Model;
use flexia_core::tagger::LanguageCheck;

/// A line for which `answer` fails is reported and written as an empty line, so that the output
/// stays aligned with the input. The command then fails at the end.
pub(super) fn answer_lines(
    input: ReadOptions,
    model: &Model,
    mut answer: impl FnMut(&str) -> Result<String>,
) -> anyhow::Result<()> {
    let (mut out, mut failures) = (BufWriter::new(std::io::stdout().lock()), 0);
    let mut language = LanguageCheck::new(model);
    let failed = |error| Error::io("<stdout>", &error);
    let input = input.in_language(model.letters());
    read_line_batches(Path::new("-"), &input, |first, lines| {
        for (number, line) in (first..).zip(lines) {
            show_warning(language.add(line.split_whitespace()));
            let is_blank = line.trim().is_empty();
            let text = if is_blank {
                Ok(String::new())
            } else {
                answer(line)
            };
            let text = text.unwrap_or_else(|error| {
                warn(format_args!("<stdin>:{number}: {error}"));
                failures += 1;
                String::new()
            });
            writeln!(out, "{text}").map_err(failed)?;
        }
        out.flush().map_err(failed)
    })?;
    show_warning(language.finish());
    ensure!(failures == 0, "lines that were left empty: {failures}");
    Ok(())
}
