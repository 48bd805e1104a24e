//! Reads the table of forms, lemmas and tags from which a dictionary is built.

use std::borrow::Cow;
use std::path::Path;

use crate::base::Result;
use crate::base::tag::UPOS;
use crate::io::{Header, ReadOptions, Schema, TableRow, read_table};

/// The recognized column names: form, lemma and lexeme, then the columns that hold a tag or part of one,
/// then the columns that hold a single grammeme.
const COLUMNS: [&str; 19] = [
    "form", "lemma", "lexeme", "upos", "pos", "tag", "xpos", "feats", "animacy", "aspect", "case",
    "definite", "degree", "gender", "mood", "number", "person", "tense", "voice",
];
const FIRST_TAG_PART: usize = 3;
const FIRST_GRAMMEME: usize = 8;

/// The longest form or lemma, in bytes.
const MAX_WORD_LENGTH: usize = 1000;

const SCHEMA: Schema = Schema {
    columns: &COLUMNS,
    is_comment: |cells| cells[0].starts_with("# ") && !cells[1].starts_with('#'),
};

/// The column positions of the parts of an entry, in a table that has a header.
struct Positions {
    form: usize,
    lemma: usize,
    lexeme: Option<usize>,
    tag: Vec<usize>,
    upos: Option<usize>,
}

impl Positions {
    fn of(header: &Header) -> Result<Self, String> {
        let required = |column| {
            header
                .position(column)
                .ok_or_else(|| format!("the header has no column {column:?}"))
        };
        let (form, lemma) = (required("form")?, required("lemma")?);
        let has_features = header
            .position("tag")
            .or(header.position("feats"))
            .is_some();
        let parts = if has_features {
            &COLUMNS[FIRST_TAG_PART..FIRST_GRAMMEME]
        } else {
            &COLUMNS[FIRST_TAG_PART..]
        };
        let mut tag: Vec<_> = parts
            .iter()
            .filter_map(|column| header.position(column))
            .collect();
        let lexeme = header.position("lexeme");
        if tag.is_empty() {
            let rest = form.max(lemma) + 1..header.names.len();
            tag.extend(rest.filter(|&position| Some(position) != lexeme));
        }
        Ok(Self {
            form,
            lemma,
            lexeme,
            tag,
            upos: header.position("upos"),
        })
    }

    fn includes(&self, position: usize) -> bool {
        [Some(self.form), Some(self.lemma), self.lexeme].contains(&Some(position))
            || self.tag.contains(&position)
    }

    fn entry<'a>(&self, row: &'a TableRow) -> Result<ListEntry<'a>, String> {
        let part = |&position: &usize| {
            let cell = row.at(position);
            let upos = UPOS
                .iter()
                .find(|upos| self.upos == Some(position) && upos.eq_ignore_ascii_case(cell));
            upos.copied().unwrap_or(cell)
        };
        let parts: Vec<_> = self
            .tag
            .iter()
            .map(part)
            .filter(|part| !part.is_empty())
            .collect();
        if parts.is_empty() {
            return Err("the tag is empty".into());
        }
        Ok((
            row.at(self.form),
            row.at(self.lemma),
            parts.join(" ").into(),
        ))
    }
}

/// Form, lemma and tag.
type ListEntry<'a> = (&'a str, &'a str, Cow<'a, str>);

/// Reads a row of a table without a header. All columns after the lemma form the tag, so UPOS and
/// FEATS may be separate columns.
fn entry_by_order<'a>(row: &'a TableRow) -> Result<ListEntry<'a>, String> {
    match row.cells {
        [form, lemma, tag] => Ok((form, lemma, Cow::Borrowed(tag))),
        [form, lemma, tag @ ..] if !tag.is_empty() => Ok((form, lemma, tag.join(" ").into())),
        cells => Err(format!(
            "expected form, lemma and tag separated by tabs, commas or semicolons, found {} column(s)",
            cells.len()
        )),
    }
}

/// Checks that an entry can be stored in a dictionary, and returns the reason if it cannot.
pub(super) fn check_entry(form: &str, lemma: &str, tag: &str) -> Result<(), String> {
    let has_separator = |cell: &str| memchr::memchr2(b'\t', b'\n', cell.as_bytes()).is_some();
    if form.is_empty() || lemma.is_empty() {
        Err("the form or the lemma is empty".into())
    } else if form.len().max(lemma.len()) > MAX_WORD_LENGTH {
        Err(format!(
            "a word is longer than the limit of {MAX_WORD_LENGTH} bytes"
        ))
    } else if tag.is_empty() {
        Err("the tag is empty".into())
    } else if [form, lemma, tag].into_iter().any(has_separator) {
        Err("a cell contains a tab or a line break".into())
    } else {
        Ok(())
    }
}

fn checked(entry: ListEntry) -> Result<ListEntry, String> {
    let (form, lemma, tag) = &entry;
    check_entry(form, lemma, tag)?;
    Ok(entry)
}

/// Calls `each` with the form, the lemma and lexeme id, and the tag of every entry. Returns the names of the columns that
/// were ignored.
pub fn read_list(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(&str, (&str, &str), &str) -> Result<(), String>,
) -> Result<Vec<String>> {
    let mut positions = None;
    let header = read_table(path, options, &SCHEMA, |row| {
        if let (Some(header), None) = (row.header, &positions) {
            positions = Some(Positions::of(header)?);
        }
        let entry = positions
            .as_ref()
            .map_or_else(|| entry_by_order(row), |positions| positions.entry(row));
        let lexeme = positions.as_ref().and_then(|own| own.lexeme);
        let lexeme = lexeme.map_or("", |position| row.at(position));
        match entry.and_then(checked) {
            Ok((form, lemma, tag)) => each(form, (lemma, lexeme), &tag),
            Err(_) if row.may_be_title => Ok(()),
            Err(cause) => Err(cause),
        }
    })?;
    let (Some(header), Some(positions)) = (header, positions) else {
        return Ok(Vec::new());
    };
    let columns = header.names.into_iter().enumerate();
    let ignored = columns.filter(|(at, name)| !positions.includes(*at) && !name.is_empty());
    Ok(ignored.map(|(_, name)| name).collect())
}
