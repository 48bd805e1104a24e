//! Protecting a user's table, workbook or JSON Lines file from being replaced by tagged or
//! lemmatized text, as when the shell expands `-o *.csv`.
//!
//! An earlier result may be replaced. Most results can be recognized by a header or by their keys.
//! Those that cannot, such as lines of lemmas, are compared with the new result before it is
//! committed.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::compression::decompress;
use super::extensions::table_format;
use super::layout::header;
use super::limits::MAX_LINE;
use super::lookalike::Lookalike;
use super::options::ReadOptions;
use super::overwrite::{is_replaced, refusal};
use super::structure::StructureLine;
use super::text::{comment_value, is_blank, trim_line};
use crate::base::tag::{EMPTY, UPOS};
use crate::base::{Error, Result};

/// How many rows are sampled from a file or sheet. A header may follow up to 100 title rows.
pub const SAMPLED_ROWS: usize = 200;

/// The columns that every table from `flexia tag` has.
pub(crate) const WORD_TABLE_HEADER: &str = "sentence\tword\tform\tlemma\tupos\txpos\tfeats";

/// The first rows of each sheet, without the blank ones. A text file has one sheet.
pub type TableSample = Vec<Vec<String>>;
/// Samples a file. Returns `None` if it cannot be read as a table.
pub type TableSampler = fn(&Path) -> Option<TableSample>;

/// An existing table that only a result with much the same rows may replace.
pub struct TableGuard {
    output: PathBuf,
    old: TableSample,
    sampler: TableSampler,
    /// Whether `flexia tag` would read the file as a corpus rather than as running text.
    pub is_corpus: bool,
}

impl TableGuard {
    /// Returns `None` if `output` needs no protection: it does not exist, is empty, is text that is
    /// no table by name or by content, or is the output of `flexia tag`.
    pub fn new(output: &Path, sampler: TableSampler) -> Result<Option<Self>> {
        if !is_replaced(output) || !output.is_file() {
            return Ok(None);
        }
        let head = first_lines(output);
        let lookalike = head.as_deref().and_then(lookalike);
        let is_prose = matches!(lookalike, None | Some(Lookalike::Html));
        if head.is_some() && is_prose && table_format(output).is_none() {
            return Ok(None);
        }
        let guard = Self {
            output: output.into(),
            old: sampler(output).ok_or_else(|| table_refusal(output))?,
            sampler,
            is_corpus: lookalike == Some(Lookalike::Corpus),
        };
        let is_tagged = head.is_some() && guard.old.iter().all(|rows| is_tagged_text(rows));
        Ok((guard.rows().next().is_some() && !is_tagged).then_some(guard))
    }

    /// The sampled rows of the existing file.
    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.old.iter().flatten().map(String::as_str)
    }

    /// The error for a result that may not replace the file.
    pub fn refusal(&self) -> Error {
        table_refusal(&self.output)
    }

    /// Fails unless the result at `new` repeats most of the sampled rows of every old sheet.
    pub(super) fn check(&self, new: &Path) -> Result<()> {
        let new = (self.sampler)(new).unwrap_or_default();
        let is_repeated = |old: &Vec<String>| {
            let shared = |new: &Vec<String>| old.iter().filter(|row| new.contains(row)).count();
            old.is_empty() || new.iter().any(|new| 2 * shared(new) > old.len())
        };
        match self.old.iter().all(is_repeated) {
            true => Ok(()),
            false => Err(self.refusal()),
        }
    }
}

fn table_refusal(output: &Path) -> Error {
    let cause = "the output would overwrite a table, workbook or JSON Lines file \
                 that is not an earlier result of this command";
    refusal(output, cause)
}

/// The [`TableSampler`] for text files, which may be compressed.
pub fn sample_text(path: &Path) -> Option<TableSample> {
    let head = first_lines(path)?;
    let text = String::from_utf8_lossy(&head);
    let rows = text.lines().filter(|line| !is_blank(line.as_bytes()));
    Some(vec![rows.map(|line| trim_line(line).into()).collect()])
}

/// The first lines of a file, decompressed but not decoded. Returns `None` if it is not text.
fn first_lines(path: &Path) -> Option<Vec<u8>> {
    let stream = decompress(Box::new(File::open(path).ok()?)).ok()?;
    let mut reader = BufReader::new(stream.take(2 * MAX_LINE as u64));
    let (mut head, mut rows) = (Vec::new(), 0);
    while rows < SAMPLED_ROWS
        && let length @ 1.. = reader.read_until(b'\n', &mut head).ok()?
    {
        rows += usize::from(!is_blank(&head[head.len() - length..]));
    }
    Some(head)
}

fn lookalike(head: &[u8]) -> Option<Lookalike> {
    let detected = Lookalike::of(head, &ReadOptions::default());
    if detected.is_some() || str::from_utf8(head).is_ok() {
        return detected;
    }
    // The encoding may have been unclear. The separators are the same in every code page.
    Lookalike::of(head, &ReadOptions::with_encoding(Some("cp1251")).ok()?)
}

/// Whether the rows are CoNLL-U, annotated MorphoRuEval, or another output of `flexia tag`.
fn is_tagged_text(rows: &[String]) -> bool {
    // A table that has gained columns is no longer a mere result.
    let is_word_table = rows.first().is_some_and(|row| {
        row.trim_start_matches("file\t")
            .trim_end_matches("\tconfidence")
            == WORD_TABLE_HEADER
    });
    let is_marker = |row: &String| {
        let is_sentence = row.contains(r#","words":[{"form":""#) && row.contains(r#","guessed":"#);
        is_sentence || header(row).is_some() || comment_value(row, "sent_id").is_some()
    };
    let is_feats =
        |cell: &str| cell == EMPTY || cell.starts_with(char::is_uppercase) && cell.contains('=');
    let is_word = |row: &&String| {
        let cells: Vec<_> = row.split('\t').collect();
        row.starts_with(|first: char| first.is_ascii_digit())
            && match cells[..] {
                [_, _, _, _, _, feats, _, _, deps, _] => is_feats(feats) || deps == EMPTY,
                [_, _, _, feats] | [_, _, _, _, feats] => is_feats(feats),
                _ => false,
            }
    };
    let is_vertical_word = |row: &&String| matches!(Vec::from_iter(row.split('\t'))[..], [_, upos, _, feats, _] if UPOS.contains(&upos) && is_feats(feats));
    let is_structure = |row: &String| StructureLine::parse(row).is_some();
    let data = rows
        .iter()
        .filter(|row| !row.starts_with('#') && !is_structure(row));
    let words = match rows.first().is_some_and(is_structure) {
        true => data.clone().filter(is_vertical_word).count(),
        false => data.clone().filter(is_word).count(),
    };
    is_word_table || rows.iter().any(is_marker) || 2 * words > data.count()
}
