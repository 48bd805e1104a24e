//! The TOML file of a positional table.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::{Attribute, Category, Code, Table, UNSET};
use crate::tag::{Pattern, UPOS};
use crate::{Error, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    attributes: BTreeMap<String, BTreeMap<String, Spanned<Meaning>>>,
    categories: Spanned<Vec<CategoryEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CategoryEntry {
    letter: Spanned<String>,
    ud: Spanned<Meaning>,
    #[serde(default)]
    positions: Vec<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "expected \"PATTERN\" or { read = \"PATTERN\", write = [..] }")]
enum Meaning {
    BothWays(String),
    Apart {
        #[serde(default)]
        read: String,
        #[serde(default)]
        write: Vec<String>,
    },
}

/// A byte offset in the file, and what is wrong there.
type Fault = (usize, String);

fn pattern(text: &str) -> Result<Pattern, String> {
    let pattern = Pattern::parse(text)?;
    match &pattern.upos {
        Some(upos) if !UPOS.contains(&upos.as_str()) => Err(format!("{upos:?} is not a UD part of speech")),
        _ => Ok(pattern),
    }
}

fn code(letter: &str, meaning: &Spanned<Meaning>) -> Result<Code, Fault> {
    let fault = |cause| (meaning.span().start, cause);
    let letter = (letter.parse::<char>().ok())
        .filter(|&letter| letter != UNSET && !letter.is_whitespace() && !letter.is_control())
        .ok_or_else(|| fault(format!("expected one visible character other than {UNSET}, found {letter:?}")))?;
    let (read, write) = match meaning.get_ref() {
        // A letter that says nothing in UD can never be inferred from it.
        Meaning::BothWays(text) if text.is_empty() => (text, &[][..]),
        Meaning::BothWays(text) => (text, std::slice::from_ref(text)),
        Meaning::Apart { read, write } => (read, &write[..]),
    };
    let write = write.iter().map(|text| pattern(text)).collect::<Result<_, _>>().map_err(fault)?;
    Ok(Code { letter, read: pattern(read).map_err(fault)?, write })
}

impl File {
    fn attributes(&self) -> Result<Vec<Attribute>, Fault> {
        let mut attributes = vec![Attribute { name: UNSET.into(), codes: Vec::new() }];
        for (name, letters) in &self.attributes {
            let mut letters: Vec<_> = letters.iter().collect();
            letters.sort_by_key(|(_, meaning)| meaning.span().start);
            let codes = letters.into_iter().map(|(letter, meaning)| code(letter, meaning)).collect::<Result<_, _>>()?;
            attributes.push(Attribute { name: name.clone(), codes });
        }
        Ok(attributes)
    }

    fn table(&self) -> Result<Table, Fault> {
        let attributes = self.attributes()?;
        let attribute = |name: &Spanned<String>| {
            let found = attributes.iter().find(|attribute| attribute.name == *name.get_ref()).cloned();
            found.ok_or_else(|| (name.span().start, format!("[attributes] has no {:?}", name.get_ref())))
        };
        let mut categories = Vec::<Category>::new();
        for entry in self.categories.get_ref() {
            let code = code(entry.letter.get_ref(), &entry.ud)?;
            if categories.iter().any(|other| other.code.letter == code.letter) {
                return Err((entry.letter.span().start, format!("the category {} is given twice", code.letter)));
            }
            if code.read.upos.is_none() {
                return Err((entry.ud.span().start, "a category must read as a part of speech".into()));
            }
            categories
                .push(Category { code, positions: entry.positions.iter().map(attribute).collect::<Result<_, _>>()? });
        }
        if categories.is_empty() {
            return Err((self.categories.span().start, "the table has no categories".into()));
        }
        Ok(Table { categories })
    }
}

pub(super) fn parse(text: &str, name: &str) -> Result<Table> {
    let file: File = toml::from_str(text).map_err(|error| Error::toml(name, text, &error))?;
    file.table().map_err(|(offset, cause)| Error::at_offset(name, text, offset, cause))
}
