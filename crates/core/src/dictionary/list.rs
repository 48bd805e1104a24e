//! Reads the table of forms, lemmas and tags from which a dictionary is built.

use std::borrow::Cow;
use std::path::Path;

use crate::base::Result;
use crate::base::tag::UPOS;
use crate::io::{Header, ReadOptions, Schema, TableRow, read_table};

/// The recognized column names: those that identify an entry, then the columns that hold a tag or
/// part of one, then the columns that hold a single grammeme.
const COLUMNS: [&str; 21] = [
    "form", "lemma", "lexeme", "like", "standard", "upos", "pos", "tag", "xpos", "feats",
    "animacy", "aspect", "case", "definite", "degree", "gender", "mood", "number", "person",
    "tense", "voice",
];
const FIRST_TAG_PART: usize = 5;
const FIRST_GRAMMEME: usize = 10;

/// What one row of a list says.
pub enum ListRow<'a> {
    /// A form with its lemma and tag. `lexeme` tells homonyms apart, and may be empty.
    Entry {
        form: &'a str,
        lemma: &'a str,
        lexeme: &'a str,
        tag: Cow<'a, str>,
    },
    /// A new lemma that inflects like a known one.
    Like { lemma: &'a str, like: &'a str },
    /// Another spelling of a lemma's `standard` form, with the grammemes that it adds to the tags.
    Variant {
        form: &'a str,
        lemma: &'a str,
        standard: &'a str,
        grammemes: String,
    },
}

/// The longest form or lemma, in bytes.
const MAX_WORD_LENGTH: usize = 1000;

const SCHEMA: Schema = Schema {
    columns: &COLUMNS,
    is_comment: |cells| cells[0].starts_with("# ") && !cells[1].starts_with('#'),
};

/// The column positions of the parts of a row, in a table that has a header.
struct Positions {
    form: Option<usize>,
    lemma: usize,
    lexeme: Option<usize>,
    like: Option<usize>,
    standard: Option<usize>,
    tag: Vec<usize>,
    upos: Option<usize>,
}

impl Positions {
    fn of(header: &Header) -> Result<Self, String> {
        let missing = |column| format!("the header has no column {column:?}");
        let [form, lemma, lexeme, like, standard] =
            std::array::from_fn(|column| header.position(COLUMNS[column]));
        form.or(like).ok_or_else(|| missing("form"))?;
        let lemma = lemma.ok_or_else(|| missing("lemma"))?;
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
        if let Some(form) = form.filter(|_| tag.is_empty()) {
            let rest = form.max(lemma) + 1..header.names.len();
            tag.extend(rest.filter(|&at| ![lexeme, standard].contains(&Some(at))));
        }
        Ok(Self {
            form,
            lemma,
            lexeme,
            like,
            standard,
            tag,
            upos: header.position("upos"),
        })
    }

    /// Whether a column is used. In a list of new lemmas, further columns are notes for the reader.
    fn includes(&self, position: usize) -> bool {
        let named = [
            self.form,
            Some(self.lemma),
            self.lexeme,
            self.like,
            self.standard,
        ];
        self.form.is_none() || named.contains(&Some(position)) || self.tag.contains(&position)
    }

    fn row<'a>(&self, row: &'a TableRow) -> Result<ListRow<'a>, String> {
        let [form, lemma, lexeme, like, standard] = [
            self.form,
            Some(self.lemma),
            self.lexeme,
            self.like,
            self.standard,
        ]
        .map(|position| position.map_or("", |position| row.at(position)));
        if form.is_empty() && (self.form.is_none() || !like.is_empty()) {
            if lemma.is_empty() || like.is_empty() {
                return Err("expected a new lemma and a known lemma that it inflects like".into());
            }
            return Ok(ListRow::Like { lemma, like });
        }
        let part = |&position: &usize| {
            let cell = row.at(position);
            let upos = UPOS
                .iter()
                .find(|upos| self.upos == Some(position) && upos.eq_ignore_ascii_case(cell));
            upos.copied().unwrap_or(cell)
        };
        let parts = self.tag.iter().map(part).filter(|part| !part.is_empty());
        let tag = Vec::from_iter(parts).join(" ");
        Ok(match standard {
            "" => ListRow::Entry {
                form,
                lemma,
                lexeme,
                tag: tag.into(),
            },
            _ => ListRow::Variant {
                form,
                lemma,
                standard,
                grammemes: tag,
            },
        })
    }
}

/// Reads a row of a table without a header. All columns after the lemma form the tag, so UPOS and
/// FEATS may be separate columns.
fn entry_by_order<'a>(row: &'a TableRow) -> Result<ListRow<'a>, String> {
    let (form, lemma, tag) = match row.cells {
        [form, lemma, tag] => (form, lemma, Cow::Borrowed(&**tag)),
        [form, lemma, tag @ ..] if !tag.is_empty() => (form, lemma, tag.join(" ").into()),
        cells => {
            return Err(format!(
                "expected form, lemma and tag separated by tabs, commas or semicolons, found {} column(s)",
                cells.len()
            ));
        }
    };
    Ok(ListRow::Entry {
        form,
        lemma,
        lexeme: "",
        tag,
    })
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

fn checked(row: ListRow) -> Result<ListRow, String> {
    if let ListRow::Entry {
        form, lemma, tag, ..
    } = &row
    {
        check_entry(form, lemma, tag)?;
    }
    Ok(row)
}

/// Calls `each` for every row. Returns the names of the columns that were ignored.
pub fn read_list(
    path: &Path,
    options: &ReadOptions,
    mut each: impl FnMut(ListRow) -> Result<(), String>,
) -> Result<Vec<String>> {
    let mut positions = None;
    let header = read_table(path, options, &SCHEMA, |row| {
        if let (Some(header), None) = (row.header, &positions) {
            positions = Some(Positions::of(header)?);
        }
        let parsed = positions
            .as_ref()
            .map_or_else(|| entry_by_order(row), |positions| positions.row(row));
        match parsed.and_then(checked) {
            Ok(parsed) => each(parsed),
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
